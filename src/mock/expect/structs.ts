// The C that compares two structs member by member. Padding does not count.
import { type ArrayType, type CType, type Member, underlying } from "../../header/types.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { block, lines, stringLiteral } from "../emit/c-text.js";
import { isAtomic } from "../select/signature.js";
import { isInteger, isNumber, kindOf } from "./values.js";

export interface Struct {
  /** How to spell it: a type's name, or an expression of that type. */
  typeName: string;
  members: Member[];
}

/** "values" leaves pointers and unions out. */
type Depth = "values" | "all";

/** The way from a struct to one of its values. */
interface Path {
  /** Such as `corners[index0].x`. */
  text: string;
  /** How many loops over arrays it is in. */
  loops: number;
  depth: Depth;
}

/** Defines an `objmock_comparer` called `name`. */
export function memberComparer(name: string, { typeName, members }: Struct, depth: Depth = "values"): string {
  return lines(
    `OBJMOCK_HELPER void ${name}(const volatile void *left, const volatile void *right)`,
    block(
      `const volatile __typeof__(${typeName}) *actual = left, *expected = right;`,
      "(void)actual, (void)expected;",
      compareMembers(members, { text: "", loops: 0, depth }),
    ),
  );
}

export function structMembers(type: CType): Member[] | undefined {
  const found = underlying(type);
  if (found.kind !== "tagged" || found.definition.keyword !== "struct" || isAtomic(type)) return undefined;
  return found.definition.members;
}

export function structWithTag(tag: string, units: TranslationUnit[]): Struct | undefined {
  const members = units.map(({ scope }) => scope.tags.get(tag)?.members).find(Boolean);
  return members && { typeName: `struct ${tag}`, members };
}

export function structWithTypedef(name: string, units: TranslationUnit[]): Struct | undefined {
  const types = units.flatMap(({ scope }) => scope.typedefs.get(name) ?? []);
  const members = types.map(structMembers).find(Boolean);
  return members && { typeName: name, members };
}

function compareMembers(members: Member[], outer: Path): string[] {
  return members.flatMap(({ name, type, bits }) => {
    // The members of an anonymous struct count as those of the struct around it.
    if (!name) return compareMembers(comparedMembers(type, outer), outer);
    return compareValue(type, { ...outer, text: outer.text + name }, bits !== undefined);
  });
}

function comparedMembers(type: CType, { depth }: Path): Member[] {
  const found = underlying(type);
  if (found.kind !== "tagged") return [];
  return depth === "all" || found.definition.keyword === "struct" ? (found.definition.members ?? []) : [];
}

function compareValue(type: CType, path: Path, isBitField = false): string[] {
  const found = underlying(type);
  if (found.kind === "array") return compareArray(found, path);

  const { label, actual, expected } = operandsOf(path);
  const kind = kindOf(type);
  if (isInteger(type)) {
    const isSigned = Number(kind === "signed");
    const size = isBitField ? "sizeof(int)" : `sizeof ${actual}`;
    return [
      `objmock_same_integer(${label}, (long long)${actual}, (long long)${expected}, ${isSigned}, ${size});`,
    ];
  }
  if (kind === "real")
    return [`objmock_same_real(${label}, (long double)${actual}, (long double)${expected});`];
  if (found.kind === "pointer") {
    const addresses = [actual, expected].map((pointer) => `(void *)(__UINTPTR_TYPE__)${pointer}`);
    return path.depth === "all" ? [`objmock_same_address(${label}, ${addresses.join(", ")});`] : [];
  }
  // C gives no way to the members of an atomic struct.
  if (kind === "bytes" || isAtomic(type))
    return [`objmock_same_bytes(${label}, &${actual}, &${expected}, sizeof ${actual}, 0);`];
  return compareMembers(comparedMembers(type, path), { ...path, text: `${path.text}.` });
}

function compareArray({ element, length }: ArrayType, path: Path): string[] {
  const isFlexible = length === "" || length === "0";
  if (isFlexible) return [];
  const { label, actual, expected } = operandsOf(path);
  if (isNumber(element))
    return [`objmock_same_bytes(${label}, ${actual}, ${expected}, sizeof ${actual}, sizeof ${actual}[0]);`];

  const index = `index${path.loops}`;
  const body = compareValue(element, { ...path, text: `${path.text}[${index}]`, loops: path.loops + 1 });
  if (body.length === 0) return [];
  const count = `sizeof ${actual} / sizeof ${actual}[0]`;
  // C89 has no declarations in a `for`.
  return [block(`unsigned ${index};`, `for (${index} = 0; ${index} < ${count}; ${index}++) ${block(body)}`)];
}

/** `label` names the member in a complaint. */
function operandsOf({ text }: Path): { label: string; actual: string; expected: string } {
  return {
    label: stringLiteral(text.replace(/\[index\d+\]/g, "[]")),
    actual: `actual->${text}`,
    expected: `expected->${text}`,
  };
}
