// Decides which runs with a failing call show a fault of the code under test, and which of those have one cause.
import { withSourceNames } from "../../cpp/demangle.js";
import { groupBy, unique } from "../../support/collections.js";
import { isSameFile, shortPath } from "../../support/files/paths.js";
import type { TestResult } from "../model/results.js";
import type { BuiltSuite, TestCase } from "../model/suite.js";
import type { Place } from "../run/locate.js";
import type { Call, Run, Stack } from "./runs.js";

export interface Finding {
  test: TestCase;
  run: Run;
  status: TestResult["status"];
  text: string;
  /** The failing call and its callers, and the same for what went wrong. The test's own lines are among them. */
  failing: Place[];
  wrong: Place[];
  cause: string;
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
    const cause = [
      trouble.kind,
      at(meeting(failing, wrong) ?? failing[0]),
      meeting(failing, wrong) ? "" : at(place),
    ].join();
    return [{ ...common, status: status[trouble.kind], text: trouble.text, wrong, cause }];
  }

  const keyOf = ({ stack }: Call): string => stack.join();
  const leaks = run.leaks.filter((leak) => !usual.leaks.some((other) => keyOf(other) === keyOf(leak)));
  return leaks.flatMap(({ name, stack }) => {
    const wrong = locate(stack);
    if (!wrong[0] || !isUnderTest(suite, wrong[0])) return [];
    const cause = meeting(wrong, failing)
      ? `leak ${at(meeting(wrong, failing))}`
      : `leak ${at(wrong[0])} ${own(failing).map(at).slice(0, 2).join()}`;
    return {
      ...common,
      status: "failed" as const,
      text: `leaks what it got from ${withSourceNames([name])[0]}`,
      wrong,
      cause,
    };
  });
}

/** One for each cause. `commandFor` gives the command that repeats a run. */
export function resultsOf(
  findings: Finding[],
  commandFor: (finding: Finding) => string,
  showsOutput: boolean,
): TestResult[] {
  return [...groupBy(findings, ({ cause }) => cause).values()].map((same) => {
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
    return {
      name: `${test.name} with call ${run.number} failing`,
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
