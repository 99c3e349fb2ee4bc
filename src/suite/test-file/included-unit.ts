// A test that has `#include "unit.c"` is compiled as one file with its unit, so that its macros and
// statics apply to the unit as it means them to. The mocks need the unit's types, so a copy of the test
// includes them right after that line.
import path from "node:path";
import { lines, stringLiteral } from "../../mock/emit/c-text.js";
import { Refusal } from "../../support/errors.js";
import { makeFolder, readBytes, writeIfChanged } from "../../support/files/files.js";
import { isSameFile } from "../../support/files/paths.js";
import { parseFlags, valuesOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { Suite } from "../model/suite.js";
import { GENERATED_COPY, TestText } from "../plan/test-text.js";

export interface IncludedUnit {
  /** The test up to and with that line. The mocks are made from it. */
  start: string;
  /** The copy to compile. */
  whole: string;
  recipe: BuildRecipe;
}

/** The unit may have functions of these names. */
const OUR_MACROS = ["test", "module_test", "skip", "assert_near", "assert_near_rel"];

export function splitAtUnit(suite: Suite, text: TestText, recipe: BuildRecipe): IncludedUnit | undefined {
  const code = text.own.split("\n");
  const position = lineWithUnit(suite, text, recipe);
  const original = bytesOf(suite.test).split("\n");
  const atLine = (number: number): string => lineMarker(number, suite.test);

  const start = lines(
    GENERATED_COPY,
    atLine(1),
    original.slice(0, position),
    OUR_MACROS.map((name) =>
      lines(`#ifdef OBJMOCK_H\n#pragma push_macro("${name}")\n#undef ${name}\n#endif`),
    ),
    atLine(position + 1),
    code[position],
  );
  const depth = (pattern: RegExp): number =>
    code.slice(0, position).filter((line) => pattern.test(line)).length;
  const openConditions = depth(/^\s*#\s*if/) - depth(/^\s*#\s*endif/);
  const whole = lines(
    start,
    "#ifdef OBJMOCK_H",
    OUR_MACROS.map((name) => `#pragma pop_macro("${name}")`),
    "#endif",
    "#define OBJMOCK_HAS_UNIT",
    '#include "objmock_unit.h"',
    atLine(position + 1),
    // A comment may start on the include's line, and end on a later one.
    original[position]!.replace(/^.*?include\s*["<][^">]*[">]/, ""),
    original.slice(position + 1),
  );

  makeFolder(suite.folder);
  const write = (name: string, content: string): string => {
    writeIfChanged(path.join(suite.folder, name), Buffer.from(content, "latin1"));
    return path.join(suite.folder, name);
  };
  // The copies are in another folder than the test, and must find the same headers.
  const inCopy = ["-iquote", path.dirname(suite.test), "-DOBJMOCK_TEST_INCLUDES_UNIT"];
  const testFlags = [
    ...inCopy,
    ...recipe.unitFlags,
    ...recipe.testFlags.filter((flag) => /^-(I|Werror=implicit-f)/.test(flag)),
  ];
  return {
    start: write(
      "objmock_start.c",
      lines(start, Array<string>(Math.max(openConditions, 0)).fill("#endif"), ""),
    ),
    whole: write("objmock_whole.c", whole),
    recipe: {
      ...recipe,
      unitFlags: [...testFlags.filter((flag) => flag !== "--coverage" && !flag.startsWith("-Werror")), "-w"],
      testFlags,
      mockFlags: [...inCopy, ...recipe.mockFlags],
    },
  };
}

/** Counting from zero. */
export function lineWithUnit(suite: Suite, text: TestText, recipe: BuildRecipe): number {
  const position = text.own.split("\n").findIndex((line) => leadsToUnit(line, suite, recipe));
  if (position < 0) throw cannotFollow(suite);
  return position;
}

/** Latin-1 keeps every byte as it is. */
export function bytesOf(test: string): string {
  return readBytes(test)
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "");
}

export function lineMarker(number: number, file: string): string {
  return `#line ${number} ${Buffer.from(stringLiteral(file)).toString("latin1")}`;
}

export function cannotFollow({ test, unit }: Suite): Refusal {
  return new Refusal(
    `it includes ${unit} in a way that objmock cannot follow`,
    `write a plain #include "${path.basename(unit)}" in the test itself, or none: objmock.h gives the unit's statics`,
    test,
  );
}

function leadsToUnit(line: string, { test, unit }: Suite, { testFlags }: BuildRecipe): boolean {
  const name = /^\s*#\s*include\s*["<]([^">]+)/.exec(line)?.[1];
  const folders = valuesOf(parseFlags(testFlags), ...INCLUDE_FOLDERS);
  const file = name && TestText.find(name, test, folders);
  return Boolean(file && (isSameFile(file, unit) || new TestText(file, folders, unit).includes(unit)));
}
