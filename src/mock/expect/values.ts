// What kind of value a parameter or a member is, which decides how it is passed on and compared.
import { type CType, underlying } from "../../header/types.js";

/** record: a struct or a union. bytes: a number that no `long long` or `long double` holds, such as a vector. */
export type ValueKind = "signed" | "unsigned" | "real" | "pointer" | "record" | "bytes" | "opaque";

const REAL_NAME = /^(long )?(float|double)( long)?$/;
const INTEGER_NAME = /^((un)?signed|__signed\w*|char|short|int|long|_Bool|bool|\s)+$/;

export function kindOf(type: CType): ValueKind {
  const found = underlying(type);
  if (found.kind === "tagged") {
    if (found.definition.keyword === "enum") return "signed";
    return found.definition.isTransparent ? "pointer" : "record";
  }
  if (found.kind !== "basic") return "pointer";
  if (found.isOpaque) return "opaque";
  if (REAL_NAME.test(found.name)) return "real";
  if (!INTEGER_NAME.test(found.name)) return "bytes";
  return /unsigned|[bB]ool/.test(found.name) ? "unsigned" : "signed";
}

export function isInteger(type: CType): boolean {
  return ["signed", "unsigned"].includes(kindOf(type));
}

export function isNumber(type: CType): boolean {
  return ["signed", "unsigned", "real", "bytes"].includes(kindOf(type));
}

/** Only `char *` and `const char *`, spelled so. */
export function isString(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind === "basic" && type.target.name === "char";
}
