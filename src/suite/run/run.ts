// Runs one test, in a program start of its own, and works out what happened.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../errors.js";
import { readBytes } from "../../files.js";
import { shortPath } from "../plan/discover.js";
import { locate, type Place } from "./locate.js";
import type { BuiltSuite, Failure, Platform, TestCase, TestResult } from "../model.js";
import { execute, type Execution, type TestRecord } from "./process.js";
import { difference, numberIn, showValue, valuesIn } from "./values.js";

export interface RunOptions {
  platform: Platform;
  timeoutSeconds: number;
  valgrind: boolean;
  printCalls: boolean;
}

/** As in runtime/test/runner.c. */
const ORDER = { marker: "\x1eobjmock-order:", bytes: 256 };
const VALGRIND = { status: 97, slowdown: 10 };
const EMULATOR_NOISE = /qemu-system-\w+: warning: nic \S+ has no peer\n/g;
const MOST_CALLERS = 5;

export async function runTest(suite: BuiltSuite, test: TestCase, options: RunOptions): Promise<TestResult> {
  const { platform, valgrind, printCalls } = options;
  const seconds = options.timeoutSeconds * (valgrind ? VALGRIND.slowdown : 1);
  const order = `${Math.ceil(seconds * 1000)} ${Number(printCalls)} ${test.name}`;
  const checker = valgrind
    ? ["valgrind", "-q", "--leak-check=full", `--error-exitcode=${VALGRIND.status}`]
    : [];
  const copy = platform.runner && programWithOrder(suite, test, order);
  const command = copy
    ? withProgram(platform.runner!, copy)
    : [...checker, path.resolve(suite.program), order];

  const started = performance.now();
  const execution = await execute(command, { seconds, isRemote: copy !== undefined }).catch(
    (error: Error) => {
      throw new Refusal(
        `cannot run it: ${error.message}`,
        "check that it is executable; a program for another CPU needs --runner",
        command[0],
      );
    },
  );
  if (copy) fs.rmSync(copy, { force: true });
  const result = await new Verdict(suite, test, execution, platform, seconds).result();
  return { ...result, seconds: Math.round(performance.now() - started) / 1000 };
}

/** A board takes no arguments, so it gets a copy of the program that says which test to run. */
export function programWithOrder(suite: BuiltSuite, test: TestCase, order: string): string {
  const bytes = readBytes(suite.program);
  const start = bytes.indexOf(ORDER.marker + "\0".repeat(ORDER.bytes - ORDER.marker.length));
  if (start < 0 || Buffer.byteLength(ORDER.marker + order) >= ORDER.bytes) {
    throw new Refusal(
      `the name of the test ${test.name} does not fit in the program`,
      "give it a name of under 200 characters",
      suite.test,
    );
  }
  bytes.write(order, start + ORDER.marker.length);
  const copy = path.resolve(
    suite.folder,
    `line-${test.line}-${suite.cases.indexOf(test)}-${process.pid}.elf`,
  );
  fs.writeFileSync(copy, bytes, { mode: 0o755 });
  return copy;
}

export function withProgram(runner: string[], program: string): string[] {
  return runner.some((word) => word.includes("{}"))
    ? runner.map((word) => word.replaceAll("{}", () => program))
    : [...runner, program];
}

class Verdict {
  constructor(
    private readonly suite: BuiltSuite,
    private readonly test: TestCase,
    private readonly execution: Execution,
    private readonly platform: Platform,
    private readonly seconds: number,
  ) {}

  async result(): Promise<TestResult> {
    const failures = this.all("failure").map(failedCheck);
    const [skip] = this.all("skip");
    const early = await this.earlyEnd();
    const status = early?.status ?? (failures.length > 0 ? "failed" : skip ? "skipped" : "passed");
    const calls = await this.calls();
    return {
      ...this.test,
      status,
      seconds: 0,
      failures: early ? [...failures, early.failure] : failures,
      ...(skip && { skipReason: String(skip.fields[0]) }),
      output: this.execution.output.replace(EMULATOR_NOISE, "").replace(/(?<=^|\n)\n$/, ""),
      ...(calls.length > 0 && { calls }),
    };
  }

  private async earlyEnd(): Promise<{ status: TestResult["status"]; failure: Failure } | undefined> {
    const { ending, wasKilled } = this.execution;
    const [stop] = this.all("stop");
    if (!stop) {
      const hasEnded = this.all("end").length > 0;
      if (hasEnded && (ending === 0 || this.platform.runner)) return undefined;
      const how = typeof ending === "number" ? `exit status ${ending}` : ending;
      if (wasKilled) return { status: "timeout", failure: this.failureAt([], this.timeoutMessage()) };
      if (hasEnded)
        return {
          status: "failed",
          failure: this.failureAt(
            [],
            ending === VALGRIND.status
              ? "valgrind found errors"
              : `the test passed its checks, but then ended with ${how}`,
          ),
        };
      return {
        status: "crashed",
        failure: this.failureAt(
          [],
          `the test ${this.all("start").length > 0 ? "ended early" : "did not start"}, with ${how}`,
        ),
      };
    }

    const [how, detail, latestCall] = stop.fields.map(String);
    const [site = 0n, running = 0n, ...returns] = stop.fields.slice(3).map(numberIn);
    const [atSite, ...stack] = await this.locate([callBefore(site), running, ...returns.map(callBefore)]);
    const known = stack.filter((place) => place !== undefined);
    // A board gives only the link register, which is stale once the function has made a call.
    const places = this.platform.board ? known.slice(0, 1) : known;
    const isCallToBlame =
      how === "mock" ||
      (places.length === 0 &&
        (/^(_?exit|abort|__assert\w*)$/.test(latestCall!) || detail!.includes("overflow")));
    const at = isCallToBlame && atSite ? [atSite] : places;

    if (how === "timeout") return { status: "timeout", failure: this.failureAt(at, this.timeoutMessage()) };
    if (how === "mock") return { status: "failed", failure: this.failureAt(at, detail!) };
    if (how === "exit")
      return { status: "failed", failure: this.failureAt(at, "exit was called before the test ended") };
    return { status: "crashed", failure: this.failureAt(at, `crashed with ${detail}`) };
  }

  private timeoutMessage(): string {
    return `timed out after ${this.seconds} s`;
  }

  /** With no place, it is at the test's first line. */
  private failureAt([innermost, ...callers]: Place[], message: string): Failure {
    const details = callers
      .slice(0, MOST_CALLERS)
      .map((place) => `called from ${place.function} (${place.file}:${place.line})`);
    const { file, line } = innermost ?? { file: this.suite.test, line: this.test.line };
    return { file, line, message: innermost ? `in ${innermost.function}: ${message}` : message, details };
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

function failedCheck({ fields: [file, line, check, note, ...rest] }: TestRecord): Failure {
  const place = { file: shortPath(String(file)), line: Number(numberIn(line)) };
  const message = String(check).startsWith("assert") ? `${check} failed` : String(check);
  const [expected, actual] = valuesIn(rest);
  const noted = note?.length && !String(check).includes(String(note)) ? [String(note)] : [];
  if (!expected || !actual) return { ...place, message, details: noted };
  return {
    ...place,
    message,
    expected: showValue(expected),
    actual: showValue(actual),
    details: [...difference(expected, actual), ...noted],
  };
}
