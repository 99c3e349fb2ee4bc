// Works out what happened in one run of one test.
import type { Failure, TestResult } from "../model/results.js";
import type { BuiltSuite, Platform, TestCase } from "../model/suite.js";
import { doubtfulChecks, failuresIn } from "./checks.js";
import { describeAccess, describePoll, hintsOn, siteOfAccess } from "./hardware.js";
import { locate, type Place } from "./locate.js";
import type { Execution, TestRecord } from "./process.js";
import { numberIn, showValue, valuesIn } from "./values.js";
import { isCppSource } from "../../toolchain/language.js";

export const VALGRIND_STATUS = 97;
const EMULATOR_NOISE = /qemu-system-\w+: warning: nic \S+ has no peer\n/g;
const MOST_CALLERS = 5;
const BEFORE_MAIN =
  "if the unit has a constructor, its calls reach stubs: name those that must be real with --real";
const BEFORE_MAIN_IN_CPP = "the unit's global objects are built before any test, and with the real functions";

/** What the program was told to do. */
export interface Order {
  seconds: number;
  /** It stands for this very run, and the program repeats it at its end. */
  runNumber: number;
}

interface Ending {
  status: TestResult["status"];
  /** Absent if a failure before it says all. */
  failure?: Failure;
}

export class Verdict {
  constructor(
    private readonly suite: BuiltSuite,
    private readonly test: TestCase,
    private readonly execution: Execution,
    private readonly platform: Platform,
    private readonly order: Order,
  ) {}

  async result(): Promise<TestResult> {
    const { records, output } = this.execution;
    const failures = failuresIn(records, { file: this.suite.test, line: this.test.line });
    const counted = Number(numberIn(this.all("end")[0]?.fields[1]));
    const unlistedFailures = counted - this.all("failure").length - this.all("finding").length;
    if (counted > 0 && failures.length === 0)
      failures.push(this.failureAt([], "a check failed, but its report was lost on the way"));
    const [skip] = this.all("skip");
    const early = await this.earlyEnd(failures.length > 0);
    const status = early?.status ?? (failures.length > 0 ? "failed" : skip ? "skipped" : "passed");
    const calls = await this.calls();
    const accesses = status === "passed" ? [] : await this.accesses();
    const warnings = doubtfulChecks(records);
    return {
      ...this.test,
      status,
      seconds: 0,
      failures: early?.failure ? [...failures, early.failure] : failures,
      ...(unlistedFailures > 0 && { unlistedFailures }),
      ...(warnings.length > 0 && { warnings }),
      ...(skip && { skipReason: String(skip.fields[0]) }),
      output: output
        .toString()
        .replace(EMULATOR_NOISE, "")
        .replace(/(?<=^|\n)\n$/, ""),
      ...(calls.length > 0 && { calls }),
      ...(accesses.length > 0 && { accesses }),
    };
  }

  private async earlyEnd(hasFailed: boolean): Promise<Ending | undefined> {
    const [stop] = this.all("stop");
    return stop ? this.reportedStop(stop) : this.unreportedEnd(hasFailed);
  }

  private unreportedEnd(hasFailed: boolean): Ending | undefined {
    const { ending, wasKilled } = this.execution;
    const as = (status: Ending["status"], message: string): Ending => ({
      status,
      failure: this.failureAt([], message),
    });
    const how = typeof ending === "number" ? `exit status ${ending}` : ending;
    const [end] = this.all("end");
    if (!end && wasKilled) return as("timeout", this.timeoutMessage());
    // A sanitizer ends the program once it has told of its finding.
    if (!end && this.all("finding").length > 0) return { status: "crashed" };
    if (!end && this.all("start").length > 0) return as("crashed", `the test ended early, with ${how}`);
    if (!end) {
      const failure = this.failureAt([], `the test did not start, with ${how}`);
      return {
        status: "crashed",
        failure: { ...failure, details: [isCppSource(this.suite.unit) ? BEFORE_MAIN_IN_CPP : BEFORE_MAIN] },
      };
    }

    if (numberIn(end.fields[0]) !== BigInt(this.order.runNumber))
      return as("crashed", "the runner gave the output of another program than the one that it was given");
    // A board has no exit status, and the command that drives it may have to be killed.
    const hasNoStatus = this.platform.runner && (wasKilled || !this.suite.isUnix);
    if (ending === 0 || hasNoStatus) return undefined;
    if (wasKilled) return as("timeout", this.timeoutMessage());
    if (ending === VALGRIND_STATUS) return as("failed", "valgrind found errors");
    return hasFailed ? undefined : as("failed", `the test passed its checks, but then ended with ${how}`);
  }

