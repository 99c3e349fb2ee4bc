import type { Board } from "../../../arch/common/board.js";
import type { CompileCommand } from "../../toolchain/compile-commands.js";
import type { Flag } from "../../toolchain/flags/flags.js";
import type { Warn } from "../../warnings/codes.js";
import type { WarningChoices } from "../../warnings/levels.js";
import type { Builder } from "../steps/builder.js";
import type { BuildRecipe } from "./recipe.js";
import type { TestResult } from "./results.js";

export interface SuiteConfig {
  /** As they would stand after `--`: compiler flags, extra sources and libraries. */
  flags: Flag[];
  /** Globs for the functions that get no mock. */
  real: string[];
  unit?: string | undefined;
}

export interface Config extends SuiteConfig, WarningChoices {
  file?: string;
  cc?: string | undefined;
  src: string[];
  target?: string | undefined;
  runner?: string | undefined;
  timeout?: number | undefined;
  buildDir?: string | undefined;
  compileCommands?: string | undefined;
  suites: Map<string, SuiteConfig>;
}

/** What builds and runs the tests. */
export interface Platform {
  compiler: string[];
  board: Board | undefined;
  /** The command that runs a program somewhere else. `{}` stands for the program, which otherwise comes last. */
  runner: string[] | undefined;
}

export interface Suite {
  name: string;
  test: string;
  unit: string;
  /** Its own build folder. */
  folder: string;
  /** The user's, with further sources and libraries, and the folders that we add to the include path. */
  flags: Flag[];
  /** How the project's own build compiles the unit and the further sources, by their real paths. */
  commands: Map<string, CompileCommand>;
  real: string[];
}

export interface PlannedSuite extends Suite {
  dialect: Dialect;
}

export interface TestCase {
  name: string;
  line: number;
}

export interface BuiltSuite extends Suite {
  program: string;
  /** Of the program's file. If it changes, another run has built in the same folder. */
  version: string;
  /** It runs under Unix, so that its exit status means something. */
  isUnix: boolean;
  cases: TestCase[];
  /** The globs in `real` that match a function. */
  usedReal: string[];
  /** Its tests run one after another in one start of the program, in the order of `cases`. */
  sharesProcess?: boolean;
  /** One start of its program can run several tests, each in a fresh process. */
  canFork?: boolean;
  /** Its mocks do not report their calls. */
  isUntraced?: boolean;
  /** Puts a result in the dialect's own words. */
  reworded?(result: TestResult): TestResult;
  /** The objects outside its folder that count for --coverage. */
  counted?: { source: string; object: string }[];
}

/** One test of a run. */
export interface Chosen {
  suite: BuiltSuite;
  test: TestCase;
}

/** A test API that `objmock test` can run. A test file is in the dialect whose header it includes. */
export interface Dialect {
  header: string;
  /** The macros that define a test. */
  testMacros: string[];
  /** Without a unit, a test file is an error. Otherwise it stands for its own unit. */
  needsUnit: boolean;
  /** Without macros, this finds a test in a file's text. */
  testPattern?: RegExp;
  /** Its header is also a library of assertions, which a test in our own dialect may use. */
  isLibrary?: boolean;
  build(job: BuildJob): Promise<BuiltSuite>;
}

/** Another tool's project, whose own settings say which files are tests and how they are built. */
export interface ForeignProject {
  settingsFiles: string[];
  tests: string[];
  dialect: Dialect;
  sourceFolders: string[];
  /** As they would stand after `--`. */
  flagsFor(test: string): string[];
  cc: string | undefined;
  runner: string | undefined;
  buildDir: string;
}

export interface BuildJob {
  builder: Builder;
  suite: Suite;
  /** As the user's settings give it. A dialect changes what it must. */
  recipe: BuildRecipe;
  platform: Platform;
  warn: Warn;
}

export function fullName(suite: { name: string }, test: { name: string }): string {
  return `${suite.name}::${test.name}`;
}
