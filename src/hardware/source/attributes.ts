import { spell } from "../../header/tokens.js";
import type { Source } from "./source.js";

/**
 * Removes the project's attributes that match `pattern`, which sees them without their underscores. With `functions`,
 * it does so only in the declarations of those.
 */
export function removeAttributes(source: Source, pattern: RegExp, functions?: Set<string>): void {
  for (const keyword of source.wordsLike(/^__attribute(__)?$/)) {
    const end = source.partnerOf(keyword + 2);
    for (let start = keyword + 3; start < end;) {
      const comma = source.find([","], start, end);
      const text = spell(source.tokens.slice(start, comma)).replace(/^__(\w+)__/, "$1");
      if (pattern.test(text) && (!functions || declaresAny(source, keyword, functions)))
        source.remove(start, comma - 1);
      start = comma + 1;
    }
  }
}

function declaresAny(source: Source, position: number, functions: Set<string>): boolean {
  const start = source.startOfStatement(position);
  const end = source.find([";", "{"], start, source.tokens.length);
  return source.tokens
    .slice(start, end)
    .some(({ text }, index) => functions.has(text) && source.textAt(start + index + 1) === "(");
}
