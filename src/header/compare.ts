import { type CType, type Member, type TagDefinition, underlying } from "./types.js";

/** True only where two types certainly differ in what they hold. Names of typedefs and qualifiers do not count. */
export function typesDisagree(first: CType, second: CType, seen = new Set<TagDefinition>()): boolean {
  const [a, b] = [underlying(first), underlying(second)];
  const differ = (x: CType, y: CType): boolean => typesDisagree(x, y, seen);
  if (![a, b].every(isComparable)) return false;
  if (a.kind === "basic" && b.kind === "basic") return canonical(a.name) !== canonical(b.name);
  if (a.kind === "pointer" && b.kind === "pointer") return differ(a.target, b.target);
  if (a.kind === "array" && b.kind === "array") {
    return (
      differ(a.element, b.element) ||
      ([a, b].every(({ length }) => /^[1-9]\d*$/.test(length)) && a.length !== b.length)
    );
  }
  if (a.kind === "function" && b.kind === "function") {
    if (!a.hasPrototype || !b.hasPrototype) return differ(a.result, b.result);
    const parameterDiffers = a.parameters.some(
      ({ type }, index) => b.parameters[index] && differ(type, b.parameters[index].type),
    );
    return a.parameters.length !== b.parameters.length || differ(a.result, b.result) || parameterDiffers;
  }
  if (a.kind === "tagged" && b.kind === "tagged") {
    if (!a.definition.members || !b.definition.members || seen.has(a.definition)) return false;
    seen.add(a.definition);
    const [left, right] = [a.definition.members.filter(isData), b.definition.members.filter(isData)];
    return (
      left.length !== right.length || left.some((member, index) => differ(member.type, right[index]!.type))
    );
  }
  // An array or a function may be a parameter, and then is a pointer on the other side.
  return [a, b].some(({ kind }) => kind === "basic" || kind === "tagged");
}

function isComparable(type: CType): boolean {
  if (type.kind === "tagged") return type.definition.keyword !== "enum" && !type.definition.isTransparent;
  return type.kind !== "basic" || /^((un)?signed|char|short|int|long|float|double|void|\s)+$/.test(type.name);
}

/** `long unsigned int` is `unsigned long`. */
function canonical(name: string): string {
  return name
    .split(" ")
    .filter((word) => word !== "int" && word !== "signed")
    .sort()
    .join(" ");
}

function isData({ name, bits }: Member): boolean {
  return name === undefined ? bits === undefined : !name.startsWith("objmock_padding_");
}
