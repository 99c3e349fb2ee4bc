// From the symbols of C++ to the names in its source, with the toolchain's demangler.
import fs from "node:fs";
import path from "node:path";
import { unique } from "../support/collections.js";
import { Refusal } from "../support/errors.js";
import { loadChildProcess } from "../support/late-modules.js";
import { findTool } from "../toolchain/tools.js";

/** Not behind `__wrap_`, where the symbol itself is what the user must write. */
const MANGLED = /(?<![\w$])_Z[\w$]+/g;
const DEMANGLER = /^([\w.-]+-)?c\+\+filt$|^llvm-cxxfilt(-\d+)?$/;
const STRING = /std::basic_string<char, std::char_traits<char>, std::allocator<char> ?> ?/g;

const known = new Map<string, string>();

export function isMangled(symbol: string): boolean {
  return symbol.startsWith("_Z");
}

export function mangledNamesIn(text: string): string[] {
  return unique(text.match(MANGLED) ?? []);
}

/** One start of the demangler serves them all, so ask for many at once. Any other symbol stays as it is. */
export function demangle(symbols: string[]): string[] {
  const fresh = unique(symbols.filter((symbol) => isMangled(symbol) && !known.has(symbol)));
  if (fresh.length > 0) {
    const { stdout, status } = loadChildProcess().spawnSync(requireDemangler(), {
      input: fresh.map((symbol) => `${symbol}\n`).join(""),
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    if (status !== 0) throw new Refusal("c++filt failed on its names", "install another version of binutils");
    const answers = stdout.split("\n");
    fresh.forEach((symbol, index) => known.set(symbol, answers[index] || symbol));
  }
  return symbols.map((symbol) => known.get(symbol) ?? symbol);
}

/** As a person would write it. */
export function shortened(demangled: string): string {
  return demangled
    .replace(/\(anonymous namespace\)::|\[abi:\w+\]|(?<=std::)__(cxx11|1)::/g, "")
    .replace(STRING, (found, at: number, text: string) =>
      found.endsWith(" ") && text[at + found.length] !== ">" ? "std::string " : "std::string",
    );
}

/** Puts source names for the symbols in messages. Without a demangler they stay, which is no reason to fail. */
export function withSourceNames(texts: string[]): string[] {
  const symbols = mangledNamesIn(texts.join("\n"));
  if (symbols.length === 0 || !findDemangler()) return texts;
  demangle(symbols);
  return texts.map((text) => text.replace(MANGLED, (symbol) => shortened(known.get(symbol)!)));
}

let demangler: string | undefined;

/** All CPUs mangle alike, so a cross toolchain's serves too. */
export function findDemangler(): string | undefined {
  const inFolder = (folder: string): string[] =>
    (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      .filter((name) => DEMANGLER.test(name))
      .map((name) => path.join(folder, name));
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return (demangler ??= findTool("c++filt") ?? folders.flatMap(inFolder)[0]);
}

function requireDemangler(): string {
  const found = findDemangler();
  if (found) return found;
  throw new Refusal(
    "the names of C++ need c++filt or llvm-cxxfilt, and neither is on the PATH",
    "install one; on Debian and Ubuntu: apt-get install binutils",
  );
}
