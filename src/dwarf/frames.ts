// Call frame information: how to find the caller's frame from each instruction. `.eh_frame` and
// `.debug_frame` hold common entries (CIEs) and one description (FDE) per run of code, and differ only
// in their headers. Reference: DWARF 5, section 6.4, and the Linux Standard Base, "Exception Frames".
import type { FrameRule } from "../../arch/common/code.js";
import { ByteReader, integerBytes, slebBytes, ulebBytes } from "../support/bytes.js";
import { damaged } from "../support/errors.js";
import { readUnitLength } from "./sections.js";

export interface FrameFormat {
  isEhFrame: boolean;
  littleEndian: boolean;
  addressSize: number;
}

/** One operation that changes the rules, and the offset in the code from which it holds. */
export interface FrameStep {
  offset: number;
  bytes: number[];
}

export interface CommonEntry {
  dataAlignment: number;
  returnRegister: number;
  initialSteps: FrameStep[];
}

export interface FrameDescription {
  common: CommonEntry;
  start: number;
  size: number;
  steps(): FrameStep[];
}

const CFA = {
  advance: 0x40,
  offset: 0x80,
  restore: 0xc0,
  advance1: 2,
  advance2: 3,
  advance4: 4,
  defineFrame: 0x0c,
};
/** The operands of each other operation: u is a LEB128 number, b a block. */
const OPERANDS: Record<number, string> = {
  ...{ 0x00: "", 0x05: "uu", 0x06: "u", 0x07: "u", 0x08: "u", 0x09: "uu", 0x0a: "", 0x0b: "", 0x0c: "uu" },
  ...{ 0x0d: "u", 0x0e: "u", 0x0f: "b", 0x10: "ub", 0x11: "uu", 0x12: "uu", 0x13: "u", 0x14: "uu" },
  ...{ 0x15: "uu", 0x16: "ub", 0x2d: "", 0x2e: "u", 0x2f: "uu" },
};
/** DW_EH_PE_pcrel | DW_EH_PE_sdata4 */
const RELATIVE_POINTERS = 0x1b;

interface ParsedCommonEntry extends CommonEntry {
  codeAlignment: number;
  pointerSize: number;
  hasAugmentation: boolean;
}

/** `data` has its relocations applied. */
export function readFrameDescriptions(data: Uint8Array, format: FrameFormat): FrameDescription[] {
  const reader = new ByteReader(data, format.littleEndian);
  const commons = new Map<number, ParsedCommonEntry>();
  const descriptions: FrameDescription[] = [];
  while (!reader.atEnd) {
    const start = reader.offset;
    const { end, offsetSize } = readUnitLength(reader);
    if (end === reader.offset) continue;
    const entry = new ByteReader(data.subarray(0, end), format.littleEndian, reader.offset);
    const id = entry.unsigned(format.isEhFrame ? 4 : offsetSize);
    if (format.isEhFrame ? id === 0 : id >= 0xffffffff) {
      commons.set(start, readCommonEntry(entry, format));
    } else {
      const common = commons.get(format.isEhFrame ? reader.offset - id : id);
      if (!common) throw damaged("its unwind table refers to a missing entry");
      const address = entry.unsigned(common.pointerSize);
      const size = entry.unsigned(common.pointerSize);
      if (common.hasAugmentation) entry.skip(entry.uleb());
      const operations = entry.bytes(end - entry.offset);
      const steps = (): FrameStep[] =>
        readSteps(new ByteReader(operations, format.littleEndian), common.codeAlignment);
      descriptions.push({ common, start: address, size, steps });
    }
    reader.offset = end;
  }
  return descriptions;
}

