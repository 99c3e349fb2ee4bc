// Keeps what is slow to make and the same in every run: compiled code, and Capstone's memory.
// It goes beside the package's own code or, where that is read-only, in the user's cache folder.
// Everything works without it, so a failure here is never an error.
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "./package-files.js";
import { temporaryFileIn } from "./temporary-files.js";

/** `name` must change whenever the content would. */
export function cachedFile(name: string): string | undefined {
  return cacheFolders()
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file) && isReadable(file));
}

/** `make` runs only if there is a place for its result. */
export function storeInCache(name: string, make: () => Uint8Array): void {
  const folder = cacheFolders().find(isWritable);
  if (!folder) return;
  const content = make();
  const temporary = temporaryFileIn(folder);
  try {
    const file = fs.openSync(temporary, "wx");
    try {
      fs.writeFileSync(file, content);
      // Only its size is checked later, so a power cut must not leave it with holes.
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(temporary, path.join(folder, name));
  } catch {
    fs.rmSync(temporary, { force: true });
  }
}

function cacheFolders(): string[] {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const userCache = XDG_CACHE_HOME || (HOME && path.join(HOME, ".cache"));
  return [packagePath("dist/cache"), ...(userCache ? [path.join(userCache, "objmock")] : [])];
}

/** Another user may have written it. */
function isReadable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

function isWritable(folder: string): boolean {
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
