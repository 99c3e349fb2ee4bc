// `objmock test --fail-each`: runs each passing test again, once for each call that can fail.
import { groupBy, inGroupsOf, unique } from "../../support/collections.js";
import type { Warning } from "../../warnings/codes.js";
import { idleOption } from "../../warnings/no-effect.js";
import type { FailureRule } from "../model/failures.js";
import type { TestResult } from "../model/results.js";
import { type BuiltSuite, type Chosen, fullName } from "../model/suite.js";
import { locate, type Place } from "../run/locate.js";
import { MOST_RECORDS } from "../run/process.js";
import type { RunOptions } from "../run/run.js";
import { allSettled, type Jobs } from "../steps/jobs.js";
import { type Finding, findingsIn, isCutShort, isUnderTest, type Locator, resultsOf } from "./findings.js";
import { type Run, runFailing, type Stack } from "./runs.js";

export interface FailEachJob {
  rules: FailureRule[];
  /** Only the call with this number fails. */
  only: number | undefined;
  /** `run` is as `--fail-only` takes it. */
  commandFor(run: string): string;
  options: RunOptions;
  jobs: Jobs;
  progress(done: number, total: number): void;
  warn(warning: Warning): void;
}

export interface FailEachOutcome {
  runs: number;
  /** For each run that did not get through the unit, the command that repeats it, and what stopped it. */
  cutShort: string[];
  results: Map<BuiltSuite, TestResult[]>;
}

interface Subject extends Chosen {
  usual: Run;
  numbers: number[];
  runs: Run[];
}

const RUNS_FOR_EACH_START = 32;
/** A run that takes this much longer than the usual one may hang. One for each cause then gets the whole time limit. */
const FIRST_LIMIT = { seconds: 0.5, factor: 10 };

export async function failEach(passed: Chosen[], job: FailEachJob): Promise<FailEachOutcome> {
  const { options, jobs } = job;
  const places = new Places(options);
  const subjects: Subject[] = await allSettled(
    passed.map(async (chosen) => {
      const [usual] = await jobs.run(() => runFailing(chosen.suite, chosen.test, [0], options));
      return { ...chosen, usual: usual!, numbers: [], runs: [] };
    }),
  );
  await places.learn(subjects, ({ usual }) => usual.points.map(({ stack }) => stack));
  for (const subject of subjects) subject.numbers = numbersToFail(subject, places.of(subject.suite), job);
  if (subjects.length > 0) idleRules(subjects, job).forEach(job.warn);

  const total = subjects.reduce((sum, { numbers }) => sum + numbers.length, 0);
  let done = 0;
  const runAll = async (subject: Subject): Promise<void> => {
    const seconds = Math.min(
      FIRST_LIMIT.seconds + FIRST_LIMIT.factor * subject.usual.seconds,
      options.timeoutSeconds,
    );
    const runGroup = async (numbers: number[]): Promise<Run[]> => {
      const runs = await runFailing(subject.suite, subject.test, numbers, {
        ...options,
        timeoutSeconds: seconds,
      });
      job.progress((done += runs.length), total);
      return runs;
    };
    const groups = inGroupsOf(RUNS_FOR_EACH_START, subject.numbers);
    subject.runs = (await allSettled(groups.map((numbers) => jobs.run(() => runGroup(numbers))))).flat();
  };
  job.progress(done, total);
  await allSettled(subjects.map(runAll));
  await confirmHangs(subjects, job);

  const stacksIn = ({ failing, leaks, trouble, exits }: Run): Stack[] => [
    ...exits,
    ...(failing && (trouble || leaks.length > 0)
      ? [failing, ...leaks, ...(trouble ? [trouble] : [])].map(({ stack }) => stack)
      : []),
  ];
  await places.learn(subjects, ({ runs }) => runs.flatMap(stacksIn));
  const commandFor = ({ suite, test }: Chosen, { number }: Run): string =>
    job.commandFor(`${fullName(suite, test)}:${number}`);
  const results = [...groupBy(subjects, ({ suite }) => suite)].map(
    ([suite, own]): [BuiltSuite, TestResult[]] => {
      const findings = own.flatMap(({ test, runs, usual }) =>
        runs.flatMap((run) => findingsIn(suite, test, run, usual, places.of(suite))),
      );
      const repeat = ({ test, run }: Finding): string => commandFor({ suite, test }, run);
      return [suite, resultsOf(findings, repeat, job.only !== undefined)];
    },
  );
  const cutShort = subjects.flatMap((subject) =>
    subject.runs
      .filter((run) => isCutShort(subject.suite, run, places.of(subject.suite)))
      .map((run) => `${commandFor(subject, run)}${run.lastWords && `\n${run.lastWords}`}`),
  );
  return { runs: total, cutShort, results: new Map(results) };
}

