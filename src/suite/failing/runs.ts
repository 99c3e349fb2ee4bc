// Runs one test many times, each time with another of its calls failing, and says how each run ended.
import type { BuiltSuite, TestCase } from "../model/suite.js";
import { partsOf } from "../run/forks.js";
import type { Execution, TestRecord } from "../run/process.js";
import { type RunOptions, startProgram } from "../run/run.js";
import { numberIn } from "../run/values.js";

/** Counted from `main`, so that it is the same in every run. Each is inside the instruction that it means. */
export type Stack = bigint[];

export interface Call {
  name: string;
  stack: Stack;
}

/** A call that may fail. */
export interface Point extends Call {
  number: number;
  rule: string;
}

export interface Leak extends Call {
  /** The call that failed has left it in a variable of the test. */
  isWithTest: boolean;
}

export interface Trouble {
  kind: "crash" | "hang" | "finding";
  text: string;
  stack: Stack;
  /** For a sanitizer that names the line itself. */
  place?: { file: string; line: number };
  isNullPointer?: boolean;
}

export interface Run {
  number: number;
  points: Point[];
  failing: Call | undefined;
  leaks: Leak[];
  /** The test's calls from which something was never freed. Only a run without a failing call lists them. */
  unfreed: Stack;
  trouble: Trouble | undefined;
  /** Where a check or a mock has ended the test, and each `longjmp` that may have done so. */
  exits: Stack[];
  /** What a mock said when it ended the test, or "". */
  lastWords: string;
  /** One of the test's checks failed. */
  hasFailedCheck: boolean;
  output: string;
  seconds: number;
}

const NULL_PAGE_BYTES = 4096n;

/** With 0 for a number, no call fails, and the run lists those that could. */
export async function runFailing(
  suite: BuiltSuite,
  test: TestCase,
  numbers: number[],
  options: RunOptions,
): Promise<Run[]> {
  // A test may count on those before it.
  const tests = suite.sharesProcess ? suite.cases.slice(0, suite.cases.indexOf(test) + 1) : [test];
  const runs: Run[] = [];
  while (runs.length < numbers.length) {
    const left = numbers.slice(runs.length, suite.canFork ? undefined : runs.length + 1);
    const { execution, started } = await startProgram(suite, tests, options, left);
    const parts = partsOf(execution, started).slice(0, left.length);
    runs.push(
      ...parts.map(({ part, seconds }, index) => ({ ...interpret(part), number: left[index]!, seconds })),
    );
  }
  return runs;
}

function interpret({ records: all, output, ending, wasKilled }: Execution): Omit<Run, "number" | "seconds"> {
  const records = all.slice(
    Math.max(
      all.findLastIndex(({ kind }) => kind === "start"),
      0,
    ),
  );
  const of = (wanted: string): TestRecord[] => records.filter(({ kind }) => kind === wanted);
  const main = numberIn(of("start")[0]?.fields[0]);
  // A return address may already be on the next line.
  const stackIn = (fields: Buffer[]): Stack => fields.map((field) => numberIn(field) - main - 2n);
  const callIn = ({ fields: [name, , ...stack] }: TestRecord): Call => ({
    name: String(name),
    stack: stackIn(stack),
  });

  const hasFailedCheck = of("failure").length > 0;
  const troubleOf = (): Trouble | undefined => {
    const [finding] = of("finding");
    const [stop] = of("stop");
    const [fault] = of("fault");
    if (finding) return findingIn(finding, output.toString());
    const [twice] = of("twice").map(callIn);
    if (twice) return { kind: "crash", text: "frees a block for the second time", stack: twice.stack };
    if (stop) {
      const [how, detail] = stop.fields.map(String);
      const [running = 0n, ...returns] = stackIn(stop.fields.slice(4));
      const stack = [running + 2n, ...returns];
      if (how === "timeout" || how === "endless") return { kind: "hang", text: "hangs", stack };
      const isNullPointer = fault && numberIn(fault.fields[0]) < NULL_PAGE_BYTES;
      return how === "crash"
        ? { kind: "crash", text: `crashes with ${detail}`, stack, isNullPointer: Boolean(isNullPointer) }
        : undefined;
    }
    if (wasKilled) return { kind: "hang", text: "hangs", stack: [] };
    return typeof ending === "string" ? { kind: "crash", text: `ends with ${ending}`, stack: [] } : undefined;
  };
  return {
    points: of("point").map(({ fields: [name, rule, number, site] }) => ({
      name: String(name),
      rule: String(rule),
      number: Number(numberIn(number)),
      stack: stackIn([site!]),
    })),
    failing: of("failing").map(callIn)[0],
    leaks: of("leak").map((leak) => ({ ...callIn(leak), isWithTest: String(leak.fields[1]) === "held" })),
    unfreed: of("unfreed").flatMap(({ fields }) => stackIn(fields)),
    trouble: troubleOf(),
    exits: [...of("cut"), ...(hasFailedCheck ? of("jump") : [])].map((exit) => callIn(exit).stack),
    lastWords: String(of("stop")[0]?.fields[1] ?? "").split("\n")[0]!,
    hasFailedCheck,
    output: output.toString().replace(/^\n+$/, ""),
  };
}

/** AddressSanitizer's summary may name a function of its own, but its report has the user's lines. */
function findingIn({ fields: [file, line, message] }: TestRecord, output: string): Trouble {
  const frames = [...output.matchAll(/^\s*#\d+ 0x\w+ in .*? (\S+?):(\d+)(?::\d+)?$/gm)];
  const [, reportedFile, reportedLine] =
    frames.find(([, name]) => !/sanitizer|compiler-rt|sysdeps|objmock_\w+\.c$/.test(name!)) ?? [];
  const place = file?.length
    ? { file: String(file), line: Number(numberIn(line)) }
    : reportedFile && { file: reportedFile, line: Number(reportedLine) };
  const text = String(message).replace(/^SUMMARY: (\w+: \S+).*/s, "$1");
  const isNullPointer = /null pointer|zero page/.test(String(message) + output);
  return {
    kind: "finding",
    text: `draws a sanitizer's report (${text})`,
    stack: [],
    isNullPointer,
    ...(place && { place }),
  };
}
