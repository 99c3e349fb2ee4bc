// What kind of value a parameter is, and the C that compares two structs member by member.
import type { TranslationUnit } from "../../header/preprocess.js";
import { type CType, type Member, underlying } from "../../header/types.js";
import { block, lines, stringLiteral } from "../c-text.js";

export type ValueKind = "signed" | "unsigned" | "real" | "pointer" | "record" | "bytes" | "opaque";

export function kindOf(type: CType): ValueKind {
  const found = underlying(type);
  if (found.kind === "tagged")
    return found.definition.keyword === "enum"
      ? "signed"
      : found.definition.isTransparent
        ? "pointer"
        : "record";
  if (found.kind !== "basic") return "pointer";
  if (found.isOpaque) return "opaque";
  if (/^(long )?(float|double)( long)?$/.test(found.name)) return "real";
  if (!/^((un)?signed|__signed\w*|char|short|int|long|_Bool|bool|\s)+$/.test(found.name)) return "bytes";
  return /unsigned|[bB]ool/.test(found.name) ? "unsigned" : "signed";
}

export function isNumber(type: CType): boolean {
  return ["signed", "unsigned", "real", "bytes"].includes(kindOf(type));
}

/** Only `char *` and `const char *`, spelled so. */
export function isString(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind === "basic" && type.target.name === "char";
}

export function structMembers(type: CType): Member[] | undefined {
  const found = underlying(type);
  return found.kind === "tagged" && found.definition.keyword === "struct"
    ? found.definition.members
    : undefined;
}

export function findStruct(
  name: string,
  by: "tag" | "typedef",
  units: TranslationUnit[],
): { typeName: string; members: Member[] } | undefined {
  const membersIn = ({ scope }: TranslationUnit): Member[] | undefined =>
    by === "tag"
      ? scope.tags.get(name)?.members
      : scope.typedefs.has(name)
        ? structMembers(scope.typedefs.get(name)!)
        : undefined;
  const members = units.map(membersIn).find(Boolean);
  return members && { typeName: by === "tag" ? `struct ${name}` : name, members };
}

/** Padding, pointers and unions do not count. `typeName` is how to spell the struct. */
export function memberComparer(name: string, typeName: string, members: Member[]): string {
  return lines(
    `OBJMOCK_HELPER void ${name}(const volatile void *left, const volatile void *right)`,
    block(
      `const volatile __typeof__(${typeName}) *actual = left, *expected = right;`,
      "(void)actual, (void)expected;",
      comparisons(members, "", 0),
    ),
  );
}

function comparisons(members: Member[], prefix: string, depth: number): string[] {
  return members.flatMap(({ name, type, bits }) =>
    name
      ? comparison(type, prefix + name, depth, bits !== undefined)
      : comparisons(structMembers(type) ?? [], prefix, depth),
  );
}

function comparison(type: CType, path: string, depth: number, isBitField = false): string[] {
  const found = underlying(type);
  const label = stringLiteral(path.replace(/\[index\d+\]/g, "[]"));
  const [actual, expected] = [`actual->${path}`, `expected->${path}`];
  if (found.kind === "array") {
    if (found.length === "" || found.length === "0") return [];
    if (isNumber(found.element))
      return [`objmock_same_bytes(${label}, ${actual}, ${expected}, sizeof ${actual}, sizeof ${actual}[0]);`];
    const index = `index${depth}`;
    const inner = comparison(found.element, `${path}[${index}]`, depth + 1);
    return inner.length === 0
      ? []
      : [
          `for (unsigned ${index} = 0; ${index} < sizeof ${actual} / sizeof ${actual}[0]; ${index}++) ${block(inner)}`,
        ];
  }
  const kind = kindOf(type);
  if (kind === "real")
    return [`objmock_same_real(${label}, (long double)${actual}, (long double)${expected});`];
  if (kind === "bytes")
    return [`objmock_same_bytes(${label}, &${actual}, &${expected}, sizeof ${actual}, 0);`];
  if (kind !== "signed" && kind !== "unsigned")
    return comparisons(structMembers(type) ?? [], `${path}.`, depth);
  return [
    `objmock_same_integer(${label}, (long long)${actual}, (long long)${expected}, ${Number(kind === "signed")}, ${isBitField ? "sizeof(int)" : `sizeof ${actual}`});`,
  ];
}
