// C types, as declarations wrote them: typedef names and qualifiers are kept, so that a mock can
// repeat a prototype faithfully. Headers and debug information both produce these.

export type CType = BasicType | TypedefType | TaggedType | PointerType | ArrayType | FunctionType;

interface Qualified {
  /** const, volatile, __restrict, _Atomic, or an address space. */
  qualifiers: string[];
}

export interface BasicType extends Qualified {
  kind: "basic";
  /** Such as `unsigned long`, with any attribute that changes the type. */
  name: string;
  /** Only the compiler knows what it is: `typeof` of an expression, or `__builtin_va_list`. */
  isOpaque?: boolean;
}

export interface TypedefType extends Qualified {
  kind: "typedef";
  name: string;
  target: CType;
}

export interface TaggedType extends Qualified {
  kind: "tagged";
  definition: TagDefinition;
}

export interface TagDefinition {
  keyword: "struct" | "union" | "enum";
  tag: string | undefined;
  /** Both are absent while the type is incomplete. */
  members?: Member[];
  enumerators?: string[];
  /** A typedef that we made, so that a type with no tag can be named. */
  alias?: string;
  /** A union whose first member stands for it in calls. */
  isTransparent?: boolean;
  /** Only debug information gives these. A header's types are included or copied, never printed. */
  size?: number | undefined;
  attributes?: string[];
}

export interface Member {
  name: string | undefined;
  type: CType;
  bits?: string | undefined;
  attributes?: string[];
}

export interface PointerType extends Qualified {
  kind: "pointer";
  target: CType;
}

export interface ArrayType extends Qualified {
  kind: "array";
  element: CType;
  /** The expression between the brackets, empty if there is none, or `*` if it is known only at run time. */
  length: string;
}

export interface FunctionType extends Qualified {
  kind: "function";
  result: CType;
  parameters: Parameter[];
  variadic: boolean;
  /** False for `int f()`, which says nothing of its parameters. */
  hasPrototype: boolean;
  /** Attributes that choose a calling convention, such as `ms_abi`. */
  conventions: string[];
}

export interface Parameter {
  name: string | undefined;
  type: CType;
}

export interface Position {
  file: string;
  line: number;
}

export interface Declaration extends Position {
  name: string;
  /** The name of its symbol, which an assembler label can change. */
  linkName: string;
  type: CType;
  isStatic: boolean;
  isDefined: boolean;
  isInline: boolean;
  neverReturns: boolean;
}

export function basic(name: string): BasicType {
  return { kind: "basic", name, qualifiers: [] };
}

export function pointerTo(target: CType): PointerType {
  return { kind: "pointer", target, qualifiers: [] };
}

export function functionType(result: CType, parameters: Parameter[]): FunctionType {
  return {
    kind: "function",
    result,
    parameters,
    variadic: false,
    hasPrototype: true,
    conventions: [],
    qualifiers: [],
  };
}

/** Qualifying an array qualifies its elements. */
export function qualified(type: CType, qualifiers: string[]): CType {
  if (qualifiers.length === 0 || type.kind === "function") return type;
  if (type.kind === "array") return { ...type, element: qualified(type.element, qualifiers) };
  return { ...type, qualifiers: [...new Set([...type.qualifiers, ...qualifiers])] };
}

/** The type behind any typedefs. */
export function underlying(type: CType): Exclude<CType, TypedefType> {
  return type.kind === "typedef" ? underlying(qualified(type.target, type.qualifiers)) : type;
}

export function isVoid(type: CType): boolean {
  const found = underlying(type);
  return found.kind === "basic" && found.name === "void";
}

export function functionTypeOf({ type }: Pick<Declaration, "type">): FunctionType | undefined {
  const found = underlying(type);
  return found.kind === "function" ? found : undefined;
}

/** The type and those that it is derived from, as far as its spelling goes: not behind typedefs or tags. */
export function spelledParts(type: CType): CType[] {
  switch (type.kind) {
    case "pointer":
      return [type, ...spelledParts(type.target)];
    case "array":
      return [type, ...spelledParts(type.element)];
    case "function":
      return [
        type,
        ...[type.result, ...type.parameters.map((parameter) => parameter.type)].flatMap(spelledParts),
      ];
    default:
      return [type];
  }
}
