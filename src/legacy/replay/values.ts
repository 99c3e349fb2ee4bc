// From recorded bytes to the values in them, and to C.
import { type Field, isCharacter, type Shape } from "../shapes.js";
import type { Block } from "./trace.js";

/** One value in a block. An array of numbers counts as one. */
export interface Leaf {
  /** C for it, or for its first byte's address if it is `isBytes`. */
  place: string;
  label: string;
  shape: Shape;
  offset: number;
  size: number;
  bits?: Field["bits"];
  isBytes?: boolean;
}

const LONGEST_LISTED_ARRAY = 16;
const LITERAL_WIDTH = 88;
/** Where Linux puts a 64-bit program, its heap and its stack. */
const ADDRESSES = { lowest: 0x5500_0000_0000n, highest: 0xffff_ffff_ffffn };

export const isByte = ({ kind, size }: Shape): boolean => kind === "integer" && size === 1;

export function leavesOf(shape: Shape, place: string, label: string, offset = 0): Leaf[] {
  if (shape.kind === "array") return itemsOf(shape.inner!, shape.size, place, label, offset);
  if (shape.kind !== "struct")
    return [
      {
        place: shape.kind === "other" ? `&${place}` : place,
        label,
        shape,
        offset,
        size: shape.size,
        isBytes: shape.kind === "other",
      },
    ];
  const owner = place.startsWith("*") ? `${place.slice(1)}->` : `${place}.`;
  return shape.fields.flatMap((field) => {
    const { bits } = field;
    if (!bits) return leavesOf(field.shape, owner + field.name, field.label, offset + field.offset);
    const inByte = { first: bits.first % 8, count: bits.count };
    const size = Math.ceil((inByte.first + bits.count) / 8);
    return {
      place: owner + field.name,
      label: field.label,
      shape: field.shape,
      offset: offset + (bits.first >> 3),
      size,
      bits: inByte,
    };
  });
}

function itemsOf(item: Shape, size: number, place: string, label: string, offset: number): Leaf[] {
  const count = item.size > 0 ? size / item.size : 0;
  if (isByte(item) || (count > LONGEST_LISTED_ARRAY && ["integer", "real"].includes(item.kind)))
    return [{ place, label, shape: item, offset, size, isBytes: true }];
  const array = place.startsWith("*") ? `(${place})` : place;
  return Array.from({ length: count }, (_, index) =>
    leavesOf(item, `${array}[${index}]`, label, offset + index * item.size),
  ).flat();
}

/** `pointer` is C for the block's address. */
export function leavesIn({ shape, bytes }: Block, pointer: string, label: string): Leaf[] {
  const isOne = bytes.length === shape.size && !(isByte(shape) && !pointer.startsWith("&"));
  if (!isOne)
    return itemsOf(shape, bytes.length, pointer.startsWith("&") ? `(${pointer})` : pointer, label, 0);
  return leavesOf(
    shape,
    pointer.startsWith("&") ? pointer.slice(1) : pointer.startsWith("*") ? `*(${pointer})` : `*${pointer}`,
    label,
  );
}

export const bytesOf = ({ offset, size }: Leaf, all: Buffer): Buffer => all.subarray(offset, offset + size);

export function integerOf(leaf: Leaf, all: Buffer): bigint {
  const whole = bytesOf(leaf, all).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const { first, count } = leaf.bits ?? { first: 0, count: 8 * leaf.size };
  return (leaf.shape.isSigned ? BigInt.asIntN : BigInt.asUintN)(count, whole >> BigInt(first));
}

export const addressOf = (leaf: Leaf, all: Buffer): number => Number(integerOf(leaf, all));

export function areEqual(leaf: Leaf, first: Buffer, second: Buffer): boolean {
  return leaf.bits
    ? integerOf(leaf, first) === integerOf(leaf, second)
    : bytesOf(leaf, first).equals(bytesOf(leaf, second));
}

export function looksLikeAddress(leaf: Leaf, all: Buffer): boolean {
  const value = leaf.shape.kind === "integer" && !leaf.isBytes ? integerOf(leaf, all) : 0n;
  return value >= ADDRESSES.lowest && value <= ADDRESSES.highest;
}

/** C for an integer or a real number. */
export function numberText(leaf: Leaf, all: Buffer): string {
  const { shape, label } = leaf;
  if (shape.kind === "real") return realText(bytesOf(leaf, all));
  const value = integerOf(leaf, all);
  const named = shape.enumerators.find((enumerator) => enumerator.value === value);
  if (named) return named.name;
  if (isCharacter(shape) && value >= 32n && value < 127n)
    return `'${String.fromCharCode(Number(value)).replace(/['\\]/, "\\$&")}'`;
  if (value === -(2n ** 63n)) return "(-9223372036854775807 - 1)";
  const isPattern =
    value > 9n && (/flags|mask|crc|tag/.test(label) || (!shape.isSigned && value >= 2n ** 24n));
  return isPattern ? `0x${value.toString(16)}` : String(value);
}

function realText(bytes: Buffer): string {
  const value =
    bytes.length === 4 ? bytes.readFloatLE() : bytes.length === 8 ? bytes.readDoubleLE() : extendedIn(bytes);
  if (Number.isNaN(value)) return '__builtin_nan("")';
  if (!Number.isFinite(value)) return `${value < 0 ? "-" : ""}__builtin_inf()`;
  const digits = [6, 7, 8, 9]
    .map((count) => Number(value.toPrecision(count)))
    .find((short) => Math.fround(short) === value);
  const text = Object.is(value, -0) ? "-0" : String(bytes.length === 4 ? digits : value);
  return `${/[.e]/.test(text) ? text : `${text}.0`}${bytes.length === 4 ? "f" : ""}`;
}

/** x86's long double, rounded to a double. */
function extendedIn(bytes: Buffer): number {
  const top = bytes.readUInt16LE(8);
  return (top & 0x8000 ? -1 : 1) * Number(bytes.readBigUInt64LE()) * 2 ** ((top & 0x7fff) - 16383 - 63);
}

/** The text before the first NUL, if there is one. */
export function textIn(bytes: Buffer): Buffer | undefined {
  return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : undefined;
}

/** A long one goes on over several lines. */
export function literalOf(bytes: Buffer): string {
  const escapes: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\" };
  const lines = [""];
  for (const [index, byte] of bytes.entries()) {
    const isDigitNext = /[0-7]/.test(String.fromCharCode(bytes[index + 1] ?? 0));
    // Two question marks may start a trigraph.
    const isPlain = byte >= 32 && byte < 127 && !(byte === 63 && bytes[index - 1] === 63);
    if (lines.at(-1)!.length > LITERAL_WIDTH) lines.push("");
    lines[lines.length - 1] +=
      escapes[byte] ??
      (isPlain ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(isDigitNext ? 3 : 1, "0")}`);
  }
  return lines.map((line) => `"${line}"`).join("\n    ");
}

/** The literal has a NUL of its own. */
export const dataLiteralOf = (bytes: Buffer): string =>
  literalOf(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes);

/** Each argument and the result, as a leaf. A struct has none. */
export function leafOf({ shape, offset, label, name }: Field): Leaf {
  return { place: name, label, shape, offset, size: shape.size };
}
