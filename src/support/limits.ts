// How large an input may be. Each is well above real use, and keeps a run within Node's memory.
// docs/limits.md lists them.
import { Refusal } from "./errors.js";

const MEGABYTE = 2 ** 20;

export const LIMITS = {
  fileBytes: 1024 * MEGABYTE,
  codeBytes: 32 * MEGABYTE,
  nameBytes: 256 * MEGABYTE,
  textBytes: 64 * MEGABYTE,
  lineBytes: MEGABYTE,
  statements: 4_000_000,
  expandedStatements: 1_000_000,
  /** The C standard asks for 63 levels. */
  nesting: 256,
  typeParts: 4096,
  members: 100_000,
} as const;

/** The others cost one C declaration, and not the file. */
type Limit = Exclude<keyof typeof LIMITS, "typeParts" | "members">;

/** `what` is the start of a sentence, such as "its code". */
export function checkLimit(limit: Limit, amount: number, what: string, file?: string): void {
  if (amount > LIMITS[limit]) throw pastLimit(limit, what, file);
}

export function pastLimit(limit: Limit, what: string, file?: string): Refusal {
  const unit = limit === "nesting" ? "levels of nesting" : "statements";
  const amount = limit.endsWith("Bytes") ? `${LIMITS[limit] / MEGABYTE} MB` : `${LIMITS[limit]} ${unit}`;
  return new Refusal(
    `${what} is past objmock's limit of ${amount}`,
    "check that it is the file you meant; if so, split it, or if it is assembly, rewrite its object instead",
    file,
  );
}
