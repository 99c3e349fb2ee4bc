// Debug information for instructions that were moved: a small DWARF 4 unit of their own, added after
// the compiler's units, which stay as they are.
import { integerBytes, slebBytes, ulebBytes } from "../support/bytes.js";
import { unique } from "../support/collections.js";
import { AT, FORM, TAG } from "./constants.js";
import { EXTENDED_OPCODE, type LineRow, OPCODE } from "./lines.js";

export interface MovedCode {
  name: string;
  size: number;
  folder: string;
  /** Addresses count from the start of the moved code. */
  rows: LineRow[];
}

/** Bytes, and the places in them that need a relocation. */
export interface Encoded {
  bytes: number[];
  pointers: { offset: number; to: "code" | "abbreviations" | "lines" }[];
}

interface Target {
  littleEndian: boolean;
  addressSize: number;
}

const VERSION = 4;
const LANGUAGE_C99 = 0x0c;
const RANGE = [AT.lowPc, FORM.addr, AT.highPc, FORM.data4];

export const ABBREVIATIONS = [
  ...[1, TAG.compileUnit, 1, AT.name, FORM.string, AT.compDir, FORM.string, AT.language, FORM.data1],
  ...[AT.stmtList, FORM.secOffset, ...RANGE, 0, 0],
  ...[2, TAG.subprogram, 0, AT.name, FORM.string, ...RANGE, 0, 0],
  0,
];

export function encodeUnit({ name, size, folder, rows }: MovedCode, target: Target): Encoded {
  const unit = new Writer(target);
  const range = (): void => {
    unit.pointer("code");
    unit.integer(size, 4);
  };
  unit.integer(VERSION, 2);
  unit.pointer("abbreviations");
  unit.add(target.addressSize);
  unit.add(1, ...text(rows[0]?.file ?? ""), ...text(folder), LANGUAGE_C99);
  unit.pointer("lines");
  range();
  unit.add(2, ...text(name));
  range();
  unit.add(0);
  return unit.finish();
}

export function encodeLines({ size, rows }: MovedCode, target: Target): Encoded {
  const files = unique(rows.map(({ file }) => file ?? ""));
  const machine = {
    instructionSize: 1,
    operationsPerInstruction: 1,
    isStatement: 1,
    lineBase: 0,
    lineRange: 1,
  };
  const operandCounts = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
  const header = [...Object.values(machine), operandCounts.length + 1, ...operandCounts, 0];
  header.push(...files.flatMap((file) => [...text(file), 0, 0, 0]), 0);

  const table = new Writer(target);
  table.integer(VERSION, 2);
  table.integer(header.length, 4);
  table.add(...header, OPCODE.extended, target.addressSize + 1, EXTENDED_OPCODE.setAddress);
  table.pointer("code");
  let previous = { address: 0, line: 1 };
  for (const row of rows) {
    table.add(OPCODE.setFile, files.indexOf(row.file ?? "") + 1);
    table.add(OPCODE.advancePc, ...ulebBytes(row.address - previous.address));
    table.add(OPCODE.advanceLine, ...slebBytes(row.line - previous.line), OPCODE.copy);
    previous = row;
  }
  table.add(OPCODE.advancePc, ...ulebBytes(size - previous.address));
  table.add(OPCODE.extended, 1, EXTENDED_OPCODE.endSequence);
  return table.finish();
}

class Writer {
  /** It starts with room for the length. */
  private readonly encoded: Encoded = { bytes: [0, 0, 0, 0], pointers: [] };

  constructor(private readonly target: Target) {}

  add(...bytes: number[]): void {
    this.encoded.bytes.push(...bytes);
  }

  integer(value: number, width: number): void {
    this.add(...integerBytes(value, width, this.target.littleEndian));
  }

  pointer(to: Encoded["pointers"][number]["to"]): void {
    this.encoded.pointers.push({ offset: this.encoded.bytes.length, to });
    this.integer(0, to === "code" ? this.target.addressSize : 4);
  }

  finish(): Encoded {
    const { bytes } = this.encoded;
    bytes.splice(0, 4, ...integerBytes(bytes.length - 4, 4, this.target.littleEndian));
    return this.encoded;
  }
}

function text(value: string): number[] {
  return [...Buffer.from(value), 0];
}
