// What differs between compiling C and compiling C++. The one driver does both, going by a file's name.
import fs from "node:fs";
import path from "node:path";
import { parseFlags, wordsOf } from "./flags/flags.js";
import type { Toolchain } from "./probe.js";
import { findTool } from "./tools.js";

export const CPP_EXTENSIONS = [".cpp", ".cc", ".cxx", ".C", ".c++", ".cp", ".CPP"];

/** Much C++ is all in a header, which is then the unit. */
export const HEADER_EXTENSIONS = [".hpp", ".hh", ".hxx", ".h"];

/** The compiler warns of these in the other language, and with -Werror stops. */
const ONLY_FOR_CPP =
  /^-(-?std=(c|gnu)\+\+.*|stdlib=.*|nostdinc\+\+|f(no-)?(rtti|threadsafe-statics|use-cxa-atexit|permissive|access-control|elide-constructors|implicit-(inline-)?templates|visibility-inlines-hidden|sized-deallocation|aligned-new.*|check-new|concepts.*|coroutines.*|char8_t|operator-names|enforce-eh-specs|strict-enums|template-.*|constexpr-.*)|W(no-)?(error=)?(effc\+\+|old-style-cast|(delete-)?non-virtual-dtor|overloaded-virtual|useless-cast|suggest-(override|final-\w+)|reorder|zero-as-null-pointer-constant|ctor-dtor-privacy|noexcept(-type)?|sign-promo|strict-null-sentinel|register|volatile|class-memaccess|invalid-offsetof|deprecated-copy.*|extra-semi|catch-value.*|literal-suffix))$/;
const ONLY_FOR_C =
  /^-(-?std=(?!(c|gnu)\+\+).*|f(no-)?gnu89-inline|W(no-)?(error[=-])?(implicit(-int|-function-declaration)?|(strict|missing)-prototypes|old-style-de\w+|nested-externs|bad-function-cast|pointer-sign|int-conversion|incompatible-pointer-types|discarded-qualifiers|declaration-after-statement|jump-misses-init|override-init|pointer-to-int-cast|missing-parameter-type|c\+\+-compat))$/;

export function isCppSource(file: string): boolean {
  return CPP_EXTENSIONS.includes(path.extname(file));
}

export function isCppHeader(file: string): boolean {
  return HEADER_EXTENSIONS.includes(path.extname(file));
}

/** A project gives one list of flags for both languages, and each file takes those that are for its own. */
export function flagsFor(source: string, words: string[]): string[] {
  const foreign = isCppSource(source) ? ONLY_FOR_C : ONLY_FOR_CPP;
  if (!words.some((word) => foreign.test(word))) return words;
  return wordsOf(parseFlags(words).filter((flag) => !foreign.test(flag.words.join("="))));
}

/** `g++` would take our C files for C++. */
export function withCDriver(compiler: string[]): string[] {
  return compiler.map((word) => {
    const plain = word.replace(/(?<=^|[/-])(g|c|clang)\+\+(?=[-\d.]*$)/, (_, name: string) =>
      name === "clang" ? name : name === "g" ? "gcc" : "cc",
    );
    return plain !== word && findTool(plain) ? plain : word;
  });
}

/** A board's toolchain may come without one. */
export function hasCppLibrary({ isUnix, libraryFolders }: Toolchain): boolean {
  const isIn = (folder: string): boolean =>
    ["libstdc++.a", "libc++.a"].some((name) => fs.existsSync(path.join(folder, name)));
  return isUnix || libraryFolders.some(isIn);
}

/** What `g++` and `clang++` add to a link. The linker is to name symbols as they are, since we read what it says. */
export function cppLinkFlags(toolchain: Toolchain, flags: string[]): string[] {
  const isDynamic = toolchain.isUnix && !flags.some((flag) => /^-static(-pie|-libgcc)?$/.test(flag));
  const library =
    toolchain.family === "clang"
      ? ["--driver-mode=g++"]
      : ["-lstdc++", ...(isDynamic ? ["-shared-libgcc"] : [])];
  return [...(hasCppLibrary(toolchain) ? library : []), "-Wl,--no-demangle"];
}
