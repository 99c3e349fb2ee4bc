// A file is written under a temporary name, then renamed. Only SIGKILL or a power cut can leave
// that name behind, and then the next run that writes to the folder removes it.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { digestOf } from "../digest.js";

const TEMPORARY = /^\.objmock-([0-9a-f]+)-(\d+)-\w*\.tmp$/;

const sweptFolders = new Set<string>();
let knownMachine: string | undefined;

export function temporaryFileIn(folder: string): string {
  if (!sweptFolders.has(folder)) removeAbandoned(folder);
  sweptFolders.add(folder);
  const random = Math.random().toString(36).slice(2);
  return path.join(folder, `.objmock-${processName()}-${random}.tmp`);
}

/** A name for this process that no other has at the same time, here or on another machine. */
export function processName(): string {
  return `${machine()}-${process.pid}`;
}

export function isRunningHere(name: string): boolean {
  const [place, pid] = name.split("-");
  return place === machine() && isRunning(Number(pid));
}

function removeAbandoned(folder: string): void {
  try {
    for (const name of fs.readdirSync(folder)) {
      const found = TEMPORARY.exec(name);
      if (found?.[1] === machine() && !isRunning(Number(found[2]))) fs.unlinkSync(path.join(folder, name));
    }
  } catch {
    // If the folder is out of bounds, the write that follows will say so.
  }
}

/** Machines and containers may share a folder, and a process number means something in only one of them. */
function machine(): string {
  const namespace = "/proc/self/ns/pid";
  knownMachine ??= digestOf([os.hostname(), fs.existsSync(namespace) ? fs.readlinkSync(namespace) : ""]);
  return knownMachine;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
