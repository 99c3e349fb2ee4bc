// Gives new and moved code its entries in the unwind tables that the object has.
import type { Code } from "../../../arch/common/code.js";
import {
  type CommonEntry,
  encodeCommonEntry,
  encodeDescription,
  encodeRule,
  type FrameDescription,
  type FrameFormat,
  type FrameStep,
  readFrameDescriptions,
} from "../../dwarf/frames.js";
import { decompressSection, uncompressedName } from "../../elf/compression.js";
import { appendBytes } from "../../elf/edit.js";
import type { Section } from "../../elf/model.js";
import { lastAtOrBefore, remembered } from "../../support/collections.js";
import type { Patcher } from "./patcher.js";

const DATA_ALIGNMENT = -4;

/** Some bytes of a section. */
export interface Span {
  section: Section;
  offset: number;
  size: number;
}

export class UnwindTables {
  private readonly tables: UnwindTable[];
  private readonly entryRules: CommonEntry;

  constructor(patcher: Patcher) {
    const isTable = (section: Section): boolean =>
      [".eh_frame", ".debug_frame"].includes(uncompressedName(section));
    const sections = patcher.object.sections.filter((section) => isTable(section) && !section.memberOf);
    this.tables = sections.map((section) => new UnwindTable(patcher, section));

    const { stackRegister, distance, returnRegister, returnSavedBelow } = patcher.image.cpu.seams.entryFrame;
    const common = { dataAlignment: DATA_ALIGNMENT, returnRegister };
    const bytes = encodeRule({ kind: "frame", register: stackRegister, distance }, common);
    if (returnSavedBelow)
      bytes.push(...encodeRule({ kind: "saved", register: returnRegister, below: returnSavedBelow }, common));
    this.entryRules = { ...common, initialSteps: [{ offset: 0, bytes }] };
  }

  describeNew(section: Section, offset: number, { frameRules, bytes }: Code): void {
    const steps = frameRules.map((step) => ({
      offset: step.offset,
      bytes: encodeRule(step.rule, this.entryRules),
    }));
    for (const table of this.tables)
      table.add({ section, offset, size: bytes.length }, this.entryRules, steps);
  }

  /** `copy` starts with the `copiedSize` bytes that were at the address `from`. */
  describeCopy(copy: Span, from: number, copiedSize: number): void {
    for (const table of this.tables) {
      const original = table.descriptionAt(from);
      if (!original) continue;
      const steps = original
        .steps()
        .map(({ offset, bytes }) => ({ offset: Math.max(0, original.start + offset - from), bytes }))
        .filter(({ offset }) => offset <= copiedSize && offset < copy.size);
      table.add(copy, original.common, steps);
    }
  }
}

class UnwindTable {
  private readonly format: FrameFormat;
  private readonly commonOffsets = new Map<CommonEntry, number>();
  private descriptions: FrameDescription[] | undefined;

  constructor(
    private readonly patcher: Patcher,
    private readonly section: Section,
  ) {
    const { littleEndian, bits } = patcher.object.format;
    this.format = { isEhFrame: section.name === ".eh_frame", littleEndian, addressSize: bits / 8 };
  }

  add(code: Span, common: CommonEntry, steps: FrameStep[]): void {
    const { patcher, section, format } = this;
    const types = patcher.machineCode.relocationTypes;
    decompressSection(section, patcher.object.format);
    const commonOffset = remembered(this.commonOffsets, common, () =>
      appendBytes(section, encodeCommonEntry(common, format)),
    );
    // In .eh_frame the pointer to the common entry counts back from itself, and needs no relocation.
    const commonPointer = format.isEhFrame ? section.data.length + 4 - commonOffset : 0;
    const start = appendBytes(section, encodeDescription(commonPointer, code.size, steps, format));
    if (!format.isEhFrame) patcher.addPointer(section, start + 4, types.word, section, commonOffset);
    patcher.addPointer(
      section,
      start + 8,
      format.isEhFrame ? types.relative : types.address,
      code.section,
      code.offset,
    );
  }

  descriptionAt(address: number): FrameDescription | undefined {
    this.descriptions ??= readFrameDescriptions(this.patcher.image.relocated(this.section), this.format).sort(
      (a, b) => a.start - b.start,
    );
    const found = this.descriptions[lastAtOrBefore(this.descriptions, address, ({ start }) => start)];
    return found && address < found.start + found.size ? found : undefined;
  }
}
