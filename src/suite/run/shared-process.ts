// Runs a suite whose tests share one start of the program, and so its static variables.
import type { TestResult } from "../model/results.js";
import type { BuiltSuite, TestCase } from "../model/suite.js";
import type { Execution } from "./process.js";
import { type RunOptions, startProgram } from "./run.js";
import { Verdict } from "./verdict.js";

/** Each test that is left out makes the order longer, and a board has little room for it. */
const MOST_LEFT_OUT = 15;

/**
 * The tests before the wanted ones run too, since those may count on them. If one stops the program, the others
 * start again without it. So a crash costs one test, and the later ones still find the state that they would have.
 */
export async function runInSharedProcess(
  suite: BuiltSuite,
  wanted: TestCase[],
  options: RunOptions,
): Promise<Map<TestCase, TestResult>> {
  const results = new Map<TestCase, TestResult>();
  let tests = suite.cases.slice(0, suite.cases.indexOf(wanted.at(-1)!) + 1);
  for (let leftOut = 0; !wanted.every((test) => results.has(test)); leftOut++) {
    if (leftOut >= MOST_LEFT_OUT) tests = tests.filter((test) => !results.has(test));
    const { execution, order } = await startProgram(suite, tests, options);
    const parts = partsOf(execution, tests.length);
    for (const [index, { part, seconds }] of parts.entries()) {
      const test = tests[index]!;
      if (results.has(test)) continue;
      const result = { ...(await new Verdict(suite, test, part, options.platform, order).result()), seconds };
      results.set(test, suite.reworded?.(result) ?? result);
    }
    tests = tests.toSpliced(parts.length - 1, 1);
  }
  return results;
}

/** One for each test that the program came to. Only the last has the program's own ending. */
function partsOf(execution: Execution, count: number): { part: Execution; seconds: number }[] {
  const { records, starts, output } = execution;
  const end = { record: records.length, outputByte: output.length, milliseconds: performance.now() };
  const hasEndedBetweenTests =
    starts.length === 0 || (records.at(-1)?.kind === "end" && starts.length < count);
  const bounds = [...starts.slice(0, count), ...(hasEndedBetweenTests ? [end] : []), end];
  return bounds.slice(0, -1).map((start, index) => {
    const next = bounds[index + 1]!;
    const part = {
      ...execution,
      ...(index < bounds.length - 2 && { ending: 0, wasKilled: false }),
      records: records.slice(index === 0 ? 0 : start.record, next.record),
      output: output.subarray(index === 0 ? 0 : start.outputByte, next.outputByte),
    };
    return { part, seconds: Math.round(next.milliseconds - start.milliseconds) / 1000 };
  });
}