/** The test's own calls are left alone. */
function numbersToFail(
  { suite, test, usual }: Subject,
  locator: Locator,
  { only, warn }: FailEachJob,
): number[] {
  if (usual.points.length >= MOST_RECORDS)
    warn(
      idleOption(
        "--fail-each",
        `${fullName(suite, test)} has over ${MOST_RECORDS} calls that can fail, and the later ones are left out`,
        "split the test",
      ),
    );
  const numbers = usual.points
    .filter(({ stack }) => locator(stack).every((place) => isUnderTest(suite, place)))
    .map(({ number }) => number);
  if (only !== undefined && !numbers.includes(only))
    warn(
      idleOption(
        "--fail-only",
        `${fullName(suite, test)} has no call ${only} that can fail`,
        "run --fail-each again",
      ),
    );
  return only === undefined ? numbers : numbers.filter((number) => number === only);
}

function idleRules(subjects: Subject[], { rules, only }: FailEachJob): Warning[] {
  const used = new Set(
    subjects.flatMap(({ usual, numbers }) =>
      usual.points.flatMap(({ rule, number }) => (numbers.includes(number) ? rule : [])),
    ),
  );
  const idle = only === undefined ? rules.filter(({ pattern }) => !used.has(pattern)) : [];
  return idle.map(({ pattern }) =>
    idleOption(
      `--fail-each ${pattern}`,
      "no passing test makes its unit call such a function",
      "check the name; the function must return a whole number or a pointer",
    ),
  );
}

/** On a busy machine a run may only have been slow. */
async function confirmHangs(subjects: Subject[], { options, jobs }: FailEachJob): Promise<void> {
  const suspects = subjects.flatMap((subject) =>
    subject.runs.flatMap((run) => (run.trouble?.kind === "hang" ? { subject, run } : [])),
  );
  const byCall = groupBy(
    suspects,
    ({ subject, run }) => `${subject.suite.name} ${run.failing?.stack.slice(0, 4).join()}`,
  );
  const confirm = async (same: typeof suspects): Promise<void> => {
    for (const { subject, run } of same) {
      const [again] = await runFailing(subject.suite, subject.test, [run.number], options);
      subject.runs[subject.runs.indexOf(run)] = again!;
      if (again!.trouble?.kind === "hang") return;
    }
  };
  await allSettled([...byCall.values()].map((same) => jobs.run(() => confirm(same))));
}

/** Asks for the lines of many addresses at once. */
class Places {
  private readonly known = new Map<BuiltSuite, Map<bigint, Place | undefined>>();

  constructor(private readonly options: RunOptions) {}

  async learn(subjects: Subject[], stacksOf: (subject: Subject) => Stack[]): Promise<void> {
    for (const [suite, own] of groupBy(subjects, (subject) => subject.suite)) {
      const addresses = unique(own.flatMap(stacksOf).flat());
      const places =
        addresses.length > 0 ? await locate(suite, this.options.platform.compiler, undefined, addresses) : [];
      this.known.set(suite, new Map(addresses.map((address, index) => [address, places[index]])));
    }
  }

  of(suite: BuiltSuite): Locator {
    return (stack) => stack.flatMap((address) => this.known.get(suite)?.get(address) ?? []);
  }
}
