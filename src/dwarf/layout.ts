// Debug information gives each member's offset, but not the packing or the unnamed bit-fields that
// put it there. This finds a declaration with the same layout.
import { basic, type CType, type Member } from "../header/types.js";
import { alignUp } from "../support/collections.js";
import { AT, TAG } from "./constants.js";
import type { Entry } from "./entry.js";
import { memberOffset, shapeOfTypeOf } from "./shapes.js";

/** Offsets and sizes are in bits. */
interface Placed {
  entry: Entry;
  offset: number;
  size: number;
  typeSize: number;
  alignment: number;
}

const DEEPEST_TYPE = 64;

export function memberLayout(
  record: Entry,
  typeOf: (member: Entry) => CType,
): { members: Member[]; attributes: string[] } {
  const placed = placedMembers(record, 0);
  const isPacked = !hasNaturalLayout(record, placed);
  const members: Member[] = [];
  let end = 0;
  for (const { entry, offset, size } of placed) {
    if (isPacked) members.push(...padding(end, offset, members.length));
    const alignment = isPacked ? undefined : entry.number(AT.alignment);
    const attributes = alignment ? [`aligned(${alignment})`] : [];
    members.push({
      name: entry.name,
      type: typeOf(entry),
      bits: entry.number(AT.bitSize)?.toString(),
      attributes,
    });
    end = record.tag === TAG.unionType ? 0 : offset + size;
  }
  if (isPacked && end > 0)
    members.push(...padding(alignUp(end, 8), 8 * (record.number(AT.byteSize) ?? 0), members.length));
  const alignment = record.number(AT.alignment);
  return {
    members,
    attributes: [...(isPacked ? ["packed"] : []), ...(alignment ? [`aligned(${alignment})`] : [])],
  };
}

function placedMembers(record: Entry, depth: number): Placed[] {
  return record.childrenWith(TAG.member).map((entry) => {
    const typeSize = 8 * (shapeOfTypeOf(entry)?.size ?? 0);
    const size = entry.number(AT.bitSize) ?? typeSize;
    // Before DWARF 4 a bit-field's offset counts from the most significant bit of its storage.
    const fromTop = entry.number(AT.bitOffset);
    const storage = 8 * (entry.number(AT.byteSize) ?? 0) || typeSize;
    const within =
      fromTop === undefined
        ? 0
        : entry.unit.sections.littleEndian
          ? storage - (fromTop | 0) - size
          : fromTop | 0;
    const offset = entry.number(AT.dataBitOffset) ?? 8 * memberOffset(entry) + within;
    return { entry, offset, size, typeSize, alignment: alignmentOf(entry, depth + 1) };
  });
}

function hasNaturalLayout(record: Entry, placed: Placed[]): boolean {
  let end = 0;
  for (const { entry, offset, size, typeSize, alignment } of placed) {
    const fitsBitField = entry.has(AT.bitSize) && (end % alignment) + size <= typeSize;
    if (record.tag !== TAG.unionType && offset !== (fitsBitField ? end : alignUp(end, alignment)))
      return false;
    end = Math.max(end, offset + size);
  }
  const alignment = Math.max(
    8 * (record.number(AT.alignment) ?? 1),
    ...placed.map((member) => member.alignment),
  );
  return alignUp(end, alignment) === 8 * (record.number(AT.byteSize) ?? 0);
}

function alignmentOf(owner: Entry, depth: number): number {
  const { type } = owner;
  if (owner.has(AT.alignment)) return 8 * owner.number(AT.alignment)!;
  if (!type || depth > DEEPEST_TYPE) return 8;
  if (type.has(AT.alignment)) return alignmentOf(type, depth + 1);
  if (type.tag === TAG.structureType || type.tag === TAG.unionType) {
    const placed = placedMembers(type, depth);
    return hasNaturalLayout(type, placed) ? Math.max(8, ...placed.map(({ alignment }) => alignment)) : 8;
  }
  const isScalar =
    [TAG.baseType, TAG.pointerType, TAG.enumerationType].some((tag) => tag === type.tag) ||
    type.flag(AT.gnuVector);
  return isScalar ? 8 * (shapeOfTypeOf(owner)?.leaves[0]?.size || 1) : alignmentOf(type, depth + 1);
}

function padding(from: number, to: number, number: number): Member[] {
  const byte = basic("unsigned char");
  const bits = (count: number): Member[] =>
    count > 0 ? [{ name: undefined, type: byte, bits: String(count) }] : [];
  const firstByte = Math.min(alignUp(from, 8), to);
  const bytes = Math.floor((to - firstByte) / 8);
  const array: CType = { kind: "array", element: byte, length: String(bytes), qualifiers: [] };
  const whole = bytes > 0 ? [{ name: `objmock_padding_${number}`, type: array }] : [];
  return to <= from ? [] : [...bits(firstByte - from), ...whole, ...bits(to - firstByte - 8 * bytes)];
}
