// A function that is forced inline has no calls that could reach a mock. It is compiled as a plain function if the
// test names its mock, and otherwise stays as it is and has none.
import { hasAttribute } from "../../header/attributes.js";
import { macrosAtEnd } from "../../mock/prelude/macros.js";
import { unique } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";

/** Each name that a test may use, with the function that it means. */
export type ForcedInlines = [name: string, meant: string][];

export function forcedInlinesIn(unit: TranslationUnit, isProjects: (file: string) => boolean): ForcedInlines {
  const forced = [...unit.declarations.values()].filter(
    ({ attributes, definition }) =>
      definition && hasAttribute(attributes, "always_inline") && isProjects(definition.file),
  );
  const names = new Set(forced.map(({ name }) => name));
  if (names.size === 0) return [];
  // As in `#define NVIC_EnableIRQ __NVIC_EnableIRQ`.
  const aliases = [...macrosAtEnd(unit)].flatMap(([macro, text]): ForcedInlines => {
    const meant = /^#\s*define\s+\S+\s+(\w+)$/.exec(text)?.[1] ?? "";
    return names.has(meant) && !text.includes("(") ? [[macro, meant]] : [];
  });
  return [...[...names].map((name): ForcedInlines[0] => [name, name]), ...aliases];
}

export function inlinesNamed(inlines: ForcedInlines, named: string[]): string[] {
  return unique(inlines.flatMap(([name, meant]) => (named.includes(name) ? meant : [])));
}
