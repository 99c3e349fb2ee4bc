// Finds the instructions of an object.
//
// Where mapping symbols mark code and data, the code is simply decoded. Elsewhere data may sit among
// the instructions and look like a call, so bytes count as code only if execution can arrive there.
import type { Decoder } from "../../../../arch/common/architecture.js";
import type { DecodedInstruction, Mode } from "../../../../arch/common/instruction.js";
import type { Target } from "../../../analysis/program/program.js";
import { STB, STT } from "../../../elf/constants.js";
import { type ElfSymbol, type Relocation, type Section, sectionOf } from "../../../elf/model.js";
import { groupBy, lastAtOrBefore } from "../../../support/collections.js";
import { AddressMap } from "./address-map.js";
import type { Image } from "./image.js";

export interface ObjectInstruction extends DecodedInstruction {
  section: Section;
  relocations: Relocation[];
  target?: Target | undefined;
}

/** The bytes from one symbol to the next. */
export interface Stretch {
  section: Section;
  start: number;
  end: number;
  mode: Mode;
  /** marked: a mapping symbol says that it is code. labelled: a symbol of no type starts it. */
  kind: "marked" | "function" | "labelled" | "unnamed" | "data";
}

export interface Decoded {
  /** In the order of their addresses. */
  instructions: ObjectInstruction[];
  /** Bytes that may be run, but that we could not decode. */
  unknown: { section: Section; start: number; end: number }[];
}

/** `entryNames` are labels that the user named, and so are code. `tableTargets` are addresses found in data. */
export function decodeObject(
  image: Image,
  decoder: Decoder,
  entryNames: Set<string>,
  tableTargets: Set<number>,
): Decoded {
  const symbolsOf = groupBy(image.object.symbols, sectionOf);
  const stretches = image.codeSections.flatMap((section) =>
    stretchesOf(image, section, symbolsOf.get(section) ?? [], entryNames),
  );
  return new Search(image, decoder, stretches, tableTargets).run();
}

function stretchesOf(
  image: Image,
  section: Section,
  symbols: ElfSymbol[],
  entryNames: Set<string>,
): Stretch[] {
  const { machineCode } = image;
  const base = image.baseOf(section);
  const end = base + section.data.length;
  const starts = new Map<number, Pick<Stretch, "kind" | "mode">>();
  const isFunction = ({ type }: ElfSymbol): boolean => type === STT.FUNC || type === STT.GNU_IFUNC;
  const mark = (address: number, kind: Stretch["kind"], symbol: ElfSymbol): void => {
    if (address >= base && address < end)
      starts.set(address, { kind, mode: machineCode.entryOf(symbol).mode });
  };

  const mappings = symbols.filter((symbol) => machineCode.mappingOf(symbol) !== undefined);
  for (const symbol of mappings) {
    const mode = machineCode.mappingOf(symbol)!;
    if (symbol.value < section.data.length) {
      starts.set(base + Number(symbol.value), { kind: mode === "data" ? "data" : "marked", mode });
    }
  }
  if (mappings.length === 0) {
    const sized = symbols.filter(
      (symbol) => symbol.size > 0 && (isFunction(symbol) || symbol.type === STT.OBJECT),
    );
    const labels = symbols.filter(({ type }) => type === STT.NOTYPE);
    starts.set(base, {
      kind: "unnamed",
      mode: machineCode.entryOf(symbols[0] ?? image.object.symbols[0]!).mode,
    });
    // Later marks win: a function's start counts for more than the end of the one before it.
    for (const symbol of sized) mark(image.addressOf(symbol)! + symbol.size, "unnamed", symbol);
    for (const label of labels)
      if (starts.has(image.addressOf(label)!)) mark(image.addressOf(label)!, "labelled", label);
    for (const symbol of symbols)
      if (symbol.type === STT.OBJECT) mark(image.addressOf(symbol)!, "data", symbol);
    const entries = labels.filter(({ binding, name }) => binding !== STB.LOCAL || entryNames.has(name));
    for (const symbol of [...entries, ...symbols.filter(isFunction)])
      mark(image.addressOf(symbol)!, "function", symbol);
  }

  const sorted = [...starts].sort(([a], [b]) => a - b);
  return sorted.map(([start, fields], index) => ({
    section,
    start,
    end: sorted[index + 1]?.[0] ?? end,
    ...fields,
  }));
}

/** Most instructions share this, so nothing may add to it. */
const NO_RELOCATIONS: Relocation[] = [];

class Search {
  private readonly decoded: AddressMap<ObjectInstruction>;
  private readonly reached: AddressMap<ObjectInstruction>;
  private readonly failures = new Set<Stretch>();
  private readonly jumpsIndirectly = new Set<Stretch>();
  private readonly loadedFrom = new Set<number>();
  private readonly addressesTaken = new Set<number>();
  private readonly relocationsAt: AddressMap<Relocation[]>;

  constructor(
    private readonly image: Image,
    private readonly decoder: Decoder,
    private readonly stretches: Stretch[],
    private readonly tableTargets: Set<number>,
  ) {
    this.decoded = new AddressMap(image.codeEnd);
    this.reached = new AddressMap(image.codeEnd);
    this.relocationsAt = new AddressMap(image.codeEnd);
    for (const section of image.codeSections) {
      for (const [offset, list] of groupBy(section.relocations, (relocation) => relocation.offset)) {
        if (offset < section.data.length) this.relocationsAt.set(image.baseOf(section) + offset, list);
      }
    }
  }