  private async reportedStop(stop: TestRecord): Promise<Ending> {
    const [how, detail, latestCall] = stop.fields.map(String);
    if (how === "assert" && this.all("failure").length > 0) return { status: "failed" };
    const [site = 0n, running = 0n, ...returns] = stop.fields.slice(3).map(numberIn);
    const [atSite, ...stack] = await this.locate([callBefore(site), running, ...returns.map(callBefore)]);
    const known = stack.filter((place) => place !== undefined);
    // A board gives only the link register, which is stale once the function has made a call.
    const places = this.platform.board ? known.slice(0, 1) : known;
    // There, code without lines is the C library's, which the latest mock has passed the call on to.
    const isInLatestCall =
      /^(_?exit|abort|__assert\w*)$/.test(latestCall!) || (this.platform.board && how === "crash");
    const isCallToBlame =
      how === "mock" || (places.length === 0 && (isInLatestCall || detail!.includes("overflow")));
    const at = isCallToBlame && atSite ? [atSite] : places;

    if (how === "timeout") return { status: "timeout", failure: this.failureAt(at, this.timeoutMessage()) };
    if (how === "mock" || how === "exception")
      return { status: "failed", failure: this.failureAt(at, detail!) };
    if (how === "exit")
      return { status: "failed", failure: this.failureAt(at, "exit was called before the test ended") };
    if (how === "endless")
      return {
        status: "failed",
        failure: this.failureAt(at, "this loop cannot end", await this.aboutEndlessLoop()),
      };
    return {
      status: "crashed",
      failure: this.failureAt(at, `crashed with ${detail}`, hintsOn(this.all("fault")[0])),
    };
  }

  private async aboutEndlessLoop(): Promise<string[]> {
    const [poll] = this.all("poll");
    if (!poll) return ["if it is meant to run for ever, call it in objmock_catch(...)"];
    const [place] = await this.locate([callBefore(numberIn(poll.fields[1]))]);
    return [
      describePoll(poll, place),
      "set that register in the test, or script it with objmock_register_reads",
    ];
  }

  private async accesses(): Promise<string[]> {
    const records = this.all("access");
    const places = await this.locate(records.map((record) => callBefore(siteOfAccess(record))));
    return records.map((record, index) => describeAccess(record, places[index]));
  }

  private timeoutMessage(): string {
    return `timed out after ${this.order.seconds} s`;
  }

  /** With no place, it is at the test's first line. */
  private failureAt([innermost, ...callers]: Place[], message: string, hints: string[] = []): Failure {
    const calls = callers
      .slice(0, MOST_CALLERS)
      .map((place) => `called from ${place.function} (${place.file}:${place.line})`);
    const { file, line } = innermost ?? { file: this.suite.test, line: this.test.line };
    return {
      file,
      line,
      message: innermost ? `in ${innermost.function}: ${message}` : message,
      details: [...calls, ...hints],
    };
  }

  private async calls(): Promise<string[]> {
    const calls = this.all("call");
    const places = await this.locate(calls.map(({ fields }) => callBefore(numberIn(fields[1]))));
    return calls.map(({ fields: [name, , ...values] }, index) => {
      const place = places[index];
      return `${name}(${valuesIn(values).map(showValue).join(", ")})${place ? ` at ${place.file}:${place.line}` : ""}`;
    });
  }

  private async locate(addresses: bigint[]): Promise<(Place | undefined)[]> {
    const main = numberIn(this.all("start")[0]?.fields[0]);
    return addresses.length === 0 ? [] : locate(this.suite, this.platform.compiler, main, addresses);
  }

  private all(kind: string): TestRecord[] {
    return this.execution.records.filter((record) => record.kind === kind);
  }
}

/** A return address may already be on the next line, and its lowest bit may only give the instruction set. */
function callBefore(returnAddress: bigint): bigint {
  return returnAddress - 2n;
}
