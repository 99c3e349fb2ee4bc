// From an object to the `Program` that the decisions work on.
import type { ComputedAddress, Reference } from "../../../../arch/common/architecture.js";
import type {
  AddressUse,
  BlindSpot,
  Interest,
  Program,
  ProgramSymbol,
  Target,
} from "../../../analysis/program/program.js";
import { describesCode, isStartupTable } from "../../../analysis/program/section-roles.js";
import { namesOf, versionOf } from "../../../analysis/program/source-names.js";
import { DebugFacts } from "../../../dwarf/facts.js";
import type { SplitFileFinder } from "../../../dwarf/split.js";
import { SHN, STB, STT, STV } from "../../../elf/constants.js";
import {
  type ElfSymbol,
  holdsCode,
  isLoaded,
  type Relocation,
  type Section,
  sectionOf,
} from "../../../elf/model.js";
import { asBuffer } from "../../../support/bytes.js";
import { groupBy, lastAtOrBefore } from "../../../support/collections.js";
import { blocksOf, type ObjectBlock } from "./blocks.js";
import { type Decoded, decodeObject, type ObjectInstruction } from "./decode.js";
import type { Image } from "./image.js";
import { plainCallsOf } from "./plain-calls.js";
import { tableTargets } from "./table-targets.js";

export interface ObjectSymbol extends ProgramSymbol {
  elf: ElfSymbol;
}

export interface ObjectAddressUse extends AddressUse {
  section: Section;
  source: Relocation | ComputedAddress;
}

export interface ObjectProgram extends Program {
  image: Image;
  symbols: ObjectSymbol[];
  blocks: ObjectBlock[];
  /** Also those that are never sent to a mock. */
  allAddressUses: ObjectAddressUse[];
  tableTargets: Set<number>;
}

const NOTE_SECTIONS = [".comment", ".GCC.command.line"];

export async function readProgram(
  image: Image,
  interest: Interest,
  findSplitFile: SplitFileFinder,
): Promise<ObjectProgram> {
  const { object } = image;
  const symbols = new Map(
    object.symbols.filter((elf) => isNameOfSomething(image, elf)).map((elf) => [elf, toSymbol(image, elf)]),
  );
  const targetOf = (relocation: Relocation, reference: Reference): Target => {
    const symbol = relocation.symbol && symbols.get(relocation.symbol);
    if (symbol && (reference.offset === 0 || reference.kind === "distance"))
      return { symbol, address: symbol.address };
    return {
      address: reference.kind === "distance" ? undefined : image.addressReferredTo(relocation, reference),
    };
  };

  const targets = tableTargets(image);
  const decoded = await findInstructions(image, interest, targets);
  const uses = resolveReferences(image, decoded.instructions, targetOf);
  const blocks = blocksOf(image, [...symbols.values()], decoded.instructions, interest.names);
  const { debugSections } = image;

  return {
    image,
    architecture: image.architecture,
    cpu: image.cpu,
    symbols: [...symbols.values()],
    blocks,
    allAddressUses: uses,
    addressUses: uses.filter(({ section }) => !isStartupTable(section)),
    tableTargets: targets,
    blindSpots: decoded.unknown.map((range) => blindSpot(image, range, targetOf)),
    toolNotes: object.sections
      .filter(({ name }) => NOTE_SECTIONS.includes(name))
      .flatMap(({ data }) => asBuffer(data).toString().split("\0")),
    debug:
      debugSections.all(".debug_info").length > 0
        ? new DebugFacts(debugSections, { sourceNameOf: image.sourceNameOf, findSplitFile })
        : undefined,
    describe: (address) => describePlace(image, blocks, address),
  };
}

function isNameOfSomething(image: Image, symbol: ElfSymbol): boolean {
  const isTemporary = symbol.name.startsWith(".L") && symbol.type === STT.NOTYPE;
  const isMarker =
    symbol.type === STT.SECTION || symbol.type === STT.FILE || image.machineCode.mappingOf(symbol);
  return symbol.name !== "" && !isTemporary && !isMarker;
}

/** `blocksOf` later finds the functions among the symbols that have no type. */
function toSymbol(image: Image, elf: ElfSymbol): ObjectSymbol {
  const section = sectionOf(elf);
  const isInCode = section !== undefined && holdsCode(section);
  let kind: ProgramSymbol["kind"] = elf.section === SHN.UNDEF ? "undefined" : "data";
  if (isInCode && elf.type === STT.FUNC) kind = "function";
  if (isInCode && elf.type === STT.GNU_IFUNC) kind = "indirect-function";
  return {
    elf,
    // Variables keep their symbols' names. --expose knows the suffixes that those get.
    ...namesOf(elf.name, kind === "data" ? elf.name : image.sourceNameOf(elf.name)),
    version: versionOf(elf.name),
    kind,
    binding: elf.binding === STB.LOCAL ? "local" : elf.binding === STB.WEAK ? "weak" : "global",
    address: section && isLoaded(section) ? image.addressOf(elf) : undefined,
    isHidden: (elf.other & 3) === STV.HIDDEN,
  };
}

