// Starts the tests of built suites, each test once, and a limited number at a time.
import { inGroupsOf } from "../../support/collections.js";
import type { TestResult } from "../model/results.js";
import type { BuiltSuite, TestCase } from "../model/suite.js";
import type { Jobs } from "../steps/jobs.js";
import type { Timings } from "../steps/timings.js";
import { runInForks } from "./forks.js";
import type { RunOptions } from "./run.js";
import { runInSharedProcess } from "./shared-process.js";

/** Results are shown when their group ends, and one slow group should not leave the other cores idle. */
const LARGEST_GROUP = 16;

export class Schedule {
  private readonly results = new Map<TestCase, Promise<TestResult>>();

  constructor(
    private readonly jobs: Jobs,
    private readonly options: RunOptions,
    private readonly suiteCount: number,
    private readonly timings: Timings,
  ) {}

  /** All of a suite's chosen tests come in one call. */
  start(suite: BuiltSuite, tests: TestCase[]): void {
    if (tests.length === 0 || this.results.has(tests[0]!)) return;
    const run = suite.sharesProcess ? runInSharedProcess : runInForks;
    for (const group of inGroupsOf(this.groupSize(suite, tests.length), tests)) {
      const done = this.jobs.runLast(() =>
        this.timings.measure("Running test programs", () => run(suite, group, this.options)),
      );
      for (const test of group) {
        const result = done.then((all) => all.get(test)!);
        // Whoever asks for the first result that failed reports its error. The others must not count as unhandled.
        result.catch(() => undefined);
        this.results.set(test, result);
      }
    }
  }

  resultOf(test: TestCase): Promise<TestResult> {
    return this.results.get(test)!;
  }

  private groupSize({ sharesProcess, canFork }: BuiltSuite, count: number): number {
    if (sharesProcess) return count;
    if (!canFork || this.options.platform.runner || this.options.valgrind) return 1;
    const groups = Math.ceil(this.jobs.limit / this.suiteCount);
    return Math.min(Math.ceil(count / groups), LARGEST_GROUP);
  }
}
