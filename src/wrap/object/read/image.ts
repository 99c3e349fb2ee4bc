// An object with its sections laid out at made-up addresses, as if it had been linked.
import type { Architecture, Cpu, MachineCode, Reference } from "../../../../arch/common/architecture.js";
import { architectureOf } from "../../../../arch/index.js";
import { type SourceNamer, sourceNamer } from "../../../analysis/program/source-names.js";
import type { DebugSections } from "../../../dwarf/sections.js";
import { uncompressedData, uncompressedName } from "../../../elf/compression.js";
import { SHT, STT } from "../../../elf/constants.js";
import {
  type ElfObject,
  type ElfSymbol,
  holdsCode,
  isLoaded,
  type Relocation,
  type Section,
  sectionOf,
  sizeOf,
} from "../../../elf/model.js";
import { ByteReader, integerBytes } from "../../../support/bytes.js";
import { alignUp, groupBy, remembered } from "../../../support/collections.js";
import { damaged } from "../../../support/errors.js";
import { checkLimit } from "../../../support/limits.js";

/** Zero stays free, because debug information uses it for code that was discarded. */
const FIRST_ADDRESS = 0x1000;
/** Keeps the end of one section apart from the start of the next. */
const GAP = 16;

export class Image {
  readonly architecture: Architecture;
  readonly cpu: Cpu;
  readonly machineCode: MachineCode;
  readonly codeSections: Section[];
  readonly sourceNameOf: SourceNamer;
  private readonly bases = new Map<Section, number>();

  constructor(readonly object: ElfObject) {
    this.architecture = architectureOf(object.machine);
    const { machineCode, ...cpu } = this.architecture.forObject(object);
    this.cpu = cpu;
    this.machineCode = machineCode;
    const sourceFiles = object.symbols.filter(({ type }) => type === STT.FILE);
    this.sourceNameOf = sourceNamer(sourceFiles.map(({ name }) => name));
    this.codeSections = object.sections.filter(holdsCode);
    checkLimit(
      "codeBytes",
      this.codeSections.reduce((sum, { data }) => sum + data.length, 0),
      "its code",
    );

    // Code comes first, so that its addresses fit the 32 bits that debug information may have for them.
    let next = FIRST_ADDRESS;
    for (const section of [
      ...this.codeSections,
      ...object.sections.filter((s) => isLoaded(s) && !holdsCode(s)),
    ]) {
      this.bases.set(section, next);
      next = alignUp(next + sizeOf(section) + GAP, GAP);
    }
  }

  /** No code is at or after this address. */
  get codeEnd(): number {
    const last = this.codeSections.at(-1);
    return last ? this.baseOf(last) + last.data.length : 0;
  }

  /** Sections that are not loaded are at zero, as after a real link. */
  baseOf(section: Section): number {
    return this.bases.get(section) ?? 0;
  }

  addressOf(symbol: ElfSymbol): number | undefined {
    const section = sectionOf(symbol);
    if (!section) return undefined;
    const isFunction = symbol.type === STT.FUNC || symbol.type === STT.GNU_IFUNC;
    return (
      this.baseOf(section) + (isFunction ? this.machineCode.entryOf(symbol).offset : Number(symbol.value))
    );
  }

  addressReferredTo({ symbol }: Relocation, { offset }: Reference): number | undefined {
    const address = symbol && this.addressOf(symbol);
    return address === undefined ? undefined : address + offset;
  }

  get debugSections(): DebugSections {
    const byName = groupBy(this.object.sections, uncompressedName);
    const loaded = new Map<string, Uint8Array[]>();
    const ownUnitFirst = (a: Section, b: Section): number =>
      Number(Boolean(a.memberOf)) - Number(Boolean(b.memberOf));
    return {
      littleEndian: this.object.format.littleEndian,
      all: (name) =>
        remembered(loaded, name, () =>
          (byName.get(name) ?? []).sort(ownUnitFirst).map((s) => this.relocated(s)),
        ),
    };
  }

  /** The section's bytes with each address filled in. A relative pointer becomes an absolute one. */
  relocated(section: Section): Uint8Array {
    const { format } = this.object;
    const { address, word, relative } = this.machineCode.relocationTypes;
    const data = new Uint8Array(uncompressedData(section, format));
    for (const relocation of section.relocations) {
      const { offset, type, symbol, addend } = relocation;
      const target = (symbol && this.addressOf(symbol)) ?? 0;
      if (type !== address && type !== word && type !== relative) {
        this.machineCode.applyRelocation?.(data, relocation, target + Number(addend));
        continue;
      }
      const width = type === address ? format.bits / 8 : 4;
      if (offset + width > data.length) throw damaged(`a relocation is outside ${section.name}`);
      const inPlace = section.relocationTable?.type === SHT.REL;
      const added = inPlace
        ? new ByteReader(data, format.littleEndian, offset).unsigned(width)
        : Number(addend);
      data.set(integerBytes(target + added, width, format.littleEndian), offset);
    }
    return data;
  }
}
