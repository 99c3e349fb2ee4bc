// The types that a trace follows. `record` and `replay` both work these out from the unit's source, and the
// recorded program adds the sizes and offsets that only its compiler knows.
import { declare } from "../header/print.js";
import {
  type CType,
  type FunctionType,
  isVoid,
  type Member,
  type TagDefinition,
  underlying,
} from "../header/types.js";
import { kindOf } from "../mock/expect/values.js";
import { lengthsOf, type Usage } from "./lengths.js";

export interface Shape {
  id: number;
  /** `other` is a value that we can only copy, such as a vector. */
  kind: "integer" | "real" | "pointer" | "struct" | "array" | "other";
  type: CType;
  /** C for a value of this type, since the type itself may have no name. */
  example: string;
  size: number;
  isSigned: boolean;
  fields: Field[];
  /** What an array has, or what a pointer leads to if we know that. */
  inner?: Shape | undefined;
  /** For a pointer to a function. */
  callee?: FunctionType;
  enumerators: { name: string; value: bigint }[];
}

export interface Field {
  name: string;
  /** What the source calls it. An argument's `name` is that of its member in the struct of a call. */
  label: string;
  shape: Shape;
  offset: number;
  bits?: { first: number; count: number };
  /** For a pointer to several items, the fields whose product is their number. */
  lengths: Field[];
  usage: Usage;
}

export interface NamedMember extends Member {
  label?: string | undefined;
  usage?: Usage;
}

export const typeNameOf = ({ id }: Shape): string => `objmock_type_${id}`;

export class Shapes {
  readonly all: Shape[] = [];
  readonly byte: Shape;
  private readonly known = new Map<TagDefinition | string, Shape>();

  /** `isOpaque` tells the structs that belong to the C library, such as FILE. `indexed` names the members that are used as arrays. */
  constructor(
    private readonly isOpaque: (type: CType) => boolean,
    private readonly indexed: Set<string>,
  ) {
    this.byte = this.of({ kind: "basic", name: "unsigned char", qualifiers: [] }, "*(unsigned char *)0");
  }

  of(type: CType, example: string): Shape {
    const found = underlying(type);
    const key = found.kind === "tagged" ? found.definition : found.kind === "basic" ? found.name : undefined;
    const known = key && this.known.get(key);
    if (known) return known;
    const shape: Shape = {
      id: this.all.length,
      kind: kindOfShape(type),
      type,
      example,
      size: 0,
      isSigned: false,
      fields: [],
      enumerators: [],
    };
    this.all.push(shape);
    if (key) this.known.set(key, shape);

    const value = `(*(${typeNameOf(shape)} *)0)`;
    if (found.kind === "array") shape.inner = this.of(found.element, `${value}[0]`);
    if (found.kind === "pointer") this.follow(shape, found.target, `*${value}`);
    if (found.kind === "tagged") {
      shape.enumerators = (found.definition.enumerators ?? []).map((written) => ({
        name: written.split(/[\s=[]/)[0]!,
        value: 0n,
      }));
      shape.fields = membersOf(found.definition).map((member) => this.fieldOf(member, value));
      for (const field of shape.fields) field.lengths = lengthsOf(field, shape.fields, isText(field.shape));
    }
    return shape;
  }

  private follow(pointer: Shape, target: CType, example: string): void {
    const found = underlying(target);
    const isIncomplete =
      found.kind === "tagged"
        ? !found.definition.members && !found.definition.enumerators
        : found.kind === "array" && !/^\d+$/.test(found.length);
    if (found.kind === "function") pointer.callee = found;
    else if (!isVoid(found) && !isIncomplete && !this.isOpaque(target))
      pointer.inner = this.of(target, example);
  }

  private fieldOf({ name, label = name, type, bits, usage }: NamedMember, owner: string): Field {
    // The type of a bit-field cannot be asked for.
    const shape = this.of(type, bits === undefined ? `${owner}.${name}` : `*(${declare(type)} *)0`);
    return {
      name: name!,
      label: label!.replace(/^_+/, ""),
      shape,
      offset: 0,
      lengths: [],
      usage: usage ?? { isList: this.indexed.has(name!) },
      ...(bits !== undefined && { bits: { first: 0, count: 0 } }),
    };
  }
}

function kindOfShape(type: CType): Shape["kind"] {
  const found = underlying(type);
  if (found.kind === "array") return "array";
  const kinds = {
    signed: "integer",
    unsigned: "integer",
    real: "real",
    pointer: "pointer",
    record: "struct",
    bytes: "other",
    opaque: "other",
  } as const;
  const kind = kinds[kindOf(type)];
  return (kind === "pointer" && found.kind !== "pointer") || found.qualifiers.includes("_Atomic")
    ? "other"
    : kind;
}

/** Those of an unnamed member count as its owner's. Nothing tells which member of a union is in use, so all are, but for pointers. */
function membersOf({ members = [], keyword }: TagDefinition): NamedMember[] {
  const all = members.flatMap((member): Member[] => {
    const found = underlying(member.type);
    if (member.name) return found.kind === "array" && /^0?$/.test(found.length) ? [] : [member];
    return found.kind === "tagged" && member.bits === undefined ? membersOf(found.definition) : [];
  });
  return keyword === "union" && !all.every(({ type }) => kindOf(type) === "pointer")
    ? all.filter(({ type }) => underlying(type).kind !== "pointer")
    : keyword === "union"
      ? all.slice(0, 1)
      : all;
}

export function isCharacter({ type }: Shape): boolean {
  const found = underlying(type);
  return found.kind === "basic" && found.name === "char";
}

/** A pointer to `char`. */
export function isText({ kind, inner }: Shape): boolean {
  return kind === "pointer" && inner !== undefined && isCharacter(inner);
}

/** What a pointer is declared to point at, even if the trace does not follow it. */
export function targetOf(pointer: Shape): CType {
  return (underlying(pointer.type) as Extract<CType, { kind: "pointer" }>).target;
}

export function pointsAtConstant({ type }: Shape): boolean {
  const pointer = underlying(type);
  return pointer.kind === "pointer" && underlying(pointer.target).qualifiers.includes("const");
}

/** A number that the compiler knows, with the C that gives it. */
export interface Measure {
  expression: string;
  take(value: bigint): void;
}

/** In the order in which a trace has them. */
export function measuresOf(shapes: Shape[]): Measure[] {
  return shapes.flatMap((shape): Measure[] => {
    const type = typeNameOf(shape);
    const ofField = (field: Field): Measure[] => {
      const { name, bits } = field;
      if (!bits)
        return [
          {
            expression: `__builtin_offsetof(${type}, ${name})`,
            take: (value) => (field.offset = Number(value)),
          },
        ];
      const mask = `&(${type}){.${name} = -1}, sizeof(${type})`;
      return [
        { expression: `objmock_first_bit(${mask})`, take: (value) => (bits.first = Number(value)) },
        { expression: `objmock_count_bits(${mask})`, take: (value) => (bits.count = Number(value)) },
      ];
    };
    return [
      { expression: `sizeof(${type})`, take: (value) => (shape.size = Number(value)) },
      ...(shape.kind === "integer"
        ? [{ expression: `(${type})-1 < 0`, take: (value: bigint) => (shape.isSigned = value !== 0n) }]
        : []),
      ...shape.fields.flatMap(ofField),
      ...shape.enumerators.map((enumerator) => ({
        expression: enumerator.name,
        take: (value: bigint) => (enumerator.value = value),
      })),
    ];
  });
}
