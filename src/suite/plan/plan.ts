// From the command line and objmock.json to the suites to build.
import fs from "node:fs";
import path from "node:path";
import { BOARDS } from "../../../arch/index.js";
import { groupBy, unique } from "../../collections.js";
import { compilerCommand } from "../../compiler.js";
import { splitWords } from "../../shell-words.js";
import { Refusal, UsageError } from "../../errors.js";
import type { CompileCommand } from "../../toolchain/compile-commands.js";
import { findTestFiles, findUnit, shortPath, suiteNameOf } from "./discover.js";
import { languageFlags, sortFlags, withAbsolutePaths } from "../flags.js";
import type { Config, Platform, Suite } from "../model.js";
import { requireTool } from "../../toolchain/tools.js";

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
  suites: Suite[];
  /** The build folder for this platform. */
  folder: string;
  timeoutSeconds: number;
  /** The settings files that were read. */
  settings: string[];
}

const CONFIG_FILE = "objmock.json";
const DEFAULT_TIMEOUT_SECONDS = 10;

export async function planTests(options: PlanOptions): Promise<Plan> {
  const paths = options.paths.length > 0 ? options.paths : ["."];
  const config = await loadConfig(
    options.config ?? firstExisting([".", ...paths.flatMap((p) => [p, path.dirname(p)])], CONFIG_FILE),
  );
  const platform = platformOf(options, config);
  const buildDir = options.buildDir ?? config.buildDir ?? "build/objmock";
  const folder = shortPath(path.resolve(buildDir, platform.board?.name ?? "host"));
  const database =
    options.compileCommands ??
    config.compileCommands ??
    firstExisting([".", "build"], "compile_commands.json");
  const commands = database
    ? (await import("../../toolchain/compile-commands.js")).readCompileCommands(database)
    : [];

  const tests = findTestFiles(paths, buildDir);
  if (options.unit && tests.length > 1)
    throw new UsageError("--unit goes with one test file", "name that file too");
  const sourceFolders = [...(options.src ?? []), ...config.src];
  const namesakes = groupBy(tests, suiteNameOf);

  const suites = tests.map((test): Suite => {
    const shortName = suiteNameOf(test);
    const name = namesakes.get(shortName)!.length > 1 ? test.replace(/\.c$/, "") : shortName;
    const own = [name, shortName, path.parse(test).name, path.basename(test)]
      .map((key) => config.suites.get(key))
      .find(Boolean);
    const unit = shortPath(options.unit ?? own?.unit ?? findUnit(test, sourceFolders, buildDir));
    const flags = [
      ...flagsFromDatabase(unit, commands),
      ...config.flags,
      ...(own?.flags ?? []),
      ...options.flags,
      ...includeFolders(test, unit, sourceFolders).map((include) => `-I${include}`),
    ];
    const real = [...config.real, ...(own?.real ?? []), ...(options.real ?? [])];
    // The folder goes by the test's path, so that a suite keeps it whichever others run with it.
    return {
      name,
      test,
      unit,
      folder: path.join(folder, encodeURIComponent(test.replace(/\.c$/, "")).replaceAll("%", "_")),
      flags: sortFlags(flags),
      real,
    };
  });
  const settings = [config.file, database].filter((file) => file !== undefined);
  return {
    platform,
    suites,
    folder,
    timeoutSeconds: options.timeout ?? config.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    settings,
  };
}

async function loadConfig(file: string | undefined): Promise<Config> {
  return file
    ? (await import("./config.js")).readConfig(file)
    : { flags: [], real: [], src: [], suites: new Map() };
}

function platformOf(options: PlanOptions, config: Config): Platform {
  const target = options.target ?? config.target;
  const board = BOARDS.find(({ name }) => name === target);
  // A compiler that was chosen for the host is not one for a board that is chosen now.
  const cc =
    options.cc ??
    (options.target && options.target !== config.target ? undefined : config.cc) ??
    board?.compiler;
  const runnerText = options.runner ?? config.runner;
  const platform = {
    compiler: compilerCommand(cc),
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

function flagsFromDatabase(unit: string, commands: CompileCommand[]): string[] {
  const command = commands.find(({ source }) => source === path.resolve(unit));
  return command ? withAbsolutePaths(languageFlags(command.flags), command.folder) : [];
}

function includeFolders(test: string, unit: string, sourceFolders: string[]): string[] {
  const usual = ["include", "inc", "../include", "../inc"].map((name) => path.join(path.dirname(unit), name));
  return unique([
    path.dirname(unit),
    path.dirname(test),
    ...sourceFolders,
    ...usual.filter((folder) => fs.existsSync(folder)),
  ]);
}

function firstExisting(folders: string[], name: string): string | undefined {
  return folders.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}
