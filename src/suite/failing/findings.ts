// Decides which runs with a failing call show a fault of the code under test, and which of those have one cause.
import { withSourceNames } from "../../cpp/demangle.js";
import { groupBy, unique } from "../../support/collections.js";
import { isSameFile, shortPath } from "../../support/files/paths.js";
import type { TestResult } from "../model/results.js";
import type { BuiltSuite, TestCase } from "../model/suite.js";
import type { Place } from "../run/locate.js";
import type { Call, Leak, Run, Stack } from "./runs.js";

export interface Finding {
  test: TestCase;
  run: Run;
  status: TestResult["status"];
  text: string;
  /** The failing call and its callers, and the same for what went wrong. The test's own lines are among them. */
  failing: Place[];
  wrong: Place[];
  cause: string;
  /** The causes of other findings that would explain this one too. */
  akin: string[];
}

export type Locator = (stack: Stack) => Place[];

const MOST_CALLERS = 4;
const MOST_OTHER_CALLS = 5;

/** The test's own lines are not, nor those of a framework or of support files. */
export function isUnderTest(suite: BuiltSuite, { file }: Pick<Place, "file">): boolean {
  if (isSameFile(file, suite.test)) return false;
  return (
    !suite.counted || !file.endsWith(".c") || suite.counted.some(({ source }) => isSameFile(source, file))
  );
}

/** A check or a mock has ended the test inside the unit. A `longjmp` of the unit's own does not count. */
export function isCutShort(suite: BuiltSuite, { exits }: Run, locate: Locator): boolean {
  const isInUnit = (stack: Stack): boolean => locate(stack).some((place) => isUnderTest(suite, place));
  return exits.some((stack) => isInUnit(stack) && !isInUnit(stack.slice(0, 1)));
}

/** `usual` is the run in which nothing failed. What leaks there too is not the failure's doing. */
export function findingsIn(
  suite: BuiltSuite,
  test: TestCase,
  run: Run,
  usual: Run,
  locate: Locator,
): Finding[] {
  if (!run.failing) return [];
  const failing = locate(run.failing.stack);
  const common = { test, run, failing };
  const own = (places: Place[]): Place[] => places.filter((place) => isUnderTest(suite, place));
  /** The line of `places` in the innermost function that both have been in. */
  const meeting = (places: Place[], others: Place[]): Place | undefined =>
    own(places).find((place) => others.some((other) => other.function === place.function));

  const { trouble } = run;
  if (trouble) {
    const named = trouble.place && { ...trouble.place, file: shortPath(trouble.place.file), function: "" };
    const wrong = named ? [named] : locate(trouble.stack);
    const testLine = (places: Place[]): number | undefined =>
      places.find((place) => !isUnderTest(suite, place))?.line;
    // The test has gone on with a null result, though its own check has told it of that.
    const usesNullResult =
      trouble.isNullPointer && run.hasFailedCheck && testLine(wrong) !== testLine(failing);
    if (usesNullResult || (wrong[0] && !isUnderTest(suite, wrong[0]))) return [];
    const status = { crash: "crashed", hang: "timeout", finding: "failed" } as const;
    // A hang is caught anywhere in its loop.
    const place = trouble.kind === "hang" ? undefined : wrong[0];
    const met = meeting(failing, wrong);
    const cause = [trouble.kind, at(met ?? failing[0]), met ? "" : at(place)].join();
    return [{ ...common, status: status[trouble.kind], text: trouble.text, wrong, cause, akin: [] }];
  }

  if (isCutShort(suite, run, locate)) return [];
  const keyOf = ({ stack }: Call): string => stack.join();
  const isUsual = (leak: Leak): boolean =>
    usual.leaks.some((other) => keyOf(other) === keyOf(leak)) ||
    (leak.isWithTest && usual.unfreed.includes(leak.stack.at(-1)!));
  return run.leaks.flatMap((leak) => {
    const { name, stack, isWithTest } = leak;
    const wrong = locate(stack);
    if (isUsual(leak) || !wrong[0] || !isUnderTest(suite, wrong[0])) return [];
    const met = meeting(wrong, failing);
    const akin = met ? [] : own(wrong).map((place) => `leak ${at(place)}`);
    const cause = met ? `leak ${at(met)}` : akin.join();
    return {
      ...common,
      status: "failed" as const,
      text: `${isWithTest ? "leaves unfreed in the test's variables" : "leaks"} what it got from ${withSourceNames([name])[0]}`,
      wrong,
      cause,
      akin,
    };
  });
}

/** One for each cause. `commandFor` gives the command that repeats a run. */
export function resultsOf(
  findings: Finding[],
  commandFor: (finding: Finding) => string,
  showsOutput: boolean,
): TestResult[] {
  const causes = new Set(findings.map(({ cause }) => cause));
  const causeOf = ({ cause, akin }: Finding): string => akin.find((other) => causes.has(other)) ?? cause;
  const names: string[] = [];
  return [...groupBy(findings, causeOf)].map(([cause, all]) => {
    const same = all.toSorted((a, b) => Number(b.cause === cause) - Number(a.cause === cause));
    const first = same[0]!;
    const { test, run, status, text, failing, wrong } = first;
    const [call, ...callers] = failing;
    const name = withSourceNames([run.failing!.name])[0]!;
    const others = unique(same.map((one) => `${one.run.failing!.name} at ${at(one.failing[0])}`)).slice(1);
    const runs = new Set(same.map((one) => one.run)).size;
    const details = [
      ...callersOf(callers),
      `it ${text}${wrong[0] ? ` ${within(wrong[0])}` : ""}`,
      ...callersOf(wrong.slice(1)),
      ...(runs > 1 ? [`${runs - 1} more ${runs > 2 ? "runs have" : "run has"} this cause`] : []),
      ...others.slice(0, MOST_OTHER_CALLS).map((other) => `  also when ${other} fails`),
      `to repeat it: ${commandFor(first)}`,
    ];
    const message = `${call ? `in ${call.function}: ` : ""}this call of ${name} was made to fail`;
    const title = `${test.name} with call ${run.number} failing`;
    const earlier = names.filter((other) => other === title).length;
    names.push(title);
    return {
      name: earlier > 0 ? `${title} (${earlier + 1})` : title,
      line: test.line,
      status,
      seconds: run.seconds,
      failures: [{ file: call?.file ?? "", line: call?.line ?? 0, message, details }],
      output: showsOutput || run.trouble?.kind === "finding" ? run.output : "",
    };
  });
}

function at(place: Place | undefined): string {
  return place ? `${place.file}:${place.line}` : "";
}

function within(place: Place): string {
  return place.function ? `in ${place.function} (${at(place)})` : `at ${at(place)}`;
}

function callersOf(places: Place[]): string[] {
  return places.slice(0, MOST_CALLERS).map((place) => `  called from ${place.function} (${at(place)})`);
}
