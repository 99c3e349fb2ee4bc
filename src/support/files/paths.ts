// Paths as the operating system sees them, so that a symbolic link on the way changes nothing.
import fs from "node:fs";
import path from "node:path";

/** With no link in it. The file itself need not exist. */
export function realPath(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync.native(file);
  const absolute = path.resolve(file);
  const parent = path.dirname(absolute);
  return parent === absolute ? absolute : path.join(realPath(parent), path.basename(absolute));
}

/**
 * The absolute path of `file` as seen from `folder`. After a link, `..` leads to the parent of the link's
 * target, which `path.resolve` does not know. A file that is itself a link keeps its name and place,
 * since a compiler looks for headers beside the link.
 */
export function resolvePath(folder: string, file: string): string {
  const whole = path.isAbsolute(file) ? file : `${folder}/${file}`;
  return path.join(realPath(path.dirname(whole)), path.basename(whole));
}

export function isSameFile(first: string, second: string): boolean {
  return realPath(first) === realPath(second);
}

/** Relative to the current folder if it is inside it, as messages and `__FILE__` should show it. */
export function shortPath(file: string): string {
  const relatives = [file, resolvePath(".", file)].map((spelling) => path.relative(".", spelling) || ".");
  const valid = relatives.filter((relative) => isSameFile(relative, file));
  const inside = valid.find((relative) => !relative.startsWith(".."));
  return inside ?? (path.isAbsolute(file) ? file : valid[0]!);
}
