// Finds the unit that a test file tests.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { isSameFile, realPath, shortPath } from "../../support/files/paths.js";
import type { Warning } from "../../warnings/codes.js";
import type { Dialect } from "../model/suite.js";
import { NAMING, unitNameOf } from "./discover.js";
import type { ProjectFiles } from "./project-files.js";
import { TestText } from "./test-text.js";
import { unique } from "../../support/collections.js";
import { CPP_EXTENSIONS, HEADER_EXTENSIONS, isCppSource } from "../../toolchain/language.js";

const NEARBY = [".", "../src", "src", ".."];
const HEADER_FOLDERS = ["include", "inc", "../include", "../inc"];
const REMEDY = 'name the folder with --src DIR, or the file as "unit" in objmock.json';

/**
 * It looks in `sourceFolders`, beside the test, in the usual places near it, and then anywhere.
 * `warn` is told if another file was as likely.
 */
export function findUnit(
  test: string,
  { needsUnit }: Dialect,
  sourceFolders: string[],
  files: ProjectFiles,
  warn: (warning: Warning) => void,
): string {
  const stem = unitNameOf(test);
  if (stem === undefined && !needsUnit) return test;
  if (stem === undefined)
    throw new Refusal("its name does not say which unit it tests", `${NAMING}, or pass --unit`, test);

  // A test in C++ may have a unit in either language.
  const extensions = isCppSource(test) ? unique([path.extname(test), ...CPP_EXTENSIONS, ".c"]) : [".c"];
  const names = extensions.map((extension) => stem + extension);
  const inFolders = (folders: string[]): string[] =>
    distinct(folders.flatMap((folder) => names.map((name) => path.join(folder, name))).filter(fs.existsSync));
  const named = inFolders(sourceFolders);
  const nearby = inFolders(NEARBY.map((folder) => path.join(path.dirname(test), folder)));
  const anywhere = namesakes(names, sourceFolders.length > 0 ? sourceFolders : ["."], files);
  const candidates = distinct([...named, ...nearby, ...anywhere]);
  const included =
    candidates.length > 1 ? candidates.filter((file) => new TestText(test).includes(file)) : [];

  if (candidates.length === 0 && isCppSource(test)) {
    const folders = [
      ...sourceFolders,
      ...[...NEARBY, ...HEADER_FOLDERS].map((folder) => path.join(path.dirname(test), folder)),
    ];
    const header = folders
      .flatMap((folder) => HEADER_EXTENSIONS.map((type) => path.join(folder, stem + type)))
      .find(fs.existsSync);
    if (header) return header;
  }

  const unit = included[0] ?? mirroring(test, named) ?? named[0] ?? nearby[0] ?? mirroring(test, anywhere);
  if (!unit && !needsUnit && candidates.length === 0) return test;
  if (!unit) {
    const problem =
      candidates.length === 0 ? `${names[0]} was not found` : `could be any of ${candidates.join(", ")}`;
    throw new Refusal(`its unit ${problem}`, REMEDY, test);
  }

  // Among the folders of --src, the one that is most like the test's is surely meant.
  const rivals = candidates.filter((other) => {
    const lead = likeness(test, unit) - likeness(test, other);
    const isAsLikely = nearby.includes(other) || (named.includes(other) && lead === 0);
    return !isSameFile(other, unit) && (lead < 0 || isAsLikely);
  });
  if (rivals.length > 0 && included.length === 0) {
    const message = `its unit is taken to be ${unit}, and not ${rivals.join(" or ")}`;
    warn({
      code: "ambiguous-unit",
      file: test,
      message,
      remedy: 'to be sure, name the file as "unit" in objmock.json',
    });
  }
  return unit;
}

/** If no file has that very name, those that have it in other letters' case. */
function namesakes(names: string[], folders: string[], files: ProjectFiles): string[] {
  const found = folders
    .flatMap((folder) => files.under(folder))
    .filter(
      ({ file, isInBuildFolder }) =>
        !isInBuildFolder && names.some((name) => path.basename(file).toLowerCase() === name.toLowerCase()),
    );
  const exact = found.filter(({ file }) => names.includes(path.basename(file)));
  const alike = exact.length > 0 ? exact : found;
  const direct = alike.filter(({ isBehindLink }) => !isBehindLink);
  return distinct((direct.length > 0 ? direct : alike).map(({ file }) => file));
}

/** The one whose folders are most like the test's, as `src/net/util.c` is for `test/net/test_util.c`. */
function mirroring(test: string, units: string[]): string | undefined {
  const best = Math.max(...units.map((unit) => likeness(test, unit)));
  const found = units.filter((unit) => likeness(test, unit) === best);
  return found.length === 1 ? found[0] : undefined;
}

/** How many folder names two files have in common. */
function likeness(first: string, second: string): number {
  const foldersOf = (file: string): Set<string> => new Set(path.dirname(path.resolve(file)).split(path.sep));
  const others = foldersOf(second);
  return [...foldersOf(first)].filter((name) => others.has(name)).length;
}

function distinct(files: string[]): string[] {
  const seen = new Set<string>();
  return files.filter((file) => !seen.has(realPath(file)) && seen.add(realPath(file))).map(shortPath);
}
