// What the debug information tells about C++ classes and their member functions.
import { AT, TAG } from "./constants.js";
import type { Entry } from "./entry.js";

const CLASSES = new Set<number>([TAG.classType, TAG.structureType, TAG.unionType]);
const WRAPPERS = new Set<number>([TAG.typedef, TAG.constType, TAG.volatileType, TAG.arrayType]);
const ACCESS_PUBLIC = 1;

export function isClass(entry: Entry | undefined): boolean {
  return entry !== undefined && CLASSES.has(entry.tag);
}

/** The names of the namespaces and classes around it, the outermost first. */
export function scopeOf({ parent }: Entry): string[] {
  if (!parent || !(parent.tag === TAG.namespace || CLASSES.has(parent.tag))) return [];
  const { name } = parent.origin;
  return [...scopeOf(parent.origin), ...(name ? [name] : [])];
}

export function hasVirtualBase(type: Entry): boolean {
  return type.childrenWith(TAG.inheritance).some((base) => {
    const inner = classBehind(base.type);
    return base.flag(AT.virtuality) || (inner !== undefined && hasVirtualBase(inner));
  });
}

/** Older code forbids copies with a private copy constructor that nothing defines. That holds for what contains it too. */
export function hidesCopyConstructor(type: Entry): boolean {
  const isHiddenCopy = (member: Entry): boolean => {
    const parameters = member.childrenWith(TAG.formalParameter).filter((one) => !one.flag(AT.artificial));
    const taken = parameters.length === 1 ? parameters[0]!.type : undefined;
    const isCopy = taken?.tag === TAG.referenceType && classBehind(taken.type) === type;
    return isCopy && member.name === type.name?.replace(/<.*/, "") && !isPublic(member);
  };
  const parts = [...type.childrenWith(TAG.inheritance), ...type.childrenWith(TAG.member)]
    .filter((part) => !part.flag(AT.declaration))
    .flatMap((part) => classBehind(part.type) ?? []);
  return type.childrenWith(TAG.subprogram).some(isHiddenCopy) || parts.some(hidesCopyConstructor);
}

/** Without the attribute, a member has the default of its `class` or `struct`. */
export function isPublic(member: Entry): boolean {
  const access = member.number(AT.accessibility);
  return access === undefined ? member.parent?.tag !== TAG.classType : access === ACCESS_PUBLIC;
}

function classBehind(type: Entry | undefined): Entry | undefined {
  if (type && WRAPPERS.has(type.tag)) return classBehind(type.type);
  return isClass(type) ? type : undefined;
}
