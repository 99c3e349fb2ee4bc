// Which tests the user's filters choose, and which of the user's choices match nothing.
import type { Warning } from "../../warnings/codes.js";
import { type BuiltSuite, type Chosen, fullName } from "../model/suite.js";
import type { Plan } from "./plan.js";

/** The globs for real functions, and the filters, that match nothing. One filter alone ends in "no test ran". */
export function idleChoices(
  { expectedReal }: Plan,
  built: BuiltSuite[],
  all: Chosen[],
  filters: string[] = [],
): Warning[] {
  const globs = expectedReal.filter((glob) => !built.some(({ usedReal }) => usedReal.includes(glob)));
  const texts = filters.filter((text) => filters.length > 1 && !all.some((chosen) => matches(chosen, text)));
  return [
    ...globs.map((glob) => ({
      code: "no-effect" as const,
      file: "objmock",
      message: `${glob} is to stay real, but no unit has a mock that it matches`,
      remedy: 'check its spelling, in --real or under "real" in objmock.json',
    })),
    ...texts.map((text) => ({
      code: "no-effect" as const,
      file: "objmock",
      message: `--filter ${text} matches no test`,
      remedy: "--list prints the names",
    })),
  ];
}

export function matches({ suite, test }: Chosen, text: string): boolean {
  return [fullName(suite, test), test.name].some((name) => `^${name}$`.includes(text));
}
