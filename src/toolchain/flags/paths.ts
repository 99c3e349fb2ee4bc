// Makes the paths in flags absolute, for flags that were written for another folder than the current one.
import fs from "node:fs";
import { resolvePath } from "../../support/files/paths.js";
import { type Flag, valuesOf, withValue } from "./flags.js";
import { INCLUDE_FOLDERS } from "./table.js";

const FOLDERS = new Set([...INCLUDE_FOLDERS, "-L", "-isystem-after", "-isysroot", "--sysroot"]);

/** The compiler looks for these files in its own folder first, and then in the folders of other options. */
const SEARCHED = new Map([
  ["-include", INCLUDE_FOLDERS],
  ["-imacros", INCLUDE_FOLDERS],
  ["-T", ["-L"]],
  ["-specs", []],
  ["-B", []],
]);

/** An option that ends in a file, such as `-fsanitize-ignorelist=FILE` or the linker's `--script=FILE`. */
const ENDS_IN_FILE = /^(-f[\w-]+(?:list|plugin|use)=|--[\w-]+=|-[TL]|@|(?!-))(.+)$/;

export function withAbsolutePaths(flags: Flag[], folder: string): Flag[] {
  const ifPresent = (word: string): string =>
    word.replace(ENDS_IN_FILE, (whole, start: string, file: string) =>
      fs.existsSync(resolvePath(folder, file)) ? start + resolvePath(folder, file) : whole,
    );

  return flags.map((flag) => {
    const { name, value } = flag;
    // `-I-` is no folder, and `=` stands for the system root.
    if (value !== undefined && FOLDERS.has(name))
      return /^(-$|=|\$SYSROOT)/.test(value) ? flag : withValue(flag, resolvePath(folder, value));
    if (value !== undefined && SEARCHED.has(name)) {
      const found = [".", ...valuesOf(flags, ...SEARCHED.get(name)!)]
        .map((searched) => resolvePath(resolvePath(folder, searched), value))
        .find(fs.existsSync);
      return found ? withValue(flag, found) : flag;
    }
    if (flag.carrier || value !== undefined) return flag;
    if (!name.startsWith("-")) return asWord(flag, resolvePath(folder, name));
    if (name.startsWith("-Wl,")) return asWord(flag, linkerOptions(name, ifPresent));
    return name.startsWith("-f") ? asWord(flag, ifPresent(name)) : flag;
  });
}

/** A bare word is a file only if it looks like one: in `-Wl,-u,main` it is not, even beside a folder `main`. */
function linkerOptions(word: string, ifPresent: (part: string) => string): string {
  const parts = word.split(",").map((part) => (/[./]/.test(part) ? ifPresent(part) : part));
  return parts.some((part) => part.includes(",")) ? word : parts.join(",");
}

function asWord(flag: Flag, word: string): Flag {
  return { ...flag, name: word, words: [word] };
}
