// The line table is a program for a small state machine that emits one row per source position.
// Reference: DWARF 5, section 6.2.
import type { ByteReader } from "../support/bytes.js";
import { damaged } from "../support/errors.js";
import { directString, type Encoding, readValue } from "./forms.js";
import { type DebugSections, readerAt, readUnitLength } from "./sections.js";

export interface LineRow {
  address: number;
  /** Absent in the row that ends a run of code. */
  file: string | undefined;
  line: number;
  /** Debuggers put breakpoints here. */
  isStatement: boolean;
}

export interface LineTable {
  files: (string | undefined)[];
  rows: LineRow[];
}

export const OPCODE = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  negateStatement: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
};
export const EXTENDED_OPCODE = { endSequence: 1, setAddress: 2 };
const CONTENT = { path: 1, directory: 2 };

interface Machine {
  instructionSize: number;
  startsAsStatement: boolean;
  lineBase: number;
  lineRange: number;
  /** How many operands each standard opcode has. The opcodes after them are the special ones. */
  operandCounts: Uint8Array;
}

export function readLineTable(sections: DebugSections, offset: number): LineTable {
  const reader = readerAt(sections, ".debug_line", offset);
  const { end, offsetSize } = readUnitLength(reader);
  const version = reader.unsigned(2);
  const addressSize = version >= 5 ? reader.bytes(2)[0]! : 0;
  const programStart = reader.unsigned(offsetSize) + reader.offset;

  const instructionSize = reader.unsigned(1);
  if (version >= 4) reader.skip(1);
  const machine: Machine = {
    instructionSize,
    startsAsStatement: reader.unsigned(1) !== 0,
    lineBase: reader.signed(1),
    lineRange: reader.unsigned(1),
    operandCounts: reader.bytes(reader.unsigned(1) - 1),
  };
  const files =
    version >= 5 ? readFiles(reader, sections, { version, addressSize, offsetSize }) : readOldFiles(reader);

  reader.offset = programStart;
  const rows: LineRow[] = [];
  while (reader.offset < end) runSequence(reader, end, machine, files, rows);
  return { files, rows };
}

function runSequence(
  reader: ByteReader,
  end: number,
  machine: Machine,
  files: LineTable["files"],
  rows: LineRow[],
): void {
  const { instructionSize, lineBase, lineRange, operandCounts } = machine;
  const firstSpecial = operandCounts.length + 1;
  const row: LineRow = { address: 0, file: files[1], line: 1, isStatement: machine.startsAsStatement };
  const advanceBy = (opcode: number): number =>
    Math.floor((opcode - firstSpecial) / lineRange) * instructionSize;

  while (reader.offset < end) {
    const opcode = reader.unsigned(1);
    if (opcode >= firstSpecial) {
      row.address += advanceBy(opcode);
      row.line += lineBase + ((opcode - firstSpecial) % lineRange);
      rows.push({ ...row });
    } else if (opcode === OPCODE.extended) {
      const length = reader.uleb();
      const extended = reader.unsigned(1);
      if (extended === EXTENDED_OPCODE.setAddress) row.address = reader.unsigned(length - 1);
      else reader.skip(length - 1);
      if (extended === EXTENDED_OPCODE.endSequence) {
        rows.push({ ...row, file: undefined, isStatement: false });
        return;
      }
    } else if (opcode === OPCODE.copy) rows.push({ ...row });
    else if (opcode === OPCODE.advancePc) row.address += reader.uleb() * instructionSize;
    else if (opcode === OPCODE.advanceLine) row.line += reader.sleb();
    else if (opcode === OPCODE.setFile) row.file = files[reader.uleb()];
    else if (opcode === OPCODE.negateStatement) row.isStatement = !row.isStatement;
    else if (opcode === OPCODE.constAddPc) row.address += advanceBy(255);
    else if (opcode === OPCODE.fixedAdvancePc) row.address += reader.unsigned(2);
    else for (let left = operandCounts[opcode - 1]!; left > 0; left--) reader.uleb();
  }
}

function readFiles(reader: ByteReader, sections: DebugSections, encoding: Encoding): string[] {
  const readList = (): { path: string; directory: number }[] => {
    const formats = Array.from({ length: reader.unsigned(1) }, () => [reader.uleb(), reader.uleb()] as const);
    const count = reader.uleb();
    if (count > reader.data.length) throw damaged("its line table lists more files than it can hold");
    return Array.from({ length: count }, () => {
      const values = new Map(formats.map(([content, form]) => [content, readValue(reader, form, encoding)]));
      const path = values.get(CONTENT.path);
      return {
        path: (path && directString(path, sections)) ?? "",
        directory: Number(values.get(CONTENT.directory)?.raw ?? 0),
      };
    });
  };
  const directories = readList().map(({ path }) => path);
  return readList().map(({ path, directory }) => joinPath(directories, directory, path));
}

/** Before version 5 both lists count from one. */
function readOldFiles(reader: ByteReader): LineTable["files"] {
  const directories = [""];
  for (let path = reader.string(); path !== ""; path = reader.string()) directories.push(path);
  const files: LineTable["files"] = [undefined];
  for (let path = reader.string(); path !== ""; path = reader.string()) {
    const [directory] = [reader.uleb(), reader.uleb(), reader.uleb()];
    files.push(joinPath(directories, directory, path));
  }
  return files;
}

/** Directory 0 is where the compiler ran. Paths from there are the ones that the user typed. */
function joinPath(directories: string[], index: number, path: string): string {
  return index === 0 || path.startsWith("/") ? path : `${directories[index]}/${path}`;
}
