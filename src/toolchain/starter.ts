// Starts programs by way of a shell that stays. To start one itself, Node must copy its whole address space, which
// takes longer than many a compilation. Each word is quoted, so the shell reads nothing into it.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { LIMITS } from "../support/limits.js";
import { endGroupWithUs, signalGroup } from "../support/signals.js";
import { quoteWord } from "../support/shell-words.js";

export interface Finished {
  status: number;
  stdout: Buffer;
  stderr: Buffer;
}

/** What a shell says of a program that it cannot start. */
const NOT_STARTED = [126, 127];
const END = `\x1eobjmock-${Math.random().toString(36).slice(2)} `;
const ENDING_BYTES = END.length + "000".length;

const idle: ChildProcessWithoutNullStreams[] = [];

/** Nothing if it did not work this way. The caller then starts the program itself, and learns why. */
export async function startThroughShell(
  command: string[],
  environment: Record<string, string> = {},
): Promise<Finished | undefined> {
  const shell = idle.pop() ?? newShell();
  if (shell.pid === undefined || shell.exitCode !== null || shell.signalCode !== null) return undefined;
  const release = endGroupWithUs(shell.pid, "SIGTERM");
  keepAlive(shell, true);
  const settings = Object.entries(environment).map(([name, value]) => `export ${name}=${quoteWord(value)}; `);
  const report = `printf '%s%03d' ${quoteWord(END)} "$objmock_status"`;
  shell.stdin.write(
    `(${settings.join("")}exec ${command.map(quoteWord).join(" ")}) </dev/null; objmock_status=$?; ${report}; ${report} >&2\n`,
  );

  const [out, errors] = await Promise.all([untilEnd(shell, "stdout"), untilEnd(shell, "stderr")]);
  release();
  if (!out || !errors) return undefined;
  keepAlive(shell, false);
  idle.push(shell);
  const status = Number(out.subarray(-3).toString());
  const [stdout, stderr] = [out.subarray(0, -ENDING_BYTES), errors.subarray(0, -ENDING_BYTES)];
  return NOT_STARTED.includes(status) ? undefined : { status, stdout, stderr };
}

/** It leads a process group, so that what it starts can be ended with it. It ends by itself when we do. */
function newShell(): ChildProcessWithoutNullStreams {
  const shell = spawn("/bin/sh", [], { detached: true });
  shell.on("error", () => undefined).stdin?.on("error", () => undefined);
  return shell;
}

function keepAlive(shell: ChildProcessWithoutNullStreams, isBusy: boolean): void {
  for (const handle of [shell, ...([shell.stdin, shell.stdout, shell.stderr] as Socket[])])
    handle[isBusy ? "ref" : "unref"]();
}

function untilEnd(
  shell: ChildProcessWithoutNullStreams,
  name: "stdout" | "stderr",
): Promise<Buffer | undefined> {
  const stream = shell[name];
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (result?: Buffer): void => {
      stream.off("data", onData).off("close", onClose);
      resolve(result);
    };
    const onClose = (): void => finish();
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      // The ending is written at once, but may be read in two parts.
      const last = chunk.length >= ENDING_BYTES ? chunk : Buffer.concat(chunks.slice(-2));
      if (last.subarray(-ENDING_BYTES, -3).toString("latin1") === END) finish(Buffer.concat(chunks));
      else if (size > LIMITS.textBytes) signalGroup(shell.pid, "SIGKILL");
    };
    stream.on("data", onData).on("close", onClose);
  });
}
