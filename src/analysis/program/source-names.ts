// A toolchain may give a function a symbol other than its name, though its parameters stay the same.
// Users and mocks know it by the name in the source:
//
//   sum.ifunc                 clang, for a function with a version for each CPU
//   _ZL3sumi.__uniq.6212...   clang -funique-internal-linkage-names
//   sum.llvm.4417...          a static that ThinLTO made global; gcc's is sum.lto_priv.0
//   sum@V1, sum@@V2           .symver; the one with @@ is the default version
import type { ProgramSymbol } from "./program.js";

const UNIQUE = /\.__uniq\.\d+/;
const PROMOTED = /\.(llvm|lto_priv)\.\d+/g;
const VERSION = /(?<=.)@.*/;
const MANGLED_STATIC = /^_ZL(\d+)([^.]*)/;
const CPP_FILE = /\.(cc|cp|cpp|cxx|c\+\+|C|CPP|cppm|ii|mm)$/;

/** Any other suffix stays, so that `sum.llvm.1.cold` is still a part of `sum`. */
export type SourceNamer = (linkName: string) => string;

/** `sourceFiles` are those that the file says it was compiled from. */
export function sourceNamer(sourceFiles: string[]): SourceNamer {
  const isCpp = sourceFiles.some((file) => CPP_FILE.test(file));
  return (linkName) => {
    if (!/[.@]/.test(linkName)) return linkName;
    // To make it unique, clang mangles even the name of a C function. In C++ that is its usual symbol.
    const plain = UNIQUE.test(linkName) && !isCpp ? demangled(linkName) : linkName;
    return plain
      .replace(VERSION, "")
      .replace(UNIQUE, "")
      .replace(PROMOTED, "")
      .replace(/\.ifunc$/, "");
  };
}

/** The two names of a symbol, as a `ProgramSymbol` has them. */
export function namesOf(linkName: string, name: string): Pick<ProgramSymbol, "name" | "linkName"> {
  return { name, linkName: name === linkName ? undefined : linkName };
}

/** It is a static in the source, so another file may have a function of the same name. */
export function isStaticInSource({ binding, linkName = "" }: ProgramSymbol): boolean {
  return binding === "local" || UNIQUE.test(linkName) || linkName.search(PROMOTED) >= 0;
}

/** Such a function picks one of a function's versions when the program is loaded. */
export function isResolverOf(namesOfCode: ProgramSymbol[], { name }: ProgramSymbol): boolean {
  return namesOfCode.some((symbol) => symbol.name === `${name}.resolver`);
}

/** Of the symbols that share a name, the one that a plain call of that name would reach has the lowest rank. */
export function rankAmongNamesakes({ kind, version }: ProgramSymbol): number {
  if (version) return version === "default" ? 0 : 3;
  return kind === "indirect-function" ? 1 : 2;
}

export function versionOf(linkName: string): ProgramSymbol["version"] {
  if (!VERSION.test(linkName)) return undefined;
  return linkName.includes("@@") ? "default" : "other";
}

/** `_ZL`, the length of the name, the name, and the types of the parameters. */
function demangled(linkName: string): string {
  return linkName.replace(MANGLED_STATIC, (_, length: string, rest: string) =>
    Buffer.from(rest).toString("utf8", 0, Number(length)),
  );
}
