// From an assembly file to the `Program` that the decisions work on.
import type { Architecture, Cpu } from "../../../arch/common/architecture.js";
import { type Mention, symbolTokens } from "../../../arch/common/assembly.js";
import { UNKNOWN_EFFECTS } from "../../../arch/common/instruction.js";
import { aliasedGlobal } from "../../analysis/program/names.js";
import type {
  AddressUse,
  BlindSpot,
  CodeBlock,
  Instruction,
  Program,
  ProgramSymbol,
  Target,
} from "../../analysis/program/program.js";
import { describesCode, isStartupTable } from "../../analysis/program/section-roles.js";
import { namesOf, type SourceNamer, sourceNamer, versionOf } from "../../analysis/program/source-names.js";
import { itemWidth, stringBytes } from "../../asm/data.js";
import { addressAt, type Item, type Module } from "../../asm/module.js";
import type { TextSymbol } from "../../asm/symbols.js";
import { DebugFacts } from "../../dwarf/facts.js";
import { groupBy, lastAtOrBefore, remembered, unique } from "../../support/collections.js";
import { splitOperands } from "../../support/operands.js";

export interface AssemblySymbol extends ProgramSymbol {
  text: TextSymbol;
}

/** Where a symbol is written, and so what to edit. */
export interface Written {
  item: Item;
  mention: Mention;
}

export interface AssemblyInstruction extends Instruction {
  item: Item;
  /** The target of a branch. */
  mention?: Mention;
}

export interface AssemblyProgram extends Program {
  module: Module;
  symbols: AssemblySymbol[];
  /** Every mention of each symbol in an instruction or in data. */
  mentions: Map<string, Written[]>;
}

/** The file is read as Latin-1, so that every byte is kept. Names are UTF-8. */
export const fromText = (name: string): string =>
  isAscii(name) ? name : Buffer.from(name, "latin1").toString();
export const toText = (name: string): string => (isAscii(name) ? name : Buffer.from(name).toString("latin1"));
const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

export function readProgram(
  architecture: Architecture,
  cpu: Cpu,
  module: Module,
  entryNames: Set<string>,
): AssemblyProgram {
  const written = module.items.flatMap((item) =>
    mentionsIn(module, item).map((mention) => ({ item, mention })),
  );
  for (const { mention } of written) if (!/^(\d|\.$)/.test(mention.name)) module.symbols.named(mention.name);
  const sourceNameOf = sourceNamer(sourceFilesOf(module));
  const symbols = readSymbols(module, written, entryNames, sourceNameOf);
  const allSymbols = [...symbols.values()].flatMap((symbol) => [symbol, ...versionsOf(symbol, sourceNameOf)]);
  const targetOf = ({ item, mention: { name, offset } }: Written): Target => {
    const address = name === "." ? addressAt(item) : module.addressOf(name, item);
    const symbol = symbols.get(name) ?? symbols.get(module.symbols.resolve(name)?.name ?? "");
    // An assembler keeps only the place of a local symbol, and so that is all that decides here too.
    // The place of an indirect function is that of its resolver, though, so it keeps its name.
    const isOnlyPlace =
      symbol?.binding === "local" && address !== undefined && symbol.kind !== "indirect-function";
    const isNamed = offset === 0 && symbol !== undefined && !isOnlyPlace;
    return {
      symbol: isNamed ? symbol : undefined,
      address: address === undefined ? undefined : address + offset,
    };
  };

  const instructions = readInstructions(module);
  for (const { item, mention } of written) {
    const instruction = mention.kind === "branch" ? instructions.get(item) : undefined;
    if (instruction && !instruction.target)
      Object.assign(instruction, { target: targetOf({ item, mention }), mention });
  }
  const lines = new Map(
    module.items.filter(({ size }) => size > 0).map((item) => [addressAt(item), item.statement.line]),
  );
  const { debugSections } = module;

  return {
    architecture,
    cpu,
    module,
    symbols: allSymbols,
    mentions: groupBy(written, ({ mention }) => mention.name),
    blocks: blocksOf(module, [...symbols.values()], [...instructions.values()]),
    addressUses: addressUses(written, instructions, targetOf),
    blindSpots: blindSpots(module, written, instructions, [...symbols.values()], targetOf),
    toolNotes: [
      ...module.items
        .filter(({ statement }) => statement.name === ".ident")
        .map(({ statement }) => stringBytes(statement.operands).toString()),
      ...module.bytesOf(".GCC.command.line").flatMap((bytes) => Buffer.from(bytes).toString().split("\0")),
    ],
    debug: debugSections.all(".debug_info")[0]?.length
      ? new DebugFacts(debugSections, { sourceNameOf, lines: module.lineTable })
      : undefined,
    describe: (address) => `line ${lines.get(address) ?? lines.get(address - (address % 4)) ?? "?"}`,
  };
}

