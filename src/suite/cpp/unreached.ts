// The calls that a test may expect a C++ mock to get, and that it does not get.
import { functionsAmong, pathOf } from "../../mock/cpp/functions.js";
import type { Warning } from "../../warnings/codes.js";
import type { WrappedFunction } from "../../wrap/wrap-file.js";
import { type Additions, type CppJob } from "./job.js";
import type { CppUnit } from "./unit.js";

/** A virtual call reaches a mock only by way of a virtual table that we have rewritten. */
export function unreachedMocks(
  { suite, others }: CppJob,
  unit: CppUnit,
  { mocks }: Additions,
  wrapped: WrappedFunction[],
): Warning[] {
  const virtuals = new Set(unit.classes.flatMap((found) => found.virtuals));
  const reached = new Set([
    ...wrapped.flatMap(({ name, pointers }) => (pointers > 0 ? name : [])),
    ...others.flatMap(({ defined }) => defined),
  ]);
  const called = new Set(wrapped.flatMap(({ name, calls }) => (calls > 0 ? name : [])));
  return mocks
    .filter(({ symbol, hasControl }) => hasControl && virtuals.has(symbol) && !reached.has(symbol))
    .filter(({ symbol, isLacking }) => !(isLacking && called.has(symbol)))
    .map(({ shown }) => ({
      code: "unreached-mock",
      file: suite.test,
      message: `no virtual call reaches the mock of ${shown}: it is pure, or its objects come from a library`,
      remedy: "name the mock of the class that overrides it, and give that class's source after `--`",
    }));
}

/** `used` are the symbols that the code under test refers to. Some of that code exists only for the test. */
export function namesakesWithoutMock(
  { suite }: CppJob,
  unit: CppUnit,
  additions: Additions,
  used: string[],
): Warning[] {
  const named = additions.mocks.filter(({ hasControl }) => hasControl);
  const paths = new Set(named.map((mock) => pathOf(mock).join(".")));
  const known = new Set([...named, ...unit.functions].flatMap(({ symbols }) => symbols));
  return functionsAmong(paths.size > 0 ? used.filter((symbol) => !known.has(symbol)) : [], unit.words)
    .filter((found) => paths.has(pathOf(found).join(".")))
    .map((found) => ({
      code: "unreached-mock",
      file: suite.test,
      message: `the calls of ${found.shown} do not reach objmock.${pathOf(found).join(".")}, which is another overload's`,
      remedy: "write each use of that mock with .as<TYPE>(), which gives every overload a mock",
    }));
}
