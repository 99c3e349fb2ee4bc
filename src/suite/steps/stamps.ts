// What a finished step leaves beside its output, to tell later whether its result still holds.
import fs from "node:fs";
import { digestOf } from "../../support/digest.js";
import { writeAtomically } from "../../support/files/files.js";
import { Listings, type Search } from "./searches.js";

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
  const stats = statsOf(file);
  return stats ? `${stats.mtimeNs} ${stats.ctimeNs} ${stats.size} ${stats.ino}` : "missing";
}

export function readStamp<T>(file: string): Stamp<T> | undefined {
  try {
    const stamp = JSON.parse(fs.readFileSync(file, "utf8")) as Stamp<T>;
    return stamp.versions && stamp.searches ? stamp : undefined;
  } catch {
    return undefined;
  }
}

export function isCurrent(stamp: Stamp<unknown>, listings: Listings): boolean {
  const isUnchanged = ([file, version]: [string, string]): boolean => versionOf(file) === version;
  return Object.entries(stamp.versions).every(isUnchanged) && findsTheSame(stamp, listings);
}

export function findsTheSame({ searches, found }: Stamp<unknown>, listings: Listings): boolean {
  return digestOf(searches.flatMap((search) => listings.found(search))) === found;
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
  isEditedMeanwhile: (file: string) => boolean,
): Stamp<T> {
  const listings = new Listings();
  const found = searches.flatMap((search) => listings.found(search));
  const versions = Object.fromEntries([...inputs, ...outputs].map((name) => [name, versionOf(name)]));
  // Asked after the versions were taken, so that no edit can fall between the two.
  const holds = !isUnlisted && ![...inputs, ...found].some(isEditedMeanwhile);
  const stamp = { key: holds ? key : "", versions, searches, found: digestOf(found), result };
  writeAtomically(file, JSON.stringify(stamp));
  return stamp;
}

/** A link that was pointed elsewhere has changed too. */
export function hasChangedSince(file: string, time: bigint): boolean {
  const stats = statsOf(file);
  return (
    stats !== undefined && (stats.ctimeNs >= time || fs.lstatSync(file, { bigint: true }).ctimeNs >= time)
  );
}

function statsOf(file: string): fs.BigIntStats | undefined {
  return fs.existsSync(file) ? fs.statSync(file, { bigint: true, throwIfNoEntry: false }) : undefined;
}
