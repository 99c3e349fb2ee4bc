// How many items a pointer leads to. C seldom says, so this goes by names, and by what the unit does with the pointer.
import type { Token } from "../header/tokens.js";
import { type CType, underlying } from "../header/types.js";
import { kindOf } from "../mock/expect/values.js";
import type { Field } from "./shapes.js";

export interface Usage {
  /** The code reaches past the first item. */
  isList: boolean;
  /** C for the number of items, if that never changes. */
  count?: string | undefined;
}

const LENGTH_NAME =
  /(^|_)(size|sz|len|length|count|cnt|num|n|nbytes|bytes|nmemb|argc|cap|capacity|avail)(_|$)|[a-z](Size|Len|Length|Count)$|(buf|max)(len|size)$/;
const WHOLE_TEXT_NAME = /path|name|key|format|fmt/;
const PLURAL = /[^su]s$|array|list|table/;

/** Of a parameter that is declared as `type`, in its function's `body`. */
export function usageOfParameter(name: string | undefined, type: CType, body: Token[]): Usage {
  const found = underlying(type);
  const textAt = (place: number): string => body[place]?.text ?? "";
  const uses = body.flatMap(({ text }, place) => (text === name && !isMemberAt(body, place) ? place : []));
  const isList = found.kind === "array" || uses.some((place) => /^[[+]/.test(textAt(place + 1)));
  if (found.kind === "array" && !/^\*?$/.test(found.length))
    return { isList, count: found.length.replace(/\b(static|const|(__)?restrict)\b/g, "") || undefined };
  // As in `frame[0] << 8 | frame[1]`.
  const indexes = uses.map(
    (place) => /^\[(\d+)\]$/.exec([1, 2, 3].map((step) => textAt(place + step)).join(""))?.[1],
  );
  const highest = Math.max(...indexes.map((index) => Number(index ?? NaN)));
  return { isList, count: highest > 0 ? String(highest + 1) : undefined };
}

/** The names of the members that `code` indexes. */
export function indexedMembers(code: Token[]): Set<string> {
  return new Set(
    code.flatMap(({ text }, place) => (isMemberAt(code, place) && code[place + 1]?.text === "[" ? text : [])),
  );
}

function isMemberAt(code: Token[], place: number): boolean {
  const [second, first] = [code[place - 2]?.text, code[place - 1]?.text];
  return first === "." || first === "->" || (first === ">" && second === "-");
}

/** The fields whose product is the number of items. A neighbour that is named like a length is taken for one. */
export function lengthsOf(field: Field, all: Field[], isText: boolean): Field[] {
  const { shape, label, usage } = field;
  const pointer = underlying(shape.type);
  if (pointer.kind !== "pointer" || shape.kind !== "pointer" || shape.callee || field.name === "result")
    return [];
  if (isText && WHOLE_TEXT_NAME.test(label)) return [];
  // A pointer to a struct is far more often to just one.
  if (kindOf(pointer.target) === "record" && !usage.isList && !PLURAL.test(label)) return [];
  const isLength = (other: Field | undefined): other is Field =>
    other?.shape.kind === "integer" &&
    !other.bits &&
    other.name !== "result" &&
    LENGTH_NAME.test(other.label);
  const [beforeThat, before, next, second] = [-2, -1, 1, 2].map((step) => all[all.indexOf(field) + step]);
  // As in fread.
  if (isLength(next) && isLength(second) && next.label === "size" && /^(n|nmemb|count)$/.test(second.label))
    return [next, second];
  if (isLength(next)) return [next];
  const isTaken = beforeThat?.shape.kind === "pointer" && beforeThat.lengths.includes(before!);
  return isLength(before) && !isTaken ? [before] : [];
}
