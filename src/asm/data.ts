// The bytes that data directives stand for.
import type { Statement } from "../../arch/common/statement.js";
import { splitOperands } from "../support/operands.js";
import { evaluate, isConstant } from "./expressions.js";

const WIDTHS: Record<string, number> = {
  ".byte": 1,
  ".short": 2,
  ".value": 2,
  ".hword": 2,
  ".half": 2,
  ".2byte": 2,
  ".long": 4,
  ".int": 4,
  ".4byte": 4,
  ".quad": 8,
  ".8byte": 8,
  ".xword": 8,
  ".dword": 8,
};
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f" };
/** A LEB128 number may be padded. One that depends on labels gets this size, so that labels need no second pass. */
const SYMBOLIC_LEB_BYTES = 5;
const FILLS = new Set([".zero", ".space", ".skip"]);
const LARGEST_FILL = 1 << 20;

export interface DataFormat {
  wordSize: number;
  littleEndian: boolean;
}

/** The size of each item, for the directives that list integers or addresses. */
export function itemWidth({ name }: Statement, { wordSize }: DataFormat): number | undefined {
  return name === ".word" ? wordSize : Object.hasOwn(WIDTHS, name) ? WIDTHS[name] : undefined;
}

/** Empty for a directive that makes no data. */
export function dataBytes(
  statement: Statement,
  format: DataFormat,
  valueOf: (symbol: string) => number | undefined,
): number[] {
  const { name, operands } = statement;
  const width = itemWidth(statement, format);
  if (width)
    return splitOperands(operands).flatMap((item) => integer(evaluate(item, valueOf), width, format));
  if (name === ".uleb128" || name === ".sleb128") {
    return splitOperands(operands).flatMap((item) =>
      leb(evaluate(item, valueOf), name === ".sleb128", isConstant(item)),
    );
  }
  if (name === ".ascii" || name === ".asciz" || name === ".string") {
    return splitOperands(operands).flatMap((item) => [
      ...stringBytes(item),
      ...(name === ".ascii" ? [] : [0]),
    ]);
  }
  if (FILLS.has(name)) {
    const { count, value } = fillOf(statement);
    return new Array<number>(count).fill(value);
  }
  return [];
}

export function dataSize(statement: Statement, format: DataFormat): number {
  const width = itemWidth(statement, format);
  if (width) return width * splitOperands(statement.operands).length;
  return FILLS.has(statement.name) ? fillOf(statement).count : dataBytes(statement, format, () => 0).length;
}

function fillOf({ operands }: Statement): { count: number; value: number } {
  const [count = 0, value = 0] = splitOperands(operands).map((item) => Number(evaluate(item, () => 0)));
  return { count: Math.max(0, Math.min(count, LARGEST_FILL)), value };
}

export function stringBytes(quoted: string): Buffer {
  const text = quoted.slice(1, -1).replace(/\\([0-7]{1,3}|x[\da-fA-F]+|.)/g, (_, escape: string) => {
    if (/^[0-7]|^x./.test(escape))
      return String.fromCharCode(
        (escape[0] === "x" ? parseInt(escape.slice(1), 16) : parseInt(escape, 8)) & 0xff,
      );
    return ESCAPES[escape] ?? escape;
  });
  return Buffer.from(text, "latin1");
}

function integer(value: bigint, width: number, { littleEndian }: DataFormat): number[] {
  const bytes = Array.from({ length: width }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
  return littleEndian ? bytes : bytes.reverse();
}

function leb(value: bigint, signed: boolean, isShortest: boolean): number[] {
  const bytes: number[] = [];
  for (let rest = signed ? value : BigInt.asUintN(64, value); ; rest >>= 7n) {
    const fits = signed ? rest >= -64n && rest < 64n : rest < 128n;
    const isLast = isShortest ? fits : bytes.length === SYMBOLIC_LEB_BYTES - 1;
    bytes.push(Number(rest & 0x7fn) | (isLast ? 0 : 0x80));
    if (isLast) return bytes;
  }
}
