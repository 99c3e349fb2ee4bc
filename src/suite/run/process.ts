// Runs a test program, and splits what it prints into the runner's records and the test's own output.
/* eslint-disable no-control-regex -- a control character starts each record */
import { spawn } from "node:child_process";
import { deferSignals, endWithUs, signalGroup } from "../../support/signals.js";

export interface TestRecord {
  kind: string;
  fields: Buffer[];
}

/** Where a test starts, in a run of several. */
export interface Start {
  record: number;
  outputByte: number;
  milliseconds: number;
}

export interface Execution {
  records: TestRecord[];
  output: Buffer;
  starts: Start[];
  /** Where each test has ended that had a process of its own, with a record of kind "exit". */
  exits: Start[];
  /** The exit status, or the name of the signal that ended it. */
  ending: number | string;
  /** We ended it, because it took too long. */
  wasKilled: boolean;
}

export interface Limits {
  /** For the test itself. */
  seconds: number;
  /** It runs on an emulator or a board, which may not stop when the test has. */
  isRemote: boolean;
  /** How many tests it runs. */
  tests: number;
}

const RECORD_START = "\x1eobjmock ";
const MOST_OUTPUT_BYTES = 1 << 20;
/** Of each kind, so that a flood of one cannot push out another. */
export const MOST_RECORDS = 10_000;
/** Flashing a board takes time, and the runner gets a moment to report a timeout itself. */
const SECONDS = { toStart: 60, toReport: 2, afterRemoteEnd: 1, toDrain: 0.5 };

export function execute([program = "", ...args]: string[], limits: Limits): Promise<Execution> {
  deferSignals();
  // In a process group of its own, so that whatever a runner script starts ends with it.
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], detached: true });
  const records: TestRecord[] = [];
  const counts = new Map<string, number>();
  const starts: Start[] = [];
  const exits: Start[] = [];
  let output = "";
  let wasKilled = false;
  let timer: NodeJS.Timeout | undefined;
  const killAfter = (seconds: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (wasKilled = killGroup(child.pid)), Math.min(1000 * seconds, 2 ** 31 - 1));
  };

  const onRecord = (record: TestRecord): void => {
    const isLast = (record.kind === "end" && starts.length >= limits.tests) || record.kind === "stop";
    const isBoundary = record.kind === "start" || record.kind === "exit";
    if (isBoundary) {
      (record.kind === "start" ? starts : exits).push({
        record: records.length,
        outputByte: output.length,
        milliseconds: performance.now(),
      });
      counts.clear();
    }
    const count = counts.get(record.kind) ?? 0;
    counts.set(record.kind, count + 1);
    if (count < MOST_RECORDS) records.push(record);
    if (isBoundary) killAfter(limits.seconds + SECONDS.toReport);
    if (isLast) killAfter(limits.isRemote ? SECONDS.afterRemoteEnd : limits.seconds + SECONDS.toReport);
  };
  const onOutput = (text: string): void =>
    void (output += text.slice(
      0,
      Math.max(
        0,
        Math.max(starts.at(-1)?.outputByte ?? 0, exits.at(-1)?.outputByte ?? 0) +
          MOST_OUTPUT_BYTES -
          output.length,
      ),
    ));
  const splitters = [child.stdout, child.stderr].map((stream) => {
    const splitter = new Splitter(onRecord, onOutput);
    stream.on("data", (chunk: Buffer) => splitter.add(chunk.toString("latin1")));
    return splitter;
  });

  endWithUs(child, "SIGKILL");
  killAfter(limits.seconds + (limits.isRemote ? SECONDS.toStart : SECONDS.toReport));
  return new Promise((resolve, reject) => {
    child.on("error", (error) => {
      clearTimeout(timer);
      reject(error);
    });
    child.on("exit", () => {
      clearTimeout(timer);
      // Something that it started may still hold the pipes open.
      timer = setTimeout(
        () => [killGroup(child.pid), child.stdout.destroy(), child.stderr.destroy()],
        1000 * SECONDS.toDrain,
      );
    });
    child.on("close", (status, signal) => {
      clearTimeout(timer);
      for (const splitter of splitters) splitter.finish();
      resolve({
        records,
        starts,
        exits,
        output: Buffer.from(output, "latin1"),
        ending: status ?? signal ?? 1,
        wasKilled,
      });
    });
  });
}

class Splitter {
  private pending = "";

  constructor(
    private readonly onRecord: (record: TestRecord) => void,
    private readonly onOutput: (text: string) => void,
  ) {}

  add(chunk: string): void {
    // A timeout may interrupt a record, and start another. Only whole ones count.
    this.pending = (this.pending + chunk).replace(
      /([^]*?)(?:\x1eobjmock (\w+)((?: [\da-f]*)*)\r?\n)/gy,
      (_, before: string, kind: string, fields: string) => {
        this.onOutput(before.replace(/\x1eobjmock [\w ]*/g, ""));
        this.onRecord({
          kind,
          fields: fields
            .split(" ")
            .slice(1)
            .map((hex) => Buffer.from(hex, "hex")),
        });
        return "";
      },
    );
    const start = this.pending.lastIndexOf(RECORD_START[0]!);
    const tail = start < 0 ? "" : this.pending.slice(start);
    const kept =
      tail.includes("\n") || !RECORD_START.startsWith(tail.slice(0, RECORD_START.length)) ? "" : tail;
    this.onOutput(this.pending.slice(0, this.pending.length - kept.length));
    this.pending = kept;
  }

  finish(): void {
    if (!this.pending.startsWith(RECORD_START)) this.onOutput(this.pending);
  }
}

function killGroup(pid: number | undefined): boolean {
  return signalGroup(pid, "SIGKILL");
}
