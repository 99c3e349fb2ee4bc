// Runs one test or several in one start of their program, each in a process of its own. See runtime/runner/forks.c.
import os from "node:os";
import type { TestResult } from "../model/results.js";
import type { BuiltSuite, TestCase } from "../model/suite.js";
import type { Execution, TestRecord } from "./process.js";
import { type RunOptions, startProgram } from "./run.js";
import { numberIn } from "./values.js";
import { Verdict } from "./verdict.js";

export async function runInForks(
  suite: BuiltSuite,
  tests: TestCase[],
  options: RunOptions,
): Promise<Map<TestCase, TestResult>> {
  const results = new Map<TestCase, TestResult>();
  while (results.size < tests.length) {
    const left = tests.slice(results.size);
    const { execution, order, started } = await startProgram(suite, left, options);
    for (const [index, { part, seconds }] of partsOf(execution, started).slice(0, left.length).entries()) {
      const test = left[index]!;
      const result = await new Verdict(suite, test, part, options.platform, order).result();
      results.set(test, { ...result, seconds });
    }
  }
  return results;
}

/** One for each test that the program came to. The last has the program's own ending. */
export function partsOf(execution: Execution, started: number): { part: Execution; seconds: number }[] {
  const { records, exits, output } = execution;
  const first = { record: -1, outputByte: 0, milliseconds: started };
  const end = { record: records.length, outputByte: output.length, milliseconds: performance.now() };
  return [first, ...exits].map((start, index) => {
    const next = exits[index] ?? end;
    const part = {
      ...execution,
      ...(next !== end && { ending: endingIn(records[next.record]!), wasKilled: false }),
      records: records.slice(start.record + 1, next.record),
      output: output.subarray(start.outputByte, next.outputByte),
    };
    return { part, seconds: Math.round(next.milliseconds - start.milliseconds) / 1000 };
  });
}

function endingIn({ fields }: TestRecord): Execution["ending"] {
  const [status = 0, signal = 0] = fields.map((field) => Number(numberIn(field)));
  const named = Object.entries(os.constants.signals).find(([, number]) => number === signal);
  return signal === 0 ? status : (named?.[0] ?? `signal ${signal}`);
}
