// From the command line and objmock.json to the suites to build.
import fs from "node:fs";
import path from "node:path";
import * as idle from "./idle-settings.js";
import { BOARDS } from "../../../arch/index.js";
import { groupBy, unique } from "../../support/collections.js";
import { Refusal, UsageError } from "../../support/errors.js";
import { shortPath } from "../../support/files/paths.js";
import { splitWords } from "../../support/shell-words.js";
import { compilerCommand } from "../../toolchain/compiler.js";
import { parseFlags, refuseOpenEnd, withRoles } from "../../toolchain/flags/flags.js";
import { requireTool } from "../../toolchain/tools.js";
import type { Warning } from "../../warnings/codes.js";
import type { WarningChoices } from "../../warnings/levels.js";
import type { Config, ForeignProject, PlannedSuite, Platform } from "../model/suite.js";
import { Database } from "./database.js";
import type { Dialects } from "./dialects.js";
import { findTestFiles, NAMING, suiteNameOf } from "./discover.js";
import { DATABASE, isProjectDatabase } from "./editor.js";
import { findUnit } from "./find-unit.js";
import { withProjectTests } from "./foreign-project.js";
import { ProjectFiles } from "./project-files.js";
import { withCDriver } from "../../toolchain/language.js";

export interface PlanOptions {
  paths: string[];
  /** What stood after `--`. */
  flags: string[];
  src?: string[];
  unit?: string;
  real?: string[];
  cc?: string;
  target?: string;
  runner?: string;
  timeout?: number;
  buildDir?: string;
  config?: string;
  compileCommands?: string;
}

export interface Plan {
  platform: Platform;
  suites: PlannedSuite[];
  /** The build folder for this platform. */
  folder: string;
  /** Where to write a compile_commands.json for the tests. */
  editorFolders: string[];
  timeoutSeconds: number;
  /** The settings files that were read. */
  settings: string[];
  /** The globs for real functions that are meant for these suites, and so should match in one of them. */
  expectedReal: string[];
}

export const DEFAULT_BUILD_DIR = "build/objmock";
/** clangd looks here by itself. */
const EDITORS_FOLDER = "build";
const DEFAULT_TIMEOUT_SECONDS = 10;

export interface PlanListener {
  warning(warning: Warning): void;
  /** Gets what the settings file says of warnings, before there is any. */
  chooseWarnings(choices: WarningChoices): void;
}

