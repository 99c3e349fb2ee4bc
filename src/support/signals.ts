// What a command does when it is told to stop: it finishes the file that it is writing, and ends its children.
// At all other times the signal has its usual effect, since a handler would have to wait for a long analysis.
import type { ChildProcess } from "node:child_process";

const STOP_SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"] as const;

/** A script that uses our API keeps its signals to itself. */
let isCommand = false;
let holds = 0;
/** The process groups of our children, and the signal that ends each. */
const groups = new Map<number, NodeJS.Signals>();

export function handleSignals(): void {
  isCommand = true;
  process.on("exit", endChildren);
}

/** We run as a command, and not inside someone's script. */
export function isOwnProcess(): boolean {
  return isCommand;
}

/** Until the code that is running now has returned to the event loop. */
export function deferSignals(): void {
  void pendingSignals().then(hold());
}

/** Signals are delivered between two turns of the event loop. */
export function pendingSignals(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

/** `child` must be detached, so that it leads a process group, and whatever it starts ends with it. */
export function endWithUs(child: ChildProcess, signal: NodeJS.Signals): void {
  const { pid } = child;
  if (pid === undefined) return;
  child.once("close", endGroupWithUs(pid, signal));
}

/** Until the function that it returns is called. */
export function endGroupWithUs(pid: number, signal: NodeJS.Signals): () => void {
  const release = hold();
  groups.set(pid, signal);
  return () => {
    groups.delete(pid);
    void pendingSignals().then(release);
  };
}

/** Returns whether there was such a group. */
export function signalGroup(pid: number | undefined, signal: NodeJS.Signals): boolean {
  try {
    return pid !== undefined && process.kill(-pid, signal);
  } catch {
    return false;
  }
}

/** Returns the function that releases the hold. */
function hold(): () => void {
  if (isCommand && holds++ === 0) for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return () => {
    if (isCommand && --holds === 0) stopListening();
  };
}

/** Dying of the signal itself tells Make and the shell what happened. */
function stop(signal: NodeJS.Signals): void {
  endChildren();
  stopListening();
  process.kill(process.pid, signal);
}

function stopListening(): void {
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
}

function endChildren(): void {
  for (const [pid, signal] of groups) signalGroup(pid, signal);
}
