// Types, reduced to what decides the registers that carry them.
import type { ValueShape } from "../../arch/common/architecture.js";
import { AT, ENCODING, TAG } from "./constants.js";
import type { Entry } from "./entry.js";

type Leaf = ValueShape["leaves"][number];

const ALIASES = new Set<number>([
  TAG.typedef,
  TAG.constType,
  TAG.volatileType,
  TAG.restrictType,
  TAG.atomicType,
]);
const POINTERS = new Set<number>([TAG.pointerType, TAG.referenceType, TAG.rvalueReferenceType]);
const RECORDS = new Set<number>([TAG.structureType, TAG.unionType, TAG.classType]);
/** No convention returns more than this in registers. */
const LARGEST_IN_REGISTERS = 64;
const DEEPEST_TYPE = 64;

export const VOID: ValueShape = { size: 0, composite: false, leaves: [] };

/** The shape of `owner`'s type, or nothing if the debug information does not tell. */
export function shapeOfTypeOf(owner: Entry, depth = 0): ValueShape | undefined {
  if (!owner.has(AT.type)) return VOID;
  const { type } = owner;
  if (!type || depth > DEEPEST_TYPE) return undefined;
  if (ALIASES.has(type.tag)) return shapeOfTypeOf(type, depth + 1);
  if (type.tag === TAG.arrayType) return arrayShape(type, depth + 1);

  const size = type.number(AT.byteSize) ?? (POINTERS.has(type.tag) ? type.unit.addressSize : undefined);
  if (size === undefined) return undefined;
  if (RECORDS.has(type.tag)) return recordShape(type, size, depth + 1);

  const encoding = type.tag === TAG.baseType ? type.number(AT.encoding) : undefined;
  const floatKind = (bytes: number): Leaf["kind"] =>
    bytes > 8 && /long double|64x|float80/i.test(type.name ?? "") ? "extended-float" : "float";
  if (encoding === ENCODING.complexFloat) {
    const half = size / 2;
    return {
      size,
      composite: true,
      leaves: [0, half].map((offset) => ({ offset, size: half, kind: floatKind(half) })),
    };
  }
  const isFloat = encoding === ENCODING.float || /^_Decimal/.test(type.name ?? "");
  return {
    size,
    composite: false,
    leaves: [{ offset: 0, size, kind: isFloat ? floatKind(size) : "integer" }],
  };
}

export function isPointer({ type }: Entry, depth = 0): boolean {
  if (!type || depth > DEEPEST_TYPE) return false;
  return ALIASES.has(type.tag) ? isPointer(type, depth + 1) : POINTERS.has(type.tag);
}

function arrayShape(type: Entry, depth: number): ValueShape | undefined {
  const element = shapeOfTypeOf(type, depth);
  if (!element) return undefined;
  const count = type
    .childrenWith(TAG.subrangeType)
    .reduce((product, range) => product * (lengthOf(range) ?? 0), 1);
  const size = type.number(AT.byteSize) ?? count * element.size;
  if (type.flag(AT.gnuVector))
    return { size, composite: false, leaves: [{ offset: 0, size, kind: "vector" }] };
  const listed = size > 0 && size <= LARGEST_IN_REGISTERS ? Math.min(count, size) : 0;
  const leaves = Array.from({ length: listed }, (_, index) => shifted(element.leaves, index * element.size));
  return { size, composite: true, leaves: leaves.flat() };
}

export function lengthOf(range: Entry): number | undefined {
  const last = range.number(AT.upperBound);
  return range.number(AT.count) ?? (last === undefined ? undefined : last + 1);
}

function recordShape(type: Entry, size: number, depth: number): ValueShape | undefined {
  const leaves: Leaf[] = [];
  const members =
    size > LARGEST_IN_REGISTERS
      ? []
      : [...type.childrenWith(TAG.inheritance), ...type.childrenWith(TAG.member)];
  for (const member of members.filter((candidate) => !candidate.flag(AT.declaration))) {
    const shape = shapeOfTypeOf(member, depth);
    const bitOffset = member.number(AT.dataBitOffset);
    if (!shape) return undefined;
    if (bitOffset === undefined) leaves.push(...shifted(shape.leaves, memberOffset(member)));
    else leaves.push({ offset: Math.floor(bitOffset / 8), size: 1, kind: "integer" });
  }
  return { size, composite: true, leaves };
}

/** DWARF 2 writes the offset as an expression: DW_OP_plus_uconst, then the number. */
export function memberOffset(member: Entry): number {
  const raw = member.values.get(AT.dataMemberLocation)?.raw ?? 0;
  if (!(raw instanceof Uint8Array)) return Number(raw);
  return raw.subarray(1).reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
}

function shifted(leaves: Leaf[], by: number): Leaf[] {
  return leaves.map((leaf) => ({ ...leaf, offset: leaf.offset + by }));
}
