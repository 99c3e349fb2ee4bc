import { splitOperands } from "../support/operands.js";
import type { Cursor } from "./cursor.js";
import { spell, type Token } from "./tokens.js";

export interface Attribute {
  /** Without its underscores and namespace. */
  name: string;
  /** As it would stand inside `__attribute__(( ))`. */
  text: string;
}

const CONVENTIONS =
  /^(ms_abi|sysv_abi|regparm|stdcall|fastcall|thiscall|vectorcall|regcall|pcs|preserve_most|preserve_all|aarch64_vector_pcs)$/;
const TYPE_CHANGES = /^(vector_size|ext_vector_type|neon_vector_type|mode|address_space)$/;

// attributes = ( "__attribute__" "((" list "))" | "[[" list "]]" | "__declspec" "(" list ")" )*
export function attributes(cursor: Cursor): Attribute[] {
  const found: Attribute[] = [];
  while (startsAttribute(cursor)) {
    const keyword = cursor.peek() === "[" ? "" : cursor.next().text;
    const inside = cursor.bracketed();
    found.push(...attributeList(keyword === "__declspec" ? inside : inside.slice(1, -1)));
  }
  return found;
}

export function startsAttribute(cursor: Cursor): boolean {
  const word = cursor.peek();
  return (
    word === "__attribute__" ||
    word === "__attribute" ||
    word === "__declspec" ||
    (word === "[" && cursor.peek(1) === "[")
  );
}

function attributeList(tokens: Token[]): Attribute[] {
  return splitOperands(spell(tokens)).map((item) => {
    const text = item.replace(/^\w+\s*::\s*/, "");
    return { name: /^\w*/.exec(text)![0].replace(/^__(.*)__$/, "$1"), text };
  });
}

export function conventionsIn(list: Attribute[]): string[] {
  return list.filter(({ name }) => CONVENTIONS.test(name)).map(({ text }) => text);
}

export function typeChangesIn(list: Attribute[]): string[] {
  return list.filter(({ name }) => TYPE_CHANGES.test(name)).map(({ text }) => `__attribute__((${text}))`);
}

export function hasAttribute(list: Attribute[], ...names: string[]): boolean {
  return list.some(({ name }) => names.includes(name));
}