type TargetOf = (relocation: Relocation, reference: Reference) => Target;

/** Gives each branch its target, and returns the other references to code. */
function resolveReferences(
  image: Image,
  instructions: ObjectInstruction[],
  targetOf: TargetOf,
): ObjectAddressUse[] {
  const { machineCode } = image;
  const bySection = groupBy(instructions, ({ section }) => section);
  const uses: ObjectAddressUse[] = [];

  for (const section of image.object.sections.filter((s) => isLoaded(s) && !describesCode(s))) {
    const base = image.baseOf(section);
    const here = bySection.get(section) ?? [];
    const owners = new Map<Relocation, ObjectInstruction>();
    for (const instruction of here) {
      for (const relocation of instruction.relocations) owners.set(relocation, instruction);
      if (instruction.relocations.length > 0)
        instruction.mentions &&= { ...instruction.mentions, address: NaN };
      else if (instruction.branchesTo !== undefined) instruction.target = { address: instruction.branchesTo };
    }
    const loadsFrom = groupBy(
      here.filter(({ mentions }) => mentions?.loads),
      ({ mentions }) => mentions!.address,
    );

    for (const relocation of section.relocations) {
      const owner = owners.get(relocation);
      const reference = machineCode.reference(relocation, section, base, owner);
      const at = base + relocation.offset;
      if (reference.kind === "branch" && owner) owner.target = targetOf(relocation, reference);
      // The linker may rewrite such an instruction together with its neighbours.
      if (reference.kind === "other" && owner) owner.effects = { ...owner.effects, pinned: true };
      if ((reference.kind === "address" || reference.kind === "distance") && mayBeCode(relocation.symbol)) {
        const loadedBy = owner ? [owner] : (loadsFrom.get(at) ?? []);
        uses.push({
          target: targetOf(relocation, reference),
          at,
          loadedBy,
          isSlot: reference.isSlot ?? false,
          section,
          source: relocation,
        });
      }
    }

    const relocated = new Set(section.relocations.map(({ offset }) => base + offset));
    for (const source of machineCode.computedAddresses(here, section, base)) {
      const by = source.by as ObjectInstruction;
      if (by.relocations.length > 0 || (by.mentions?.loads && relocated.has(by.mentions.address))) continue;
      uses.push({
        target: { address: source.address },
        at: by.address,
        loadedBy: [by],
        isSlot: false,
        section,
        source,
      });
    }
  }
  return uses;
}

async function findInstructions(
  image: Image,
  { names, onlyTheirCalls }: Interest,
  targets: Set<number>,
): Promise<Decoded> {
  const hasCode = image.object.symbols.length > 0 && image.codeSections.some(({ data }) => data.length > 0);
  if (!hasCode) return { instructions: [], unknown: [] };
  const plainCalls = onlyTheirCalls ? plainCallsOf(image, names) : undefined;
  return plainCalls ?? decodeObject(image, await image.machineCode.loadDecoder(), names, targets);
}

function mayBeCode(symbol: ElfSymbol | undefined): boolean {
  const section = symbol && sectionOf(symbol);
  return section ? holdsCode(section) : symbol?.section === SHN.UNDEF;
}

function blindSpot(
  image: Image,
  { section, start, end }: Decoded["unknown"][number],
  targetOf: TargetOf,
): BlindSpot {
  const { machineCode } = image;
  const base = image.baseOf(section);
  const bytes = section.data.subarray(start - base, end - base);
  const relocations = section.relocations.filter(
    ({ offset }) => base + offset >= start && base + offset < end,
  );
  const relocatedEnds = new Set(relocations.map(({ offset }) => base + offset + machineCode.relativeBias));
  const mayCall = [
    // A branch whose distance is left to the linker reads as a branch to its own end.
    ...machineCode
      .possibleTargets(bytes, start)
      .filter((address) => !relocatedEnds.has(address))
      .map((address) => ({ address })),
    ...relocations.map((relocation) => {
      const { kind, offset } = machineCode.reference(relocation, section, base);
      return targetOf(relocation, {
        kind: "branch",
        offset: offset + (kind === "distance" ? machineCode.relativeBias : 0),
      });
    }),
  ];
  return { at: start, cause: "undecodable", detail: `the ${end - start} bytes here`, mayCall };
}

function describePlace(image: Image, blocks: ObjectBlock[], address: number): string {
  const block = blocks[lastAtOrBefore(blocks, address, ({ start }) => start)];
  const name = block && address < block.end ? block.symbols[0]?.name : undefined;
  if (name) return `${name}+0x${(address - block!.start).toString(16)}`;
  const holds = (section: Section): boolean =>
    address >= image.baseOf(section) && address < image.baseOf(section) + section.data.length;
  const section = image.object.sections.find((candidate) => isLoaded(candidate) && holds(candidate));
  return section ? `${section.name}+0x${(address - image.baseOf(section)).toString(16)}` : "an unknown place";
}
