// What became of the tests.
import type { Warning } from "../../warnings/codes.js";
import type { TestCase } from "./suite.js";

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
  /** The unit's last accesses of registers before it first went wrong. */
  accesses?: string[];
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
