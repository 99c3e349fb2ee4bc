// A compile_commands.json for the tests, with which an editor finds objmock.h and each suite's generated header.
import fs from "node:fs";
import path from "node:path";
import { makeFolder, readText, writeIfChanged } from "../../support/files/files.js";
import { parseFlags, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import type { Suite } from "../model/suite.js";

export const DATABASE = "compile_commands.json";
const SUITE_ENTRY = "editor.json";
/** The format allows no field of our own, so this flag tells our file from a project's. */
const MARK = "-DOBJMOCK_IN_EDITOR";

interface Entry {
  directory: string;
  file: string;
  arguments: string[];
}

/** It is noted before the test is compiled, since a test that is being written may well have errors. */
export function noteForEditor({ test, folder }: Suite, compiler: string[], flags: string[]): void {
  const understood = wordsOf(withRoles(parseFlags(flags), "preprocessor", "standard", "target"));
  const entry: Entry = {
    directory: process.cwd(),
    file: path.resolve(test),
    arguments: [...compiler, ...understood, "-fno-builtin", MARK, "-c", path.resolve(test)],
  };
  writeIfChanged(path.join(folder, SUITE_ENTRY), JSON.stringify(entry));
}

/** Gathers the entries of all suites in `folder`, also of those that this run leaves out. */
export function writeEditorDatabase(folder: string, places: string[]): void {
  const entries = (fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [])
    .flatMap((name) => entryIn(path.join(folder, name, SUITE_ENTRY)) ?? [])
    .filter(({ file }) => fs.existsSync(file));
  if (entries.length === 0) return;
  for (const place of places) {
    const file = path.join(place, DATABASE);
    if (isProjectDatabase(file)) continue;
    makeFolder(place);
    writeIfChanged(file, `${JSON.stringify(entries, null, 2)}\n`);
  }
}

export function isProjectDatabase(file: string): boolean {
  return fs.existsSync(file) && !(fs.statSync(file).isFile() && fs.readFileSync(file).includes(MARK));
}

function entryIn(file: string): Entry | undefined {
  try {
    return JSON.parse(readText(file)) as Entry;
  } catch {
    return undefined;
  }
}
