// A build also depends on files that do not exist: a header or a library that appears earlier in the
// search takes the place of the one that was read.
import fs from "node:fs";
import path from "node:path";
import { groupBy, remembered } from "../../support/collections.js";

/** A tool may have looked for any of these names in any of these folders. */
export interface Search {
  folders: string[];
  names: string[];
}

/** Each folder is listed once, which is far quicker than asking for each name in each folder. */
export class Listings {
  private readonly entries = new Map<string, Set<string>>();

  /** The files that the search can find today. */
  found({ folders, names }: Search): string[] {
    const byFirstPart = [...groupBy(names, (name) => name.split("/", 1)[0]!.toLowerCase())];
    return folders.flatMap((folder) => {
      const entries = remembered(this.entries, folder, () => entriesOf(folder));
      return byFirstPart
        .flatMap(([first, group]) => (entries.has(first) ? group : []))
        .map((name) => `${folder}${path.sep}${name}`)
        .filter(fs.existsSync);
    });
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
