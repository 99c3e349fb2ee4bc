// Names what in a test file looks as if it ran or counted, and does not.
import { shortPath } from "../../support/files/paths.js";
import type { Warning } from "../../warnings/codes.js";
import type { TestCase } from "../model/suite.js";
import type { TestText } from "../plan/test-text.js";
import type { UnitNames } from "../unit/names.js";
import { FIXTURES, type NamesInUnit, type TestReading } from "./reading.js";

const LIKE_TEST = /^(test|spec|should)(?![a-z])|^Test|_tests?$/;
const LIKE_FIXTURE = /^(suite_?)?(set_?up|tear_?down)$|^(before|after)_?each$/i;
const WRITTEN_TEST = /^[ \t]*(?:module_)?test[ \t]*\(\s*(\w+)\s*\)\s*\{/gm;

export function uncalledFunctions(reading: TestReading, unit: NamesInUnit): Warning[] {
  const isCalled = (name: string): boolean =>
    reading.uses(name) ||
    (reading.fixtures as string[]).includes(name) ||
    unit.mocks.some(([mock]) => mock === name);
  return [...reading.own.values()].flatMap(({ name, definition }) => {
    const isFixture = LIKE_FIXTURE.test(name);
    if (!(isFixture || LIKE_TEST.test(name)) || !reading.isFunction(name) || isCalled(name)) return [];
    return {
      code: "uncalled-function",
      file: `${shortPath(definition!.file)}:${definition!.line}`,
      message: `${name} looks like a ${isFixture ? "fixture" : "test"}, but nothing calls it`,
      remedy: isFixture
        ? `the runner calls ${Object.keys(FIXTURES)
            .map((fixture) => `void ${fixture}(void)`)
            .join(" and ")}`
        : "write a test as test(name) { ... }",
    };
  });
}

export function unbuiltTests(file: string, text: TestText, cases: TestCase[]): Warning[] {
  const written = new Set([...text.own.matchAll(WRITTEN_TEST)].map(([, name]) => name!));
  const missing = [...written].filter((name) => !cases.some((test) => test.name === name));
  if (missing.length > 0) {
    const message = `the preprocessor leaves out ${missing.length > 1 ? "the tests" : "the test"} ${missing.join(", ")}`;
    return [
      {
        code: "left-out-test",
        file,
        message,
        remedy: 'check the #if, or call skip("reason") in the test so that reports show it',
      },
    ];
  }
  return cases.length > 0
    ? []
    : [{ code: "no-tests", file, message: "it has no test", remedy: "write one as test(name) { ... }" }];
}

/** As GoogleTest, CppUTest, Catch and doctest write one. */
export function foreignTests(file: string, text: TestText): Warning[] {
  const [, macro] = /^[ \t]*(TEST(?:_F|_P|_CASE)?)[ \t]*\(/m.exec(text.own) ?? [];
  if (!macro || new RegExp(`#\\s*define\\s+${macro}\\b`).test(text.code)) return [];
  const message = `its ${macro}(...) is another framework's, and is not run`;
  return [{ code: "not-run", file, message, remedy: "write a test as test(name) { ... }" }];
}

export function separateCopies(file: string, reading: TestReading, unit: UnitNames): Warning[] {
  return unit.headerStatics
    .filter((name) => reading.uses(name))
    .map((name) => ({
      code: "header-static",
      file,
      message: `a header defines ${name} as static, so the test has another ${name} than its unit`,
      remedy: "to share it, #include the unit's source in the test",
    }));
}

export function realPointers(file: string, reading: TestReading): Warning[] {
  return reading.passedAsReal.map((name) => ({
    code: "unreached-mock",
    file,
    message: `it passes the real ${name} to the unit, so calls through that pointer do not reach objmock.${name}`,
    remedy: "pass a function of the test's own, and record its calls there",
  }));
}
