// Names the settings that can have no effect. Most are typos, which would leave a test weaker than it looks.
import fs from "node:fs";
import path from "node:path";
import { unique } from "../../support/collections.js";
import { isSameFile, shortPath } from "../../support/files/paths.js";
import { probablyMeant } from "../../support/typos.js";
import type { Flag } from "../../toolchain/flags/flags.js";
import type { Warning } from "../../warnings/codes.js";
import type { Config } from "../model/suite.js";
import { suiteNameOf, unitNameOf } from "./discover.js";
import { isFolder, type ProjectFiles } from "./project-files.js";

export const CONFIG_FILE = "objmock.json";

/** The keys in "suites" by which a test can be named. The first that is there counts. */
export function keysFor(test: string): string[] {
  const byPath = test.replace(/\.(c|cc|cpp|cxx)$/, "");
  const names = [suiteNameOf(test), path.parse(test).name, path.basename(test), unitNameOf(test) ?? byPath];
  return unique([...(byPath.includes(path.sep) ? [byPath] : []), ...names]);
}

export function idleSuiteSettings({ file, suites }: Config, tests: string[], files: ProjectFiles): Warning[] {
  if (!file || suites.size === 0) return [];
  const shadowed = tests.flatMap((test) => {
    const [used, ...others] = keysFor(test).filter((key) => suites.has(key));
    const isUsedElsewhere = (key: string): boolean =>
      tests.some((other) => keysFor(other).find((name) => suites.has(name)) === key);
    return others
      .filter((key) => !isUsedElsewhere(key))
      .map((key): Warning => ({
        code: "no-effect",
        file,
        message: `the suite "${key}" has no effect, since "${used}" is for the same test`,
        remedy: "merge the two",
      }));
  });

  // This run may be of only some of the project's tests.
  const everyTest = files
    .under(path.dirname(file))
    .flatMap((found) => (unitNameOf(found.file) ? shortPath(found.file) : []));
  const known = new Set([...tests, ...everyTest].flatMap(keysFor));
  const unknown = [...suites.keys()].filter((key) => !known.has(key));
  return [
    ...shadowed,
    ...unknown.map((key): Warning => {
      const meant = probablyMeant(key, known);
      const remedy = meant
        ? `did you mean "${meant}"?`
        : "name it as `objmock test --list` does, before the ::";
      return {
        code: "no-effect",
        file,
        message: `the suite "${key}" matches no test file, so its settings have no effect`,
        remedy,
      };
    }),
  ];
}

export function missingSourceFolders(folders: string[], file: string): Warning[] {
  return folders
    .filter((folder) => !isFolder(folder))
    .map((folder) => ({
      code: "missing-file",
      file,
      message: `the source folder ${shortPath(folder)} does not exist`,
      remedy: "check the path",
    }));
}

/** Only one objmock.json is read. */
export function unreadConfigs(config: Config, tests: string[]): Warning[] {
  const foldersAbove = (file: string): string[] => {
    const folder = path.dirname(file);
    return folder === "." || folder === file || folder.endsWith("..")
      ? []
      : [folder, ...foldersAbove(folder)];
  };
  return unique(tests.flatMap((test) => (path.isAbsolute(test) ? path.dirname(test) : foldersAbove(test))))
    .map((folder) => path.join(folder, CONFIG_FILE))
    .filter((file) => fs.existsSync(file) && !(config.file && isSameFile(file, config.file)))
    .map((file) => ({
      code: "no-effect",
      file,
      message: `it is not read${config.file ? `, since ${config.file} is` : ""}`,
      remedy: `run objmock test in its folder, or pass --config ${file}`,
    }));
}

/** Flags for dependency files are left out too, but every Makefile has them, and they change no program. */
export function idleFlags(flags: Flag[], file: string): Warning[] {
  return flags
    .filter(({ name, carrier }) => /^-([SEox]|fsyntax-only)$/.test(name) && !carrier)
    .map(({ words }) => ({
      code: "no-effect",
      file,
      message: `the flag ${words.join(" ")} has no effect, since objmock test chooses what the compiler reads and writes`,
      remedy: "remove it",
    }));
}
