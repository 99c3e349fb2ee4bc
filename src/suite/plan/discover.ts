// Finds the test files, and the unit that each one tests.
import fs from "node:fs";
import path from "node:path";
import { unique } from "../../collections.js";
import { Refusal } from "../../errors.js";
import { readBytes } from "../../files.js";

const TEST_FILE = /^(?:(.+)_test|test_(.+))\.c$/;
const SKIPPED_FOLDERS = /^(\.|node_modules$|build$|CMakeFiles$)/;
const NAMING = "name a test file foo_test.c or test_foo.c, after the foo.c that it tests";

export function findTestFiles(paths: string[], buildDir: string): string[] {
  const files = paths.flatMap((given) => {
    const stats = fs.statSync(given, { throwIfNoEntry: false });
    if (!stats) throw new Refusal("no such file or folder", "check the path", given);
    return stats.isDirectory()
      ? sourcesUnder(given, buildDir).filter((file) => TEST_FILE.test(path.basename(file)))
      : [given];
  });
  if (files.length === 0)
    throw new Refusal(
      "there is no test file in it",
      `${NAMING}; \`objmock init DIR\` writes an example`,
      paths.join(", "),
    );
  return unique(files.map(shortPath));
}

export function isNalaTest(test: string): boolean {
  return /^(?:\xef\xbb\xbf)?[ \t]*#\s*include\s*["<]nala\.h[">]/m.test(readBytes(test).toString("latin1"));
}

/** `foo` for `foo_test.c` and `test_foo.c`. */
export function suiteNameOf(test: string): string {
  const [, before, after] = TEST_FILE.exec(path.basename(test)) ?? [];
  return before ?? after ?? path.parse(test).name;
}

/** It looks in `sourceFolders`, beside the test, in the usual places near it, and then anywhere. */
export function findUnit(test: string, sourceFolders: string[], buildDir: string): string {
  // A Nala suite need not have a unit, and then stands for it.
  const isNala = isNalaTest(test);
  if (isNala && !TEST_FILE.test(path.basename(test))) return test;
  if (!TEST_FILE.test(path.basename(test)))
    throw new Refusal("its name does not say which unit it tests", `${NAMING}, or pass --unit`, test);
  const name = `${suiteNameOf(test)}.c`;
  const nearby = [".", "../src", "src", ".."].map((folder) => path.join(path.dirname(test), folder));
  const direct = [...sourceFolders, ...nearby]
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
  const searched = sourceFolders.length > 0 ? sourceFolders : ["."];
  const found = direct
    ? [direct]
    : searched
        .flatMap((folder) => sourcesUnder(folder, buildDir))
        .filter((file) => path.basename(file) === name);
  if (found.length === 1) return shortPath(found[0]!);
  if (isNala && found.length === 0) return test;
  const problem =
    found.length === 0 ? `its unit ${name} was not found` : `its unit could be any of ${found.join(", ")}`;
  throw new Refusal(problem, 'name the folder with --src DIR, or the file as "unit" in objmock.json', test);
}

/** Relative to the current folder if it is inside it, as messages and `__FILE__` should show it. */
export function shortPath(file: string): string {
  const relative = path.relative(".", file);
  return relative.startsWith("..") && path.isAbsolute(file) ? file : relative;
}

function sourcesUnder(folder: string, buildDir: string): string[] {
  if (!fs.existsSync(folder)) throw new Refusal("no such folder", "check the path", folder);
  const entries = fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith(".c") && !entry.name.startsWith(".") ? [file] : [];
    return SKIPPED_FOLDERS.test(entry.name) || path.resolve(file) === path.resolve(buildDir)
      ? []
      : sourcesUnder(file, buildDir);
  });
}
