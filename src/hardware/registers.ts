// Whether a file may touch registers, and in which of its functions the compiler does not say so.
import { ASM } from "../header/keywords.js";
import type { Source, SourceFunction } from "./source/source.js";

/** A plain volatile variable is no register. One that a pointer leads to may be, and so may a member. */
export function mayTouchRegisters(source: Source): boolean {
  return source.wordsLike(/^(__)?volatile(__)?$/).some((position) => {
    let next = position + 1;
    while (source.isWordAt(next)) next++;
    const isOfAssembly = [position - 1, position - 2].some((earlier) => ASM.test(source.textAt(earlier)));
    if (isOfAssembly) return false;
    // C++ has many more ways to name a type.
    if (source.unit.outline) return true;
    if (
      /^[*{)]$/.test(source.textAt(next)) ||
      /^(\(\*|\[\])$/.test(source.textAt(next) + source.textAt(next + 1))
    )
      return true;
    return (
      source.hasWordBetween("typedef", source.startOfStatement(position), position) ||
      isInStruct(source, position)
    );
  });
}

function isInStruct(source: Source, position: number): boolean {
  let open = position;
  while (open >= 0 && source.textAt(open) !== "{") open = Math.min(open, source.partnerOf(open)) - 1;
  if (open < 0) return false;
  const head = source.tokens.slice(source.startOfStatement(open), open).map(({ text }) => text);
  return (
    head.some((word) => word === "struct" || word === "union") &&
    !source.functions.some((found) => found.open === open)
  );
}

/**
 * gcc reports a volatile bit field, or a volatile member of a packed struct, as a plain access. So each function that
 * may name such a member tells the runtime to take its plain accesses for volatile ones.
 */
export function markBitFieldUsers(source: Source, functions: SourceFunction[]): void {
  const names = irregularMembers(source);
  const isMemberAt = (position: number): boolean =>
    names.has(source.textAt(position)) && /^[.>]$/.test(source.textAt(position - 1));
  for (const { open, close, declaration } of functions) {
    if (declaration.isConstant || !declaration.body.some((_, index) => isMemberAt(open + 1 + index)))
      continue;
    source.insertAfter(open, "objmock_uses_bit_fields(); {");
    source.insertBefore(close, "}");
  }
}

function irregularMembers(source: Source): Set<string> {
  const hasPackPragma = source.unit.directives.some(({ text }) => /^#\s*pragma\s+pack\b/.test(text));
  const names = new Set<string>();
  for (const keyword of source.wordsLike(/^(struct|union|class)$/)) {
    const open = source.find(["{", ";", ",", ")", "*", "="], keyword, source.tokens.length);
    if (source.textAt(open) !== "{" || source.functions.some((found) => found.open === open)) continue;
    const close = source.partnerOf(open);
    const whole = source.tokens.slice(keyword, source.find([";"], close, source.tokens.length));
    const isPacked = hasPackPragma || whole.some(({ text }) => /^(__)?packed(__)?$/.test(text));
    for (let position = open + 1; position < close; position++) {
      const next = source.textAt(position + 1);
      if (source.isWordAt(position) && (next === ":" || (isPacked && /^[;,[]$/.test(next))))
        names.add(source.textAt(position));
    }
  }
  return names;
}
