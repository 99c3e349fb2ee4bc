// Shows the values in a runner's records, and how two of them differ.

import { showReal } from "./reals.js";

export interface Value {
  /** A letter of `enum objmock_kind`. */
  kind: string;
  bytes: Buffer;
}

const BYTES_PER_ROW = 16;
const MOST_ROWS = 8;
const WIDEST_TEXT = 120;
const ESCAPES: Record<string, string> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", '"': '\\"' };

/** Each value is two fields. */
export function valuesIn(fields: Buffer[]): Value[] {
  return fields.flatMap((kind, index) =>
    index % 2 === 0 && fields[index + 1] ? [{ kind: kind.toString(), bytes: fields[index + 1]! }] : [],
  );
}

export function numberIn(field: Buffer | undefined): bigint {
  return field?.length ? BigInt(`0x${field.toString("hex")}`) : 0n;
}

export function showValue({ kind, bytes }: Value): string {
  const number = numberIn(bytes);
  switch (kind) {
    case "s":
      return `"${escaped(bytes.subarray(0, 4 * WIDEST_TEXT))}"${bytes.length > 4 * WIDEST_TEXT ? "..." : ""}`;
    case "m":
      return (
        hex(bytes.subarray(0, BYTES_PER_ROW)) +
        (bytes.length > BYTES_PER_ROW ? ` ... (${bytes.length} bytes)` : "")
      );
    case "f":
      return showReal(bytes);
    case "p":
      return number === 0n ? "NULL" : `0x${BigInt.asUintN(64, number).toString(16)}`;
    case "c":
      return `'${escaped(bytes.subarray(-1))}'`;
    default:
      return kind === "u" && number > 9n
        ? `${number} (0x${number.toString(16)})`
        : String(kind === "u" ? number : BigInt.asIntN(8 * bytes.length, number));
  }
}

/** Lines that point at the difference. None for values that are seen at a glance. Their first `skipped` bytes were not sent. */
export function difference(expected: Value, actual: Value, skipped: number): string[] {
  if (expected.kind !== actual.kind || !"sm".includes(expected.kind)) return [];
  let same = 0;
  while (same < expected.bytes.length && expected.bytes[same] === actual.bytes[same]) same++;
  return expected.kind === "s"
    ? textDifference(expected.bytes, actual.bytes, same, skipped)
    : memoryDifference(expected.bytes, actual.bytes, same, skipped);
}

/** The line of each text in which they first differ. */
function textDifference(expected: Buffer, actual: Buffer, same: number, skipped: number): string[] {
  const lineStart = same === 0 ? 0 : expected.lastIndexOf("\n", same - 1) + 1;
  const start = Math.max(lineStart, same - WIDEST_TEXT / 2);
  const part = (text: Buffer): string =>
    escaped(text.subarray(start, Math.min(text.indexOf("\n", same) + 1 || text.length, start + WIDEST_TEXT)));
  const line = expected.subarray(0, same).toString().split("\n").length;
  const where = `first difference at index ${skipped + same}${line > 1 && skipped === 0 ? `, in line ${line}` : ""}`;
  return [
    `- ${part(expected)}`,
    `+ ${part(actual)}`,
    `  ${" ".repeat(escaped(expected.subarray(start, same)).length)}^ ${where}`,
  ];
}

function memoryDifference(expected: Buffer, actual: Buffer, same: number, skipped: number): string[] {
  const lines = [`first difference at byte ${skipped + same}`];
  let rows = 0;
  for (let start = 0; start < Math.max(expected.length, actual.length); start += BYTES_PER_ROW) {
    const [left, right] = [expected, actual].map((bytes) => bytes.subarray(start, start + BYTES_PER_ROW)) as [
      Buffer,
      Buffer,
    ];
    if (left.equals(right)) continue;
    if (++rows > MOST_ROWS) return [...lines, "..."];
    const offset = (skipped + start).toString(16).padStart(4, "0");
    const marks = Array.from({ length: BYTES_PER_ROW }, (_, index) =>
      left[index] === right[index] ? "  " : "^^",
    );
    lines.push(
      `- ${offset}  ${hex(left)}`,
      `+ ${offset}  ${hex(right)}`,
      `${" ".repeat(offset.length + 4)}${marks.join(" ")}`.trimEnd(),
    );
  }
  return lines;
}

function hex(bytes: Buffer): string {
  return bytes.toString("hex").replace(/..(?=.)/g, "$& ");
}

/** Valid UTF-8 stays readable. */
function escaped(bytes: Buffer): string {
  const isText = !bytes.toString().includes("\ufffd");
  const pattern = isText ? /[^ -~\u00a0-\uffff]|["\\]/g : /[^ -~]|["\\]/g;
  return bytes
    .toString(isText ? "utf8" : "latin1")
    .replace(pattern, (c) => ESCAPES[c] ?? `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
