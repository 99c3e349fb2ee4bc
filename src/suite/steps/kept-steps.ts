// Some steps give the same in every project, as the compilation of our runtime does. Their outcomes are also kept in
// objmock's cache, with their stamps, so that a new build folder need not repeat them.
import { readBytes, writeAtomically } from "../../support/files/files.js";
import { loadFromCache, storeInCache } from "../../support/files/cache.js";
import type { FileFacts } from "./file-facts.js";
import { isCurrent, type Stamp, type StepOutcome } from "./stamps.js";

/** Any other flag may name a file, which would be another one in another folder. */
const SAME_ANYWHERE = /^-([gOmwDU][\w=+.,-]*|std=\w+|I\/.*|f(?!.*(list|plugin|profile|file|map))[\w=+,-]+)$/;

export function areSameAnywhere(flags: string[]): boolean {
  return flags.every((flag) => SAME_ANYWHERE.test(flag));
}

/** Stands for the build folder in the cache, so that each new folder does not add entries. */
const ANY_FOLDER = '"\\u0000/';
const startOfPathsIn = (folder: string): string => JSON.stringify(`${folder}/`).slice(0, -1);

export function forAnyFolder(value: unknown, folder: string): string {
  return JSON.stringify(value).replaceAll(startOfPathsIn(folder), ANY_FOLDER);
}

/** Writes the step's outputs again, if the cache has them and their inputs have not changed. */
export function recall<T>(key: string, folder: string, facts: FileFacts): StepOutcome<T> | undefined {
  const entry = loadFromCache(`${key}.step`, (readPart) => {
    const text = readPart()
      .toString()
      .replaceAll(ANY_FOLDER, () => startOfPathsIn(folder));
    const { stamp, outputs } = JSON.parse(text) as { stamp: Stamp<T>; outputs: string[] };
    return { stamp, outputs, contents: outputs.map(() => readPart()) };
  });
  if (!entry || !isCurrent(entry.stamp, facts)) return undefined;
  const { stamp, outputs, contents } = entry;
  outputs.forEach((file, index) => writeAtomically(file, contents[index]!));
  return { inputs: Object.keys(stamp.versions), searches: stamp.searches, outputs, result: stamp.result };
}

export function memorise(key: string, folder: string, stamp: Stamp<unknown>, outputs: string[]): void {
  // Without a key, one of its inputs changed while it ran.
  if (stamp.key === "") return;
  const versions = Object.fromEntries(
    Object.entries(stamp.versions).filter(([file]) => !outputs.includes(file)),
  );
  storeInCache(`${key}.step`, () => [
    Buffer.from(forAnyFolder({ stamp: { ...stamp, versions }, outputs }, folder)),
    ...outputs.map((file) => readBytes(file)),
  ]);
}
