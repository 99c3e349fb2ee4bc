// What a run of the compiler or the linker depended on.
import fs from "node:fs";
import path from "node:path";
import { unique } from "../../support/collections.js";
import { readStart } from "../../support/files/files.js";
import { type Flag, parseFlags, valuesOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import { isInside, type Toolchain } from "../../toolchain/probe.js";
import { FileFacts } from "./file-facts.js";
import type { Dependencies } from "./stamps.js";

/** With the name, unless a macro stands for it. */
const ASKS_FOR_FILE = /__has_(?:include(?:_next)?|embed)\s*\(\s*(?:[<"]([^>"\n]+))?/g;
/** The assembler reads such files, and not every assembler says which. */
const ASSEMBLER_READS_FILE = /\.incbin\b|(?<![\w)\]])\.include\s*\\?"/;
const THIN_ARCHIVE = "!<thin>\n";

export function mergedDependencies(...all: Dependencies[]): Dependencies {
  return {
    inputs: unique(all.flatMap(({ inputs }) => inputs)),
    searches: all.flatMap(({ searches = [] }) => searches),
    isUnlisted: all.some(({ isUnlisted }) => isUnlisted),
  };
}

/** `files` are the source and all that it included. */
export function compileDependencies(files: string[], words: string[], toolchain: Toolchain): Dependencies {
  const flags = parseFlags(words);
  const own = files.filter((file) => !isInside(file, toolchain.includeFolders) && isFile(file));
  const texts = own.map((file) => fs.readFileSync(file, "latin1"));
  const askedFor = texts.flatMap((text) => [...text.matchAll(ASKS_FOR_FILE)].map(([, name]) => name));
  const prefix = valuesOf(flags, "-iprefix").at(-1) ?? "";

  const folders = unique([
    ".",
    // A name in quotes is first looked for beside the file that has it.
    ...own.map((file) => path.dirname(file)),
    ...valuesOf(flags, ...INCLUDE_FOLDERS, "-isystem-after"),
    ...valuesOf(flags, "-iwithprefix", "-iwithprefixbefore").map((folder) => prefix + folder),
    ...toolchain.includeFolders,
  ]);
  const names = unique([...files.flatMap(endingsOf), ...askedFor.filter((name) => name !== undefined)]);
  return {
    inputs: [...files, ...filesNamedIn(flags)],
    searches: [{ folders, names }],
    isUnlisted: askedFor.includes(undefined) || texts.some((text) => ASSEMBLER_READS_FILE.test(text)),
  };
}

/** `files` are those that the linker says it read. */
export function linkDependencies(files: string[], flags: Flag[], toolchain: Toolchain): Dependencies {
  const inputs = unique([...files, ...filesNamedIn(flags)]).filter(isFile);
  const passedOn = parseFlags(flags.flatMap(linkerWords));
  const names = inputs
    .map((file) => path.basename(file))
    .flatMap((name) =>
      /\.(a|so)$/.test(name) ? [".a", ".so"].map((type) => path.parse(name).name + type) : name,
    )
    .filter((name) => !name.endsWith(".o"));
  const folders = [".", ...valuesOf([...flags, ...passedOn], "-L"), ...toolchain.libraryFolders];
  // A thin archive only names its members, which may change without it.
  const isThin = (file: string): boolean => readStart(file, THIN_ARCHIVE.length).toString() === THIN_ARCHIVE;
  return {
    inputs,
    searches: [{ folders: unique(folders), names: unique(names) }],
    isUnlisted: inputs.some((file) => file.endsWith(".a") && isThin(file)),
  };
}

/** The static libraries that the flags name, wherever they are now. */
export function libraryDependencies(words: string[], toolchain: Toolchain): Dependencies {
  const flags = parseFlags(words);
  const names = valuesOf(flags, "-l").map((name) => `lib${name}.a`);
  const search = { folders: [...valuesOf(flags, "-L"), ...toolchain.libraryFolders], names };
  if (names.length === 0) return { inputs: filesNamedIn(flags) };
  return { inputs: [...new FileFacts().found(search), ...filesNamedIn(flags)], searches: [search] };
}

/** From a compiler's -MD. Plain assembly is not preprocessed, and so has no such file. */
export function prerequisitesIn(depfile: string): string[] {
  const rule = fs.existsSync(depfile) ? fs.readFileSync(depfile, "utf8").replaceAll("\\\n", " ") : "";
  const words = rule.slice(rule.indexOf(": ") + 1).match(/(?:\\[ #]|\S)+/g) ?? [];
  return words.map(unescaped);
}

/** From a linker's --dependency-file. Only some linkers escape spaces, but all give each file a line of its own. */
export function linkerInputsIn(depfile: string): string[] {
  const targets = [...fs.readFileSync(depfile, "utf8").matchAll(/^(\S.*):$/gm)].map(([, file]) => file!);
  return targets.flatMap((file) => [file, unescaped(file)]);
}

function unescaped(word: string): string {
  return word.replace(/\\([ #])/g, "$1").replaceAll("$$", "$");
}

/** The names under which `a/b/c.h` may have been included: `c.h`, `b/c.h` and `a/b/c.h`. */
function endingsOf(file: string): string[] {
  const parts = file.split("/").filter((part) => part !== "");
  return parts.map((_, first) => parts.slice(first).join("/"));
}

/** Such as a specs file, a linker script, a list for a sanitizer or a plug-in. */
function filesNamedIn(flags: Flag[]): string[] {
  const candidates = flags
    .filter(({ name }) => !/^-[DU]$/.test(name))
    .flatMap((flag) => [flag.value ?? flag.name, ...linkerWords(flag)])
    .map((word) => word.replace(/^(-[^=]*=|-T|@)/, ""));
  return candidates.filter(isFile);
}

function linkerWords({ name, value }: Flag): string[] {
  if (name === "-Xlinker") return [value ?? ""];
  return name.startsWith("-Wl,") ? name.split(",").slice(1) : [];
}

function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}
