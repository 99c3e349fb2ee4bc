// The C and C++ sources under a folder.
import fs from "node:fs";
import path from "node:path";
import { remembered } from "../../support/collections.js";
import { realPath } from "../../support/files/paths.js";

export interface FoundFile {
  file: string;
  /** It is in a folder called `build`, which usually holds copies and other projects. */
  isInBuildFolder: boolean;
  /** A symbolic link to a folder leads to it. */
  isBehindLink: boolean;
}

const SOURCE = /^[^.].*\.(c|cc|cpp|cxx|C)$/;
const SKIPPED_FOLDERS = /^(\.|node_modules$|CMakeFiles$)/;

export class ProjectFiles {
  private readonly listings = new Map<string, FoundFile[]>();

  constructor(private readonly buildDir: string) {}

  /** Each file comes once, under a path without links if it has one. */
  under(top: string): FoundFile[] {
    return remembered(this.listings, path.normalize(top), () => {
      const visited = new Set([realPath(this.buildDir)]);
      visited.delete(realPath(top));
      const starts: FoundFile[] = [{ file: top, isInBuildFolder: false, isBehindLink: false }];
      const found: FoundFile[] = [];
      // The loop also visits the links that the walk adds.
      for (const start of starts) found.push(...walk(start, visited, starts));
      return found;
    });
  }
}

function walk(folder: FoundFile, visited: Set<string>, links: FoundFile[]): FoundFile[] {
  const real = realPath(folder.file);
  if (visited.has(real)) return [];
  visited.add(real);
  return entriesOf(folder.file).flatMap((entry) => {
    const inner = { ...folder, file: path.join(folder.file, entry.name) };
    const isLinkedFolder = entry.isSymbolicLink() && isFolder(inner.file);
    if (!entry.isDirectory() && !isLinkedFolder) return SOURCE.test(entry.name) ? [inner] : [];
    if (SKIPPED_FOLDERS.test(entry.name)) return [];
    inner.isInBuildFolder ||= entry.name === "build";
    if (!isLinkedFolder) return walk(inner, visited, links);
    // A link to a folder above would lead through all that is beside the project.
    const leadsUp = real.startsWith(path.join(realPath(inner.file), path.sep));
    if (!leadsUp && !inner.isInBuildFolder) links.push({ ...inner, isBehindLink: true });
    return [];
  });
}

export function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}

function entriesOf(folder: string): fs.Dirent[] {
  if (!isFolder(folder)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
}
