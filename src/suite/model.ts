import type { Board } from "../../arch/board.js";
import type { Warning } from "../mock/model.js";
import type { CompileCommand } from "../toolchain/compile-commands.js";
import type { Flag } from "../toolchain/flags.js";

export interface SuiteConfig {
  /** As they would stand after `--`: compiler flags, extra sources and libraries. */
  flags: Flag[];
  /** Globs for the functions that get no mock. */
  real: string[];
  unit?: string | undefined;
}

export interface Config extends SuiteConfig {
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
}

export interface TestResult extends TestCase {
  status: "passed" | "failed" | "crashed" | "timeout" | "skipped";
  seconds: number;
  failures: Failure[];
  /** How many more checks failed than `failures` has. */
  unlistedFailures?: number;
  /** About checks that held, but prove little. */
  warnings?: Warning[];
  skipReason?: string;
  /** What the test printed. */
  output: string;
  /** With --print-calls. */
  calls?: string[];
}

export interface Failure {
  file: string;
  line: number;
  message: string;
  expected?: string;
  actual?: string;
  /** More lines: a diff, or the callers of the place of a crash. */
  details: string[];
}

export interface SuiteResult {
  name: string;
  file: string;
  tests: TestResult[];
  /** Why it could not be built. */
  error?: string;
}