export async function planTests(
  options: PlanOptions,
  dialects: Dialects,
  listener: PlanListener,
  project?: ForeignProject,
): Promise<Plan> {
  const warn = (warning: Warning): void => listener.warning(warning);
  const paths = options.paths.length > 0 ? options.paths : ["."];
  const configFolders = [".", ...paths.flatMap((given) => [given, path.dirname(given)])];
  const config = await loadConfig(options.config ?? firstExisting(configFolders, idle.CONFIG_FILE));
  listener.chooseWarnings(config);
  const platform = platformOf(options, config, project);
  const buildDir = options.buildDir ?? config.buildDir ?? project?.buildDir ?? DEFAULT_BUILD_DIR;
  const folder = shortPath(path.resolve(buildDir, platform.board?.name ?? "host"));
  const databaseFile =
    options.compileCommands ??
    config.compileCommands ??
    [DATABASE, path.join(EDITORS_FOLDER, DATABASE)].find(isProjectDatabase);
  const database = await Database.read(databaseFile, warn);

  const files = new ProjectFiles(buildDir);
  const found = findTestFiles(paths, files, dialects);
  const { tests, unusual, warnings } = project
    ? withProjectTests(found, project, options.paths, dialects)
    : found;
  if (options.unit && tests.length - unusual.size > 1)
    throw new UsageError("--unit goes with one test file", "name that file too");
  const sourceFolders = [...(options.src ?? []), ...config.src];
  const givenFlags = refuseOpenEnd(parseFlags(options.flags));
  const configFlags = [config, ...config.suites.values()].flatMap(({ flags }) => flags);
  [
    ...warnings,
    ...idle.missingSourceFolders(options.src ?? [], "objmock"),
    ...idle.missingSourceFolders(config.src, config.file!),
    ...idle.idleSuiteSettings(config, tests, files),
    ...(options.config ? [] : idle.unreadConfigs(config, tests)),
    ...idle.idleFlags(givenFlags, "objmock"),
    ...idle.idleFlags(configFlags, config.file!),
  ].forEach(warn);

  const namesakes = groupBy(tests, suiteNameOf);
  const expectedReal = [...(options.real ?? []), ...(options.paths.length === 0 ? config.real : [])];
  const suiteOf = (test: string): PlannedSuite => {
    const own = idle
      .keysFor(test)
      .map((key) => config.suites.get(key))
      .find(Boolean);
    const named = (unusual.has(test) && tests.length > 1 ? undefined : options.unit) ?? own?.unit;
    const owner = project?.tests.includes(test) ? project : undefined;
    const header = dialects.namedBy(test)?.header;
    const isForeign = owner && (header === undefined || header === owner.dialect.header);
    const dialect = isForeign ? owner.dialect : dialects.of(test);
    const searched = [...sourceFolders, ...(owner?.sourceFolders ?? [])];
    const unit = shortPath(named ?? (isForeign ? test : findUnit(test, dialect, searched, files, warn)));
    const includes = (isForeign ? sourceFolders : includeFolders(test, unit, sourceFolders)).map(
      (include) => `-I${include}`,
    );
    const flags = [
      ...parseFlags(owner?.flagsFor(test) ?? []),
      ...config.flags,
      ...(own?.flags ?? []),
      ...givenFlags,
      ...parseFlags(includes),
    ];
    const sources = withRoles(flags, "source").map(({ name }) => name);
    expectedReal.push(...(own?.real ?? []));
    return {
      name: namesakes.get(suiteNameOf(test))!.length > 1 ? test.replace(/\.c$/, "") : suiteNameOf(test),
      dialect,
      test,
      unit,
      // The folder goes by the test's path, so that a suite keeps it whichever others run with it.
      folder: path.join(folder, encodeURIComponent(test.replace(/\.c$/, "")).replaceAll("%", "_")),
      flags,
      commands: database.commandsFor(unit === test ? undefined : unit, sources),
      real: [...config.real, ...(own?.real ?? []), ...(options.real ?? [])],
    };
  };
  const suites = tests.flatMap((test) =>
    unusual.has(test) ? orNamed(() => suiteOf(test), warn) : suiteOf(test),
  );
  if (suites.length === 0) {
    const remedy = `${NAMING}; \`objmock init DIR\` writes an example`;
    throw new Refusal("there is no test file in it", remedy, paths.join(", "));
  }

  return {
    platform,
    suites,
    folder,
    editorFolders: buildDir === DEFAULT_BUILD_DIR && !databaseFile ? [buildDir, EDITORS_FOLDER] : [buildDir],
    timeoutSeconds: options.timeout ?? config.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    settings: [config.file, databaseFile, ...(project?.settingsFiles ?? [])].filter(
      (file) => file !== undefined,
    ),
    expectedReal: unique(expectedReal),
  };
}

function orNamed(makeSuite: () => PlannedSuite, warn: (warning: Warning) => void): PlannedSuite[] {
  try {
    return [makeSuite()];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { file = "objmock", message, remedy } = error;
    warn({ code: "not-run", file, message: `it looks like a test, but is not run: ${message}`, remedy });
    return [];
  }
}

async function loadConfig(file: string | undefined): Promise<Config> {
  return file
    ? (await import("./config.js")).readConfig(file)
    : { flags: [], real: [], src: [], suites: new Map() };
}

function platformOf(options: PlanOptions, config: Config, project?: ForeignProject): Platform {
  const target = options.target ?? config.target;
  const board = BOARDS.find(({ name }) => name === target);
  // A compiler that was chosen for the host is not one for a board that is chosen now.
  const cc =
    options.cc ??
    (options.target && options.target !== config.target ? undefined : config.cc) ??
    board?.compiler ??
    project?.cc;
  const runnerText = options.runner ?? config.runner ?? (board ? undefined : project?.runner);
  const platform = {
    compiler: withCDriver(compilerCommand(cc)),
    board,
    runner: runnerText === undefined ? board?.emulator : runnerCommand(runnerText),
  };
  requireTool(platform.compiler[0]!);
  return platform;
}

function runnerCommand(text: string): string[] {
  const words = fs.existsSync(text) ? [path.resolve(text)] : splitWords(text);
  if (words.length === 0)
    throw new Refusal("the runner is empty", "give --runner the command that runs a program");
  return words;
}

function includeFolders(test: string, unit: string, sourceFolders: string[]): string[] {
  const usual = ["include", "inc", "../include", "../inc"].map((name) => path.join(path.dirname(unit), name));
  const folders = [path.dirname(unit), path.dirname(test), ...sourceFolders, ...usual];
  return unique(folders).filter((folder) => fs.existsSync(folder));
}

function firstExisting(folders: string[], name: string): string | undefined {
  return folders.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}
