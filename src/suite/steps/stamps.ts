// What a finished step leaves beside its output, to tell later whether its result still holds.
import fs from "node:fs";
import { digestOf } from "../../support/digest.js";
import { writeAtomically } from "../../support/files/files.js";
import { type FileFacts, type Search, statsOf, versionIn } from "./file-facts.js";

export interface Dependencies {
  /** The files that a step read. One that is missing counts too: it may appear. */
  inputs: string[];
  searches?: Search[];
  /** It may have read files that we cannot list, so it runs every time. */
  isUnlisted?: boolean;
}

export interface StepOutcome<T> extends Dependencies {
  outputs: string[];
  result: T;
}

export interface Stamp<T> {
  key: string;
  versions: Record<string, string>;
  searches: Search[];
  /** A digest of the files that those searches could find. */
  found: string;
  result: T;
}

export function versionOf(file: string): string {
  return versionIn(statsOf(file));
}

export function readStamp<T>(file: string): Stamp<T> | undefined {
  try {
    const stamp = JSON.parse(fs.readFileSync(file, "utf8")) as Stamp<T>;
    return stamp.versions && stamp.searches ? stamp : undefined;
  } catch {
    return undefined;
  }
}

export function isCurrent(stamp: Stamp<unknown>, facts: FileFacts): boolean {
  const isUnchanged = ([file, version]: [string, string]): boolean => facts.versionOf(file) === version;
  return Object.entries(stamp.versions).every(isUnchanged) && findsTheSame(stamp, facts);
}

export function findsTheSame({ searches, found }: Stamp<unknown>, facts: FileFacts): boolean {
  return digestOfFiles(searches.flatMap((search) => facts.found(search))) === found;
}

/** Spoils the old stamp, so that a step that is cut short counts for nothing. Gives the time by the files' own clock. */
export function startStamp(file: string): bigint {
  writeAtomically(file, "");
  return statsOf(file)!.ctimeNs;
}

export function finishStamp<T>(
  file: string,
  key: string,
  { inputs, outputs, searches = [], isUnlisted, result }: StepOutcome<T>,
  facts: FileFacts,
  start: bigint,
): Stamp<T> {
  for (const output of outputs) facts.forget(output);
  const found = searches.flatMap((search) => facts.found(search));
  const versions = Object.fromEntries([...inputs, ...outputs].map((name) => [name, facts.versionOf(name)]));
  // Asked after the versions were taken, so that no edit can fall between the two.
  const holds = !isUnlisted && ![...inputs, ...found].some((name) => facts.isEditedSince(name, start));
  const stamp = { key: holds ? key : "", versions, searches, found: digestOfFiles(found), result };
  writeAtomically(file, JSON.stringify(stamp));
  return stamp;
}

function digestOfFiles(files: string[]): string {
  return digestOf([files.join("\0")]);
}