function readCommonEntry(reader: ByteReader, { addressSize }: FrameFormat): ParsedCommonEntry {
  const version = reader.unsigned(1);
  const augmentation = reader.string();
  if (version >= 4) reader.skip(2);
  const [codeAlignment, dataAlignment] = [reader.uleb(), reader.sleb()];
  const returnRegister = version === 1 ? reader.unsigned(1) : reader.uleb();

  const sizeOfPointer = (encoding: number): number => [addressSize, 0, 2, 4, 8][encoding & 7] ?? addressSize;
  const hasAugmentation = augmentation.startsWith("z");
  const extra = new ByteReader(reader.bytes(hasAugmentation ? reader.uleb() : 0), reader.littleEndian);
  let pointerSize = addressSize;
  for (const letter of augmentation) {
    if (letter === "R") pointerSize = sizeOfPointer(extra.unsigned(1));
    if (letter === "P") extra.skip(sizeOfPointer(extra.unsigned(1)));
    if (letter === "L") extra.skip(1);
  }
  const initialSteps = readSteps(reader, codeAlignment);
  return { codeAlignment, dataAlignment, returnRegister, initialSteps, pointerSize, hasAugmentation };
}

function readSteps(reader: ByteReader, codeAlignment: number): FrameStep[] {
  const steps: FrameStep[] = [];
  let offset = 0;
  while (!reader.atEnd) {
    const start = reader.offset;
    const opcode = reader.unsigned(1);
    const kind = opcode & 0xc0;
    if (kind === CFA.advance) {
      offset += (opcode & 0x3f) * codeAlignment;
    } else if (opcode >= CFA.advance1 && opcode <= CFA.advance4) {
      offset += reader.unsigned(2 ** (opcode - CFA.advance1)) * codeAlignment;
    } else if (opcode !== 0) {
      const operands = kind === CFA.offset ? "u" : kind === CFA.restore ? "" : OPERANDS[opcode];
      if (operands === undefined) throw damaged(`its unwind table has the unknown operation ${opcode}`);
      for (const operand of operands) {
        const value = reader.uleb();
        if (operand === "b") reader.skip(value);
      }
      steps.push({ offset, bytes: [...reader.data.subarray(start, reader.offset)] });
    }
  }
  return steps;
}

export function encodeRule(rule: FrameRule, { dataAlignment }: Pick<CommonEntry, "dataAlignment">): number[] {
  switch (rule.kind) {
    case "frame":
      return [CFA.defineFrame, ...ulebBytes(rule.register), ...ulebBytes(rule.distance)];
    case "saved":
      return [CFA.offset | rule.register, ...ulebBytes(-rule.below / dataAlignment)];
    case "restored":
      return [CFA.restore | rule.register];
  }
}

export function encodeCommonEntry(common: CommonEntry, format: FrameFormat): number[] {
  const { isEhFrame, littleEndian } = format;
  const [version, codeAlignment] = [1, 1];
  return withLength(format, [
    ...integerBytes(isEhFrame ? 0 : -1, 4, littleEndian),
    version,
    ...Buffer.from(isEhFrame ? "zR\0" : "\0"),
    codeAlignment,
    ...slebBytes(common.dataAlignment),
    common.returnRegister,
    ...(isEhFrame ? [1, RELATIVE_POINTERS] : []),
    ...encodeSteps(common.initialSteps, littleEndian),
  ]);
}

/** The pointer to the common entry is at offset 4, and the start address, left zero, at offset 8. */
export function encodeDescription(
  commonPointer: number,
  size: number,
  steps: FrameStep[],
  format: FrameFormat,
): number[] {
  const { isEhFrame, littleEndian } = format;
  const pointerSize = isEhFrame ? 4 : format.addressSize;
  return withLength(format, [
    ...integerBytes(commonPointer, 4, littleEndian),
    ...integerBytes(0, pointerSize, littleEndian),
    ...integerBytes(size, pointerSize, littleEndian),
    ...(isEhFrame ? [0] : []),
    ...encodeSteps(steps, littleEndian),
  ]);
}

function encodeSteps(steps: FrameStep[], littleEndian: boolean): number[] {
  return steps.flatMap(({ offset, bytes }, index) => {
    const gap = offset - (steps[index - 1]?.offset ?? 0);
    if (gap === 0) return bytes;
    return [
      ...(gap < 64 ? [CFA.advance | gap] : [CFA.advance4, ...integerBytes(gap, 4, littleEndian)]),
      ...bytes,
    ];
  });
}

/** Entries are padded with no-ops to the size of an address. */
function withLength({ littleEndian, addressSize }: FrameFormat, body: number[]): number[] {
  while ((body.length + 4) % addressSize !== 0) body.push(0);
  return [...integerBytes(body.length, 4, littleEndian), ...body];
}
