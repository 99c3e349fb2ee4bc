// Runs a test file that is not yet written, and tells which of its statements do not hold.
import path from "node:path";
import type { SuiteResult, TestResult } from "../../suite/model/results.js";
import type { Dialects } from "../../suite/plan/dialects.js";
import { type PlanOptions, planTests } from "../../suite/plan/plan.js";
import { Session } from "../../suite/session.js";
import { Refusal } from "../../support/errors.js";
import { writeAtomically } from "../../support/files/files.js";
import type { Statement, Step } from "./script.js";
import { MARK, type TestFile } from "./test-file.js";

export interface Laboratory {
  /** Where the test is written. */
  file: string;
  options: Omit<PlanOptions, "paths">;
  dialects: Dialects;
  progress(activity: string, done: number, total: number): void;
}

export interface Outcome {
  /** Checks that may go. */
  wrong: { step: Step; statement: Statement }[];
  /** The first call of each test that does not do what was recorded. */
  failed: Map<Step, string>;
}

const LONGEST_SYMPTOM = 160;
/** Many tests may hang in a trial. One that takes longer than this would be no joy to keep. */
const SECONDS_FOR_EACH_TEST = 3;

export async function runText(
  text: string,
  { file, options, dialects, progress }: Laboratory,
): Promise<SuiteResult> {
  writeAtomically(file, text);
  const ignore = (): void => undefined;
  const quiet = {
    compilerSaid: ignore,
    warning: ignore,
    refusal: ignore,
    progress,
    finished: ignore,
    chooseWarnings: ignore,
  };
  const plan = await planTests(
    {
      ...options,
      timeout: SECONDS_FOR_EACH_TEST,
      paths: [file],
      buildDir: path.join(path.dirname(file), "build"),
    },
    dialects,
    quiet,
  );
  const session = new Session(plan, {}, quiet);
  const [suite] = await session.run(await session.build(true));
  return suite ?? { name: "", file, tests: [] };
}

export function withSanitizer(laboratory: Laboratory): Laboratory {
  const { options } = laboratory;
  return { ...laboratory, options: { ...options, flags: [...options.flags, "-fsanitize=address"] } };
}

export async function canRunTests(laboratory: Laboratory): Promise<boolean> {
  const { tests } = await runText('#include "objmock.h"\ntest(runs) {}\n', laboratory);
  return tests[0]?.status === "passed";
}

export async function tryOut(file: TestFile, laboratory: Laboratory): Promise<Outcome> {
  const { tests, error } = await runText(file.trial, laboratory);
  const outcome: Outcome = { wrong: [], failed: new Map() };
  if (error !== undefined) {
    const errors = [...error.matchAll(/^\s*(.+?):(\d+):\d+: error: (.*)/gm)].filter(([, name]) =>
      name!.endsWith(path.basename(laboratory.file)),
    );
    for (const [, , line, said] of errors) {
      const owner = file.owners.get(Number(line));
      if (owner?.statement.isOptional) outcome.wrong.push(owner);
      else if (owner) outcome.failed.set(owner.step, `C for it would not compile: ${said}`);
    }
    if (outcome.wrong.length + outcome.failed.size === 0)
      throw new Refusal(
        `no test of it can be built: ${error}`,
        "make `objmock test` work for it first: pass its flags after `--`",
        laboratory.options.unit,
      );
  }
  for (const test of tests.filter(({ status }) => status !== "passed")) blame(test, file, outcome);
  return outcome;
}

function blame({ name, failures, output }: TestResult, file: TestFile, outcome: Outcome): void {
  const steps = file.tests.get(name)!;
  const counts = [...output.matchAll(new RegExp(`^${MARK} \\d+ (\\d+)$`, "gm"))].map(([, count]) =>
    Number(count),
  );
  for (const [index, failure] of failures.entries()) {
    const place = counts.findIndex((count) => count > index);
    const step = steps[place < 0 ? counts.length : place] ?? steps.at(-1)!;
    const owner = file.owners.get(failure.line);
    const isOptional = owner?.step === step && owner.statement.isOptional && failure.file.endsWith("_test.c");
    if (isOptional) {
      outcome.wrong.push(owner);
      continue;
    }
    outcome.failed.set(step, `a test of it does not do what was recorded (${symptomOf(failure)})`);
    return;
  }
}

function symptomOf({ message, expected, actual }: TestResult["failures"][number]): string {
  const short = (text: string): string => text.split("\n")[0]!.slice(0, LONGEST_SYMPTOM);
  const ofFake = /"(\w+ was called unexpectedly)"/.exec(message)?.[1];
  const values = expected === undefined ? "" : `: it gave ${actual}, and not ${expected}`;
  return ofFake ?? short(message) + short(values);
}
