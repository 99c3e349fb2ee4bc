import { setTimeout as sleep } from "node:timers/promises";
import { versionOf } from "./steps/stamps.js";

const POLL_MILLISECONDS = 250;

/**
 * Remembers the state of some files, and later waits until it is different. It polls, because
 * editors replace files in ways that notifications miss, and so do network drives.
 */
export class Snapshot {
  private readonly versions = new Map<string, string>();

  /** A file that was added before keeps its earlier version, so an edit during a run counts. */
  add(files: Iterable<string>): void {
    for (const file of files) if (!this.versions.has(file)) this.versions.set(file, versionOf(file));
  }

  /** Tells of a change that no file's version shows. */
  hasOtherChange = (): boolean => false;

  /** `listFiles` finds files that may be new. */
  async changed(listFiles: () => string[]): Promise<void> {
    const isAsBefore = (): boolean =>
      !this.hasOtherChange() &&
      listFiles().every((file) => this.versions.has(file)) &&
      [...this.versions].every(([file, version]) => versionOf(file) === version);
    while (isAsBefore()) await sleep(POLL_MILLISECONDS);
  }
}
