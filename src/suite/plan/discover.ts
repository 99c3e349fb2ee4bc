// Finds the test files, and names those that look like one but cannot run.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { readBytes } from "../../support/files/files.js";
import { realPath, shortPath } from "../../support/files/paths.js";
import type { Warning } from "../../warnings/codes.js";
import type { Dialects } from "./dialects.js";
import { type FoundFile, isFolder, type ProjectFiles } from "./project-files.js";
import { GENERATED_COPY, TestText } from "./test-text.js";
import { isCppSource } from "../../toolchain/language.js";

const USUAL_NAME = /^(?:(.+)_test|test_(.+))\.(?:c|cc|cpp|cxx|C)$/;
/** Such as TestValve.c, valve-tests.c and valve.test.c. These count if they include one of our headers. */
const OTHER_NAME = /^(?:tests?[-_.]?(?!s\.c\w*$)(.+)|(.+?)[-_.]?tests?)\.(?:c|cc|cpp|cxx)$/i;
const MAY_BE_TEST = /test|spec|check/i;

export const NAMING = "name a test file foo_test.c or test_foo.c, after the foo.c that it tests";

export interface Discovery {
  tests: string[];
  /** Those of `tests` whose name or place is not the usual one. Without a unit they are named, and are no error. */
  unusual: Set<string>;
  warnings: Warning[];
}

export function findTestFiles(paths: string[], files: ProjectFiles, dialects: Dialects): Discovery {
  const missing = paths.find((given) => !fs.existsSync(given));
  if (missing !== undefined) throw new Refusal("no such file or folder", "check the path", missing);
  const isUsual = ({ file, isInBuildFolder, isBehindLink }: FoundFile): boolean =>
    USUAL_NAME.test(path.basename(file)) && !isInBuildFolder && !isBehindLink && isRunnable(file, dialects);

  const usual = paths.flatMap((given) =>
    isFolder(given) ? files.under(given).flatMap((found) => (isUsual(found) ? found.file : [])) : given,
  );
  const lookalikes = paths
    .flatMap((given) => files.under(given))
    .filter((found) => !isUsual(found) && looksLikeTest(found, dialects));
  // A file that a test includes runs as a part of that test.
  const included = lookalikes.length > 0 ? usual.flatMap((test) => new TestText(test).files) : [];
  const taken = new Set([...usual, ...included].map(realPath));
  const others = lookalikes.filter(({ file }) => !taken.has(realPath(file)));

  const unusual = others.filter((found) => !whyNotRun(found, dialects)).map(({ file }) => shortPath(file));
  const warnings = others.flatMap((found) => whyNotRun(found, dialects) ?? []);
  const tests = [
    ...new Map([...usual.map(shortPath), ...unusual].map((test) => [placeOf(test), test])).values(),
  ];
  return { tests, unusual: new Set(unusual), warnings };
}

/** `foo` for `foo_test.c` and `test_foo.c`. Nothing if the name is not that of a test. */
export function unitNameOf(test: string): string | undefined {
  const [, first, second] =
    USUAL_NAME.exec(path.basename(test)) ?? OTHER_NAME.exec(path.basename(test)) ?? [];
  return first ?? second;
}

export function suiteNameOf(test: string): string {
  const [, before, after] = USUAL_NAME.exec(path.basename(test)) ?? [];
  return before ?? after ?? path.parse(test).name;
}

/** Two links to one file, each beside another unit, are two suites. */
function placeOf(test: string): string {
  return path.join(realPath(path.dirname(test)), path.basename(test));
}

function looksLikeTest({ file, isInBuildFolder }: FoundFile, dialects: Dialects): boolean {
  if (!MAY_BE_TEST.test(file) || !fs.existsSync(file)) return false;
  if (!isInBuildFolder && /^(.+_test|test_.+)\.(cc|cpp|cxx|C)$/.test(path.basename(file))) return true;
  const text = readBytes(file).toString("latin1");
  return !text.includes(GENERATED_COPY) && dialects.definesTests(text);
}

/** Most tests in C++ are for other frameworks. */
function isRunnable(file: string, dialects: Dialects): boolean {
  return !isCppSource(file) || (fs.existsSync(file) && dialects.includesOwnHeader(file));
}

function whyNotRun({ file: found, isInBuildFolder }: FoundFile, dialects: Dialects): Warning | undefined {
  const file = shortPath(found);
  const notRun = (why: string, remedy: string): Warning => ({
    code: "not-run",
    file,
    message: `it looks like a test, but is not run: ${why}`,
    remedy,
  });
  if (!isRunnable(file, dialects))
    return notRun(
      "it is C++, and does not include objmock.h",
      "for another framework, build it as docs/frameworks.md shows",
    );
  if (isInBuildFolder)
    return notRun("folders called build are not searched", `name it: objmock test ${file}`);
  return unitNameOf(file) ? undefined : notRun("its name does not say which unit it tests", NAMING);
}