  run(): Decoded {
    const { image, stretches } = this;
    for (const stretch of stretches) {
      if (stretch.kind === "marked")
        this.sweep(stretch, stretch.start).forEach((i) => this.reached.set(i.address, i));
    }
    for (const stretch of stretches) if (stretch.kind === "function") this.follow(stretch.start);
    // Only a branch can have these relocations, which proves where an instruction starts.
    for (const section of image.codeSections) {
      for (const relocation of section.relocations) {
        const start = image.machineCode.branchStart(relocation, section);
        if (start !== undefined) this.follow(image.baseOf(section) + start);
      }
    }
    const hasLandingPads = image.object.sections.some(({ name }) => name.startsWith(".gcc_except_table"));
    const searched = stretches.filter(({ kind }) => kind !== "marked" && kind !== "data");
    for (const stretch of searched) this.fillGaps(stretch, hasLandingPads);

    return {
      instructions: this.reached.values(),
      unknown: searched.flatMap((stretch) => this.unknownIn(stretch)),
    };
  }

  private follow(entry: number): void {
    const pending = [entry];
    for (let address = pending.pop(); address !== undefined; address = pending.pop()) {
      const stretch = this.stretchAt(address);
      if (!stretch || stretch.kind === "data" || stretch.kind === "marked") continue;
      while (address < stretch.end && !this.reached.has(address)) {
        const instruction: ObjectInstruction | undefined =
          this.decoded.get(address) ?? this.sweep(stretch, address)[0];
        if (!instruction) {
          this.failures.add(stretch);
          break;
        }
        this.reached.set(address, instruction);
        const { flow, conditional } = instruction.effects;
        const destination = this.destinationOf(instruction);
        if (destination !== undefined) pending.push(destination);
        if (flow === "jump" && instruction.branchesTo === undefined && destination === undefined)
          this.jumpsIndirectly.add(stretch);
        if (instruction.mentions && instruction.relocations.length === 0) {
          (instruction.mentions.loads ? this.loadedFrom : this.addressesTaken).add(
            instruction.mentions.address,
          );
        }
        if ((flow === "jump" || flow === "return") && !conditional) break;
        address += instruction.size;
      }
    }
  }

  /** No branch leads to alignment padding, to the cases of a switch, or to an exception's landing pad. */
  private fillGaps(stretch: Stretch, hasLandingPads: boolean): void {
    for (let address = stretch.start; address < stretch.end && !this.failures.has(stretch);) {
      const isCode =
        stretch.kind === "function" &&
        (hasLandingPads || this.jumpsIndirectly.has(stretch) || this.tableTargets.has(address));
      if (!this.reached.has(address) && !this.loadedFrom.has(address)) {
        const next = this.decoded.get(address) ?? this.sweep(stretch, address)[0];
        const isPadding = next?.effects.role === "padding" && !this.tableTargets.has(address);
        if (isPadding) this.reached.set(address, next);
        else if (isCode) this.follow(address);
      }
      address = this.reached.has(address)
        ? address + this.reached.get(address)!.size
        : this.nextReached(address, stretch);
    }
  }

  /** Code with no symbol, that only a pointer leads to, cannot be told from data. */
  private unknownIn(stretch: Stretch): Decoded["unknown"] {
    const gaps: Decoded["unknown"] = [];
    if (!this.failures.has(stretch) && stretch.kind !== "unnamed") return gaps;
    for (let address = stretch.start; address < stretch.end;) {
      const size = this.reached.get(address)?.size;
      const end = size ? address + size : this.nextReached(address, stretch);
      const mayRun =
        this.failures.has(stretch) || this.tableTargets.has(address) || this.addressesTaken.has(address);
      if (!size && mayRun) gaps.push({ section: stretch.section, start: address, end });
      address = end;
    }
    return gaps;
  }

  private nextReached(from: number, { end }: Stretch): number {
    let address = from + 1;
    while (address < end && !this.reached.has(address)) address++;
    return address;
  }

  private sweep({ section, end, mode }: Stretch, from: number): ObjectInstruction[] {
    const base = this.image.baseOf(section);
    return this.decoder.decode(section.data.subarray(from - base, end - base), from, mode).map((found) => {
      // Spelled out, since V8 is much quicker with objects that get all their fields at once.
      const instruction: ObjectInstruction = {
        address: found.address,
        size: found.size,
        mode: found.mode,
        effects: found.effects,
        branchesTo: found.branchesTo,
        mentions: found.mentions,
        section,
        relocations: this.relocationsIn(found),
        target: undefined,
      };
      if (!this.decoded.has(found.address)) this.decoded.set(found.address, instruction);
      return instruction;
    });
  }

  private relocationsIn({ address, size }: DecodedInstruction): Relocation[] {
    let found = NO_RELOCATIONS;
    for (let at = address; at < address + size; at++) {
      const here = this.relocationsAt.get(at);
      if (here) found = found.concat(here);
    }
    return found;
  }

  private destinationOf(instruction: ObjectInstruction): number | undefined {
    const { section, relocations, branchesTo, effects } = instruction;
    const relocation = relocations[0];
    if (!relocation || effects.flow === "next") return branchesTo;
    const reference = this.image.machineCode.reference(
      relocation,
      section,
      this.image.baseOf(section),
      instruction,
    );
    return reference.kind === "branch" ? this.image.addressReferredTo(relocation, reference) : undefined;
  }

  private stretchAt(address: number): Stretch | undefined {
    const stretch = this.stretches[lastAtOrBefore(this.stretches, address, ({ start }) => start)];
    return stretch && address < stretch.end ? stretch : undefined;
  }
}