/** In data, only `symbol` and `symbol - label` are addresses. Other differences are sizes. */
function mentionsIn(module: Module, { instruction, statement, section }: Item): Mention[] {
  if (instruction) return instruction.mentions;
  const width = itemWidth(statement, module.format) ?? 0;
  if (width < 4 || !section.isLoaded || describesCode(section)) return [];
  let from = 0;
  return splitOperands(statement.operands).flatMap((text, position): Mention[] => {
    const start = statement.operands.indexOf(text, from);
    from = start + text.length;
    const [first, ...others] = symbolTokens(text);
    if (!first) return [];
    const isAddress =
      /^\(*$/.test(text.slice(0, first.start)) && others.every(({ name }) => /^(\.L|\.$|\d)/.test(name));
    const kind = isAddress && /^(|GOT.*|TARGET1|PLT)$/.test(first.modifier) ? "address" : "other";
    return [
      {
        ...first,
        start: start + first.start,
        end: start + first.end,
        kind,
        offset: others.length > 0 ? 0 : first.offset,
        at: position * width,
      },
    ];
  });
}

function readSymbols(
  module: Module,
  written: Written[],
  entryNames: Set<string>,
  sourceNameOf: SourceNamer,
): Map<string, AssemblySymbol> {
  const called = new Set(
    written
      .filter(({ item }) => item.instruction?.effects.flow === "call")
      .map(({ mention }) => mention.name),
  );
  const code = new Set(module.items.filter(({ instruction }) => instruction).map(addressAt));
  const symbols = new Map<string, AssemblySymbol>();
  for (const text of [...module.symbols.byName.values()]) {
    const resolved = module.symbols.resolve(text.name)!;
    const { place, definition } = resolved;
    const isTemporary = text.name.startsWith(".L") && aliasedGlobal(text.name) === undefined;
    // An alias of an undefined symbol is only a way to spell that symbol.
    if (isTemporary || (!definition && resolved !== text)) continue;

    const name = fromText(text.name);
    const address = place?.section.isLoaded ? addressAt(place) : undefined;
    const isEntry =
      text.binding !== "local" ||
      called.has(text.name) ||
      entryNames.has(name) ||
      aliasedGlobal(name) !== undefined;
    const type = text.type ?? resolved.type ?? (isEntry && code.has(address!) ? "function" : "object");
    const kind = !definition ? "undefined" : type !== "object" && place?.section.holdsCode ? type : "data";
    const binding = !definition && text.binding === "local" ? "global" : text.binding;
    // With `.symver old, memcpy@V1`, a call of the undefined `old` is one of memcpy.
    const inObject = kind === "undefined" ? fromText(text.versions[0] ?? text.name) : name;
    const names = namesOf(name, kind === "data" ? name : sourceNameOf(inObject));
    symbols.set(text.name, { text, ...names, kind, binding, address, isHidden: text.isHidden });
  }
  return symbols;
}

/** The symbols that `.symver` adds for a function. The text can only refer to them by that function's own. */
function versionsOf(symbol: AssemblySymbol, sourceNameOf: SourceNamer): AssemblySymbol[] {
  if (!symbol.kind.endsWith("function")) return [];
  return symbol.text.versions.map((versioned) => ({
    ...symbol,
    name: sourceNameOf(fromText(versioned)),
    linkName: symbol.linkName ?? symbol.name,
    version: versionOf(versioned),
  }));
}

/** A `.file` with a number belongs to the line table. */
function sourceFilesOf({ items }: Module): string[] {
  return items
    .filter(({ statement }) => statement.name === ".file" && statement.operands.startsWith('"'))
    .map(({ statement }) => stringBytes(statement.operands).toString());
}

/** Data that execution runs into is an instruction that was written as bytes. */
function readInstructions(module: Module): Map<Item, AssemblyInstruction> {
  const instructions = new Map<Item, AssemblyInstruction>();
  for (const section of module.sections.filter(({ holdsCode }) => holdsCode)) {
    let runsOn = false;
    for (const item of module.itemsOf.get(section) ?? []) {
      const { kind, name } = item.statement;
      runsOn ||= kind === "label" && module.symbols.byName.get(name)?.type === "function";
      if (item.size === 0) continue;
      if (!item.instruction && !runsOn && !item.statement.name.startsWith(".inst")) continue;
      const effects = item.instruction?.effects ?? UNKNOWN_EFFECTS;
      instructions.set(item, { address: addressAt(item), size: item.size, mode: item.mode, effects, item });
      runsOn =
        (effects.flow === "next" || effects.conditional) &&
        effects.role !== "padding" &&
        !/^(\.inst|udf|ud2|bkpt|hlt)/.test(item.statement.name);
    }
  }
  return instructions;
}

function blocksOf(
  module: Module,
  symbols: AssemblySymbol[],
  instructions: AssemblyInstruction[],
): CodeBlock[] {
  const functionsAt = groupBy(
    symbols.filter(({ kind }) => kind.endsWith("function")),
    ({ address }) => address!,
  );
  const addresses = [...functionsAt.keys()].filter((address) => address !== undefined).sort((a, b) => a - b);
  const countUpTo = (last: number): number => lastAtOrBefore(addresses, last, (address) => address) + 1;
  const blocks: CodeBlock[] = [];
  const bySection = groupBy(instructions, ({ item }) => item.section);
  module.sections.forEach((section, number) => {
    if (!section.holdsCode) return;
    const end = section.base + section.size;
    const here = bySection.get(section) ?? [];
    const named = addresses.slice(countUpTo(section.base - 1), countUpTo(end));
    const starts = unique([
      ...(here[0] && here[0].address < (named[0] ?? Infinity) ? [here[0].address] : []),
      ...named,
    ]);
    let next = 0;
    starts.forEach((start, index) => {
      const blockEnd = starts[index + 1] ?? Math.max(end, start + 1);
      const first = next;
      while (next < here.length && here[next]!.address < blockEnd) next++;
      const own = here.slice(first, next);
      const mode = own[0]?.mode ?? module.itemsOf.get(section)!.at(-1)!.mode;
      blocks.push({
        symbols: functionsAt.get(start) ?? [],
        section: number,
        start,
        end: blockEnd,
        mode,
        instructions: own,
      });
    });
  });
  return blocks;
}

function addressUses(
  written: Written[],
  instructions: Map<Item, AssemblyInstruction>,
  targetOf: (written: Written) => Target,
): (AddressUse & Written)[] {
  const loads = new Map<number | undefined, Instruction[]>();
  for (const load of written.filter(
    ({ item, mention }) => mention.kind === "literal" && instructions.has(item),
  )) {
    remembered(loads, targetOf(load).address, () => []).push(instructions.get(load.item)!);
  }
  return written
    .filter(
      ({ item, mention }) =>
        (mention.kind === "address" || mention.kind === "fixed") && !isStartupTable(item.section),
    )
    .filter(({ mention }) => !mention.name.startsWith(".L") || aliasedGlobal(mention.name) !== undefined)
    .map((use) => {
      const { item, mention } = use;
      const at = addressAt(item) + (mention.at ?? 0);
      const own = item.instruction && instructions.get(item);
      return {
        ...use,
        target: targetOf(use),
        at,
        loadedBy: own ? [own] : (loads.get(at) ?? []),
        isSlot: /^GOT(_PREL|PLT)?$/.test(mention.modifier),
      };
    });
}

function blindSpots(
  module: Module,
  written: Written[],
  instructions: Map<Item, AssemblyInstruction>,
  symbols: AssemblySymbol[],
  targetOf: (written: Written) => Target,
): BlindSpot[] {
  const asBytes = written
    .filter(({ item }) => !item.instruction && instructions.has(item))
    .map((found): BlindSpot => ({
      at: addressAt(found.item),
      cause: "macro",
      detail: "an instruction that is written as data",
      mayCall: [targetOf(found)],
    }));
  const missingIncludes = module.items
    .filter(({ statement }) => statement.name === ".include")
    .map((item): BlindSpot => ({
      at: addressAt(item),
      cause: "macro",
      detail: `the included file ${item.statement.operands}, which was not found,`,
      mayCall: symbols.map((symbol) => ({ symbol, address: symbol.address })),
    }));
  return [...asBytes, ...missingIncludes];
}
