// What a person sees of `objmock test`.
import type { SuiteResult, TestResult } from "../../suite/model/results.js";
import { type BuiltSuite, fullName } from "../../suite/model/suite.js";
import type { PlanListener } from "../../suite/plan/plan.js";
import { accessLines, failureLines, type Totals } from "../../suite/report/reports.js";
import type { Listener } from "../../suite/session.js";
import type { Refusal } from "../../support/errors.js";
import { counted, reportError } from "../../support/terminal/messages.js";
import type { Warning } from "../../warnings/codes.js";
import type { WarningChoices } from "../../warnings/levels.js";
import type { WarningPrinter } from "../../warnings/printer.js";

const COLOURS = { red: 31, green: 32, yellow: 33 };
const STYLES: Record<
  TestResult["status"],
  { word: string; colour: keyof typeof COLOURS; inSummary: string }
> = {
  passed: { word: "PASS", colour: "green", inSummary: "passed" },
  failed: { word: "FAIL", colour: "red", inSummary: "failed" },
  crashed: { word: "CRASH", colour: "red", inSummary: "crashed" },
  timeout: { word: "TIMEOUT", colour: "red", inSummary: "timed out" },
  skipped: { word: "SKIP", colour: "yellow", inSummary: "skipped" },
};
const MOST_OUTPUT_LINES = 60;
const MOST_FAILURES = 20;

export class TestConsole implements Listener, PlanListener {
  /** The warnings that count as errors, in the form in which reports have a suite that does not build. */
  readonly errorsAsSuites: SuiteResult[] = [];
  private readonly isTerminal: boolean;
  private showsProgress = false;
  private readonly warned = new Set<string>();

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly isVerbose: boolean,
    private readonly printer: WarningPrinter,
  ) {
    this.isTerminal = stream.isTTY === true && process.env.TERM !== "dumb";
  }

  compilerSaid(text: string): void {
    this.clearProgress();
    process.stderr.write(`${text}\n`);
  }

  chooseWarnings(choices: WarningChoices): void {
    this.printer.orElse(choices);
  }

  warning(warning: Warning): void {
    // Suites that share a source each come upon what is wrong with it.
    const key = JSON.stringify(warning);
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.clearProgress();
    this.printer.print(warning);
    const { code, file, message } = warning;
    if (this.printer.levelOf(code) === "error")
      this.errorsAsSuites.push({ name: code, file, tests: [], error: `${file}: ${message} [${code}]` });
  }

  refusal(refusal: Refusal): void {
    this.clearProgress();
    reportError(refusal);
  }

  progress(activity: string, done: number, total: number): void {
    if (!this.isTerminal) return;
    this.clearProgress();
    this.stream.write(`${activity} ${done}/${total}`);
    this.showsProgress = true;
  }

  clearProgress(): void {
    if (this.showsProgress) this.stream.write(`\r${" ".repeat(30)}\r`);
    this.showsProgress = false;
  }

  finished(suite: BuiltSuite, result: TestResult): void {
    const { status, failures, skipReason, output, calls = [], warnings = [] } = result;
    const { word, colour } = STYLES[status];
    const printed =
      output === "" || (failures.length === 0 && !this.isVerbose)
        ? []
        : output.replace(/\n$/, "").split("\n");
    const shown = this.isVerbose ? printed : printed.slice(0, MOST_OUTPUT_LINES);
    const details = [
      ...calls.map((call) => `call ${call}`),
      ...this.failureText(result),
      ...accessLines(result),
      ...shown.map((line) => `| ${line}`),
      ...(shown.length < printed.length ? ["| ... --verbose shows the rest"] : []),
    ];
    const reason = status === "skipped" ? `: ${skipReason}` : "";
    this.print(
      [
        `${this.coloured(word, colour)} ${fullName(suite, result)}${reason}`,
        ...details.map((line) => `  ${line}`),
      ].join("\n"),
    );
    for (const warning of warnings) this.warning(warning);
  }

  /** The last failure may be a crash, so it is always shown. */
  private failureText({ failures, unlistedFailures = 0 }: TestResult): string[] {
    const hidden = this.isVerbose ? 0 : Math.max(0, failures.length - MOST_FAILURES - 1);
    const hint = hidden > 0 ? "; --verbose shows more" : "";
    const leftOut = hidden + unlistedFailures;
    return [
      ...failures.slice(0, failures.length - hidden - 1).flatMap(failureLines),
      ...(leftOut > 0 ? [`... ${counted(leftOut, "more failed check")} not shown${hint}`] : []),
      ...failures.slice(-1).flatMap(failureLines),
    ];
  }

  summary(totals: Totals): void {
    const statuses = (Object.keys(STYLES) as TestResult["status"][]).filter(
      (status) => totals[status] > 0 || status === "passed" || status === "failed",
    );
    const parts = statuses.map((status) => {
      const text = `${totals[status]} ${STYLES[status].inSummary}`;
      return totals[status] > 0 ? this.coloured(text, STYLES[status].colour) : text;
    });
    if (totals.unbuilt > 0)
      parts.push(this.coloured(`${counted(totals.unbuilt, "suite")} did not build`, "red"));
    if (this.printer.errors > 0)
      parts.push(this.coloured(`${counted(this.printer.errors, "error")} from --fail-on`, "red"));
    this.print(`\n${parts.join(", ")}`);
  }

  print(text: string): void {
    this.clearProgress();
    this.stream.write(`${text}\n`);
  }

  private coloured(text: string, colour: keyof typeof COLOURS): string {
    return this.isTerminal && !process.env.NO_COLOR ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}
