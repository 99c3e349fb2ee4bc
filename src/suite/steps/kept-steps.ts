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

/** Writes the step's outputs again, if the cache has them and their inputs have not changed. */
export function recall<T>(key: string, facts: FileFacts): StepOutcome<T> | undefined {
  const entry = loadFromCache(`${key}.step`, (readPart) => {
    const { stamp, outputs } = JSON.parse(readPart().toString()) as { stamp: Stamp<T>; outputs: string[] };
    return { stamp, outputs, contents: outputs.map(() => readPart()) };
  });
  if (!entry || !isCurrent(entry.stamp, facts)) return undefined;
  const { stamp, outputs, contents } = entry;
  outputs.forEach((file, index) => writeAtomically(file, contents[index]!));
  return { inputs: Object.keys(stamp.versions), searches: stamp.searches, outputs, result: stamp.result };
}

export function memorise(key: string, stamp: Stamp<unknown>, outputs: string[]): void {
  // Without a key, one of its inputs changed while it ran.
  if (stamp.key === "") return;
  const versions = Object.fromEntries(
    Object.entries(stamp.versions).filter(([file]) => !outputs.includes(file)),
  );
  storeInCache(`${key}.step`, () => [
    Buffer.from(JSON.stringify({ stamp: { ...stamp, versions }, outputs })),
    ...outputs.map((file) => readBytes(file)),
  ]);
}
