// What one run knows about files. Hundreds of steps read the same headers, so each is looked at once.
//
// That cannot make a build stale. If a file changes after the look, stamps get its old version, and the next run
// builds again. Only the files in the build folder change by the run's own doing, so those are never remembered.
import fs from "node:fs";
import path from "node:path";
import { remembered } from "../../support/collections.js";

/** A header or a library that appears earlier in a search takes the place of the one that was read. */
export interface Search {
  /** A tool may have looked for any of the names in any of the folders. */
  folders: string[];
  names: string[];
}

export class FileFacts {
  private readonly stats = new Map<string, fs.BigIntStats | undefined>();
  private readonly linkTimes = new Map<string, bigint>();
  private readonly entries = new Map<string, Set<string>>();
  private readonly firstParts = new Map<string, string>();
  private readonly insides = new Map<string, boolean>();
  private readonly buildFolder: string | undefined;

  constructor(buildFolder?: string) {
    this.buildFolder = buildFolder && path.resolve(buildFolder) + path.sep;
  }

  versionOf(file: string): string {
    return versionIn(this.statsOf(file));
  }

  /** For a file that a step has just written. */
  forget(file: string): void {
    this.stats.delete(file);
    this.linkTimes.delete(file);
  }

  /** Someone else has changed it. A link that was pointed elsewhere has changed too. */
  isEditedSince(file: string, time: bigint): boolean {
    const stats = this.isOurs(file) ? undefined : this.statsOf(file);
    const linkTime = (): bigint =>
      fs.lstatSync(file, { bigint: true, throwIfNoEntry: false })?.ctimeNs ?? time;
    return (
      stats !== undefined && (stats.ctimeNs >= time || remembered(this.linkTimes, file, linkTime) >= time)
    );
  }

  /** The files that the search can find. Listing a folder is far quicker than asking for each name in it. */
  found({ folders, names }: Search): string[] {
    const firstParts = names.map((name) => this.firstParts.get(name) ?? this.noteFirstPart(name));
    const files: string[] = [];
    for (const folder of folders) {
      const entries = this.isOurs(folder)
        ? entriesOf(folder)
        : remembered(this.entries, folder, () => entriesOf(folder));
      for (let index = 0; index < names.length; index++) {
        const file = entries.has(firstParts[index]!) && `${folder}${path.sep}${names[index]}`;
        if (file && (this.isOurs(file) ? fs.existsSync(file) : this.statsOf(file))) files.push(file);
      }
    }
    return files;
  }

  private noteFirstPart(name: string): string {
    const first = name.split("/", 1)[0]!.toLowerCase();
    this.firstParts.set(name, first);
    return first;
  }

  private statsOf(file: string): fs.BigIntStats | undefined {
    if (this.isOurs(file)) return statsOf(file);
    if (!this.stats.has(file)) this.stats.set(file, statsOf(file));
    return this.stats.get(file);
  }

  private isOurs(file: string): boolean {
    const known = this.insides.get(file);
    if (known !== undefined || !this.buildFolder) return known ?? false;
    const isInside = (path.resolve(file) + path.sep).startsWith(this.buildFolder);
    this.insides.set(file, isInside);
    return isInside;
  }
}

export function versionIn(stats: fs.BigIntStats | undefined): string {
  return stats ? `${stats.mtimeNs} ${stats.ctimeNs} ${stats.size} ${stats.ino}` : "missing";
}

export function statsOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** In lower case, since the file system may not tell the cases apart. */
function entriesOf(folder: string): Set<string> {
  try {
    return new Set([".", "..", ...fs.readdirSync(folder).map((name) => name.toLowerCase())]);
  } catch {
    return new Set();
  }
}
