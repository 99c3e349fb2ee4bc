// Mocks for the functions that a test names, as Nala and Narmock choose them.
import { unique } from "../collections.js";
import { Refusal } from "../errors.js";
import type { TranslationUnit } from "../header/preprocess.js";
import type { Mock, Prototype } from "./model.js";
import { prototypeOf, Prototypes } from "./prototypes.js";
import { whyUnmockable } from "./signature.js";

/** The first unit is the tests'. */
export function namedMocks(names: Iterable<string>, units: TranslationUnit[]): Mock[] {
  return unique(names)
    .sort()
    .map((name) => ({ ...mockablePrototype(name, units), aliases: [] }));
}

export function wrapFlags(mocks: Mock[]): string {
  return mocks.map(({ declaration }) => `-Wl,--wrap=${declaration.linkName}`).join(" ");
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
