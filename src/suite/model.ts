import type { Board } from "../../arch/board.js";
import type { Flags } from "./flags.js";

export interface SuiteConfig {
  /** As they would stand after `--`: compiler flags, extra sources and libraries. */
  flags: string[];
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
  flags: Flags;
  real: string[];
}

export interface TestCase {
  name: string;
  line: number;
}

export interface BuiltSuite extends Suite {
  program: string;
  cases: TestCase[];
}

export interface TestResult extends TestCase {
  status: "passed" | "failed" | "crashed" | "timeout" | "skipped";
  seconds: number;
  failures: Failure[];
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
