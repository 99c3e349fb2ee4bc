// Mocks for the functions that a test names, as Nala and Narmock choose them.
import { Refusal } from "../errors.js";
import type { TranslationUnit } from "../header/preprocess.js";
import type { Mock } from "./model.js";
import { prototypeOf, Prototypes } from "./prototypes.js";
import { whyUnmockable } from "./signature.js";

export function namedMocks(names: Iterable<string>, units: TranslationUnit[]): Mock[] {
  return [...new Set(names)].sort().map((name) => {
    const [prototype] = units.flatMap(
      (unit) => (unit.declarations.has(name) && prototypeOf(unit.declarations.get(name)!, unit)) || [],
    );
    const file = units[0]!.tokens.find(({ text }) => text === name || text.startsWith(`${name}_mock`))?.file;
    if (!prototype) {
      new Prototypes(units, []).refuseIfUnreadable(name);
      throw new Refusal(
        `the mocked function ${name} is not declared`,
        "include the header that declares it in the test",
        file,
      );
    }
    const reason = whyUnmockable(prototype.type);
    if (reason)
      throw new Refusal(
        `${name} cannot be mocked: ${reason}`,
        "include the header that defines that type in the test",
        file,
      );
    return { ...prototype, aliases: [] };
  });
}

export function wrapFlags(mocks: Mock[]): string {
  return mocks.map(({ declaration }) => `-Wl,--wrap=${declaration.linkName}`).join(" ");
}
