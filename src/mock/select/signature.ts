// The types with which a mock takes, stores and returns values.
import { declare } from "../../header/print.js";
import {
  basic,
  type CType,
  type FunctionType,
  isVoid,
  pointerTo,
  qualified,
  spelledParts,
  underlying,
} from "../../header/types.js";
import type { Style } from "./model.js";

export interface Value {
  /** As it stands in the function's type. */
  declared: CType;
  /** As a parameter or result of the mock's API. */
  passed: CType;
  /** The same with _Atomic, if it has that. The mock itself keeps it, since it may change how the value is passed. */
  atomic?: CType;
  /** As a struct member that can be written to. */
  stored: CType;
  /** It cannot be assigned, or might not be. */
  needsByteCopy: boolean;
}

export interface Signature {
  /** The function's type, fit to stand outside its header. */
  type: FunctionType;
  parameters: Value[];
  result: Value | undefined;
  /** It may get more arguments than its parameters, so only assembly can pass a call on. */
  isOpenEnded: boolean;
}

export function signatureOf(original: FunctionType, { dropsConst }: Style = {}): Signature {
  const parameters = original.parameters.map(({ type }) =>
    dropsConst ? withoutLeadingConst(valueOf(type)) : valueOf(type),
  );
  const result = isVoid(original.result) ? undefined : valueOf(original.result);
  const type: FunctionType = {
    ...original,
    result: result?.declared ?? basic("void"),
    parameters: parameters.map(({ declared }) => ({ name: undefined, type: declared })),
    // `f(...)` is C23. `f()` says the same in every earlier standard.
    variadic: original.variadic && parameters.length > 0,
    hasPrototype: original.hasPrototype && !(original.variadic && parameters.length === 0),
  };
  return { type, parameters, result, isOpenEnded: original.variadic || !original.hasPrototype };
}

export function whyUnmockable({ result, parameters }: FunctionType): string | undefined {
  for (const type of [result, ...parameters.map((parameter) => parameter.type)]) {
    const found = underlying(type);
    if (found.kind === "tagged" && !found.definition.members && !found.definition.enumerators) {
      return `it passes ${declare(found)} by value, which is never defined`;
    }
  }
  return undefined;
}

function valueOf(written: CType): Value {
  const value = valueAsWritten(written);
  if (!isAtomic(value.passed)) return value;
  const bare = withoutQualifiers(value.passed, () => true);
  const passed = isNameable(bare) ? bare : basic(`OBJMOCK_PASSED(${declare(value.passed)})`);
  return { ...value, passed, stored: passed, atomic: value.passed };
}

export function isAtomic(type: CType): boolean {
  return underlying(type).qualifiers.includes("_Atomic");
}

function isNameable(type: CType): boolean {
  return !spelledParts(type).some(
    (part) => part.kind === "tagged" && !part.definition.tag && !part.definition.alias,
  );
}

function valueAsWritten(written: CType): Value {
  const found = underlying(written);
  const firstMember =
    found.kind === "tagged" && found.definition.isTransparent ? found.definition.members?.[0] : undefined;
  if (firstMember) return valueOf(firstMember.type);

  const plain =
    found.kind === "function"
      ? pointerTo(written)
      : found.kind === "array"
        ? decayed(written)
        : unqualified(written);
  if ((found.kind === "basic" && found.isOpaque) || (!isNameable(plain) && written.kind === "typedef")) {
    const stored = basic(`OBJMOCK_PASSED(${declare(written)})`);
    return { declared: written, passed: written, stored, needsByteCopy: found.kind === "tagged" };
  }

  const declared = withoutVariableLength(plain);
  // An array of arrays of unknown length has no type outside a prototype.
  const passed = hasVariableLength(declared)
    ? pointerTo(qualified(basic("void"), innermost(declared).qualifiers))
    : declared;
  const isRecord = found.kind === "tagged" && found.definition.keyword !== "enum";
  return { declared, passed, stored: passed, needsByteCopy: isRecord };
}

function withoutLeadingConst(value: Value): Value {
  const drop = (type: CType): CType =>
    type.kind === "pointer"
      ? { ...type, target: drop(type.target) }
      : { ...type, qualifiers: type.qualifiers.filter((q) => q !== "const") };
  return value.stored.kind === "pointer"
    ? { ...value, stored: drop(value.stored), needsByteCopy: true }
    : value;
}

function decayed(array: CType): CType {
  const found = underlying(array);
  return found.kind === "array" ? pointerTo(found.element) : array;
}

/** _Atomic is part of a function's type, so it stays. */
function unqualified(type: CType): CType {
  return withoutQualifiers(type, (qualifier) => qualifier !== "_Atomic");
}

/** Looks behind typedefs only as far as it must. */
function withoutQualifiers(type: CType, isDropped: (qualifier: string) => boolean): CType {
  if (type.kind === "typedef" && underlying(type.target).qualifiers.some(isDropped))
    return withoutQualifiers(qualified(type.target, type.qualifiers), isDropped);
  return { ...type, qualifiers: type.qualifiers.filter((qualifier) => !isDropped(qualifier)) };
}

/** `float (*)[n]` is compatible with `float (*)[]`, which can be a struct member. */
function withoutVariableLength(type: CType): CType {
  if (type.kind !== "pointer") return type;
  const { target } = type;
  return {
    ...type,
    target:
      target.kind === "array" && target.length === "*"
        ? { ...target, length: "" }
        : withoutVariableLength(target),
  };
}

function hasVariableLength(type: CType): boolean {
  if (type.kind === "pointer") return hasVariableLength(type.target);
  return type.kind === "array" && (type.length === "*" || hasVariableLength(type.element));
}

function innermost(type: CType): CType {
  return type.kind === "pointer"
    ? innermost(type.target)
    : type.kind === "array"
      ? innermost(type.element)
      : type;
}
