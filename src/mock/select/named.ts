// Mocks for the functions that a test names, for dialects that have no unit to go by.
import { unique } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Warning } from "../../warnings/codes.js";
import type { Mock, Prototype } from "./model.js";
import { prototypeOf, Prototypes } from "./prototypes.js";
import { whyUnmockable } from "./signature.js";

/** The first unit is the tests'. */
export function namedMocks(names: Iterable<string>, units: TranslationUnit[]): Mock[] {
  return unique(names)
    .sort()
    .map((name) => ({ ...mockablePrototype(name, units), aliases: [] }));
}

/** The structs that a C file defines, and no header. A test that does so cannot get them from the mocks' header too. */
export function structsOfSources({
  statements,
  tokens,
  main,
}: TranslationUnit): { tag: string; file: string }[] {
  return statements.flatMap(({ start, defines }) => {
    const { inclusion, file } = tokens[start]!;
    if (inclusion !== main && !inclusion.path.endsWith(".c")) return [];
    return defines.flatMap((name) => /^struct (.+)/.exec(name)?.[1] ?? []).map((tag) => ({ tag, file }));
  });
}

export function linkNamesOf(mocks: Mock[]): string[] {
  return mocks.map(({ declaration }) => declaration.linkName);
}

export function wrapFlags(linkNames: string[]): string {
  return linkNames.map((name) => `-Wl,--wrap=${name}`).join(" ");
}

/** `ld --wrap` redirects only the calls of global functions. */
export function unreachedWarnings(mocks: Mock[]): Warning[] {
  return mocks
    .filter(({ declaration }) => declaration.isStatic)
    .map(({ declaration: { name, file } }) => ({
      code: "static-mock",
      file,
      message: `${name} is static, so its calls do not reach its mock`,
      remedy: "make it global, or test it with `objmock test` and objmock.h, which mock statics too",
    }));
}

function mockablePrototype(name: string, units: TranslationUnit[]): Prototype {
  const prototype = units.map((unit) => prototypeIn(unit, name)).find(Boolean);
  if (!prototype) {
    new Prototypes(units, []).refuseIfUnreadable(name);
    throw new Refusal(
      `the mocked function ${name} is not declared`,
      "include the header that declares it in the test",
      fileThatNames(name, units[0]!),
    );
  }
  const reason = whyUnmockable(prototype.type);
  if (reason)
    throw new Refusal(
      `${name} cannot be mocked: ${reason}`,
      "include the header that defines that type in the test",
      fileThatNames(name, units[0]!),
    );
  return prototype;
}

function prototypeIn(unit: TranslationUnit, name: string): Prototype | undefined {
  const declaration = unit.declarations.get(name);
  return declaration && prototypeOf(declaration, unit);
}

function fileThatNames(name: string, { tokens }: TranslationUnit): string | undefined {
  return tokens.find(({ text }) => text === name || text.startsWith(`${name}_mock`))?.file;
}
