// What each option of gcc and clang is for, and how it is written.
// Reference: GCC manual, "Invoking GCC", and the Clang command line argument reference.

export type Role =
  /** A file to compile. */
  | "source"
  /** What the compiler writes and where: -c, -o, dependency files. */
  | "output"
  /** Macros and the search for headers. */
  | "preprocessor"
  /** Which C it is. */
  | "standard"
  /** Warnings, and how messages look. */
  | "diagnostics"
  /** Debug information. */
  | "debug"
  /** Which CPU, and which system's C library. */
  | "target"
  /** Only the link reads it: libraries, objects and the linker's options. */
  | "link"
  /** It may change the code, and so the link gets it too. Options that we do not know count as this. */
  | "code";

/** Their value is the next word, or is joined to the name. Longer names come first. */
export const JOINED_OR_SEPARATE = [
  ...["-iwithprefixbefore", "-iwithprefix", "-iprefix", "-idirafter", "-imultilib", "-imacros"],
  ...["-include-pch", "-include", "-iquote", "-isysroot", "-isystem-after", "-isystem"],
  ...["-MF", "-MT", "-MQ", "-MJ", "-D", "-U", "-I", "-L", "-l", "-T", "-B", "-o", "-x"],
];

/** Their value is the next word, or follows an equals sign. */
export const SEPARATE = new Set([
  ...["-u", "-z", "-e", "-A", "-target", "-mllvm", "-specs", "-aux-info", "-Xlinker", "-Xassembler"],
  ...["-dumpbase", "-dumpbase-ext", "-dumpdir", "--param", "--sysroot", "--std", "--config"],
  ...["--serialize-diagnostics", "-resource-dir"],
]);

/** Other spellings of options that take a value. */
export const LONG_NAMES = new Map([
  ["--include", "-include"],
  ["--imacros", "-imacros"],
  ["--define-macro", "-D"],
  ["--undefine-macro", "-U"],
  ["--include-directory", "-I"],
  ["--include-directory-after", "-idirafter"],
  ["--library-directory", "-L"],
  ["--output", "-o"],
  ["--language", "-x"],
  ["--specs", "-specs"],
  ["--target", "-target"],
  ["--for-linker", "-Xlinker"],
]);

/** Other spellings of options that take none. */
export const LONG_SWITCHES = new Map([
  ["--compile", "-c"],
  ["--assemble", "-S"],
  ["--preprocess", "-E"],
  ["-coverage", "--coverage"],
]);

/** In the order in which the compiler searches them. */
export const INCLUDE_FOLDERS = ["-iquote", "-I", "-isystem", "-idirafter"];

const ROLES: [name: RegExp, role: Role][] = [
  [/^-([cSEPoxvH]|CC?|M[A-Z]*|d[DIMNU]|save-temps.*|dump(base.*|dir)|aux-info|fsyntax-only)$/, "output"],
  [/^(--serialize-diagnostics|-f(deps|module-mapper|dump|stack-usage|callgraph-info).*)$/, "output"],
  // A precompiled header fits only the flags that it was made with. Its source is included as well.
  [/^-(include-pch|emit-pch|fpch-\w+)$/, "output"],
  [/^-([DUIA]|i(?!sysroot|multilib)[a-z-]+|nostdinc|undef|trigraphs)$/, "preprocessor"],
  [/^(--?std(=.*)?|-ansi)$/, "standard"],
  [/^-([lLTuzes]|u.+|Wl,.*|Xlinker|fuse-ld=.*|(no-)?pie|static.*|shared.*|rdynamic)$/, "link"],
  [/^-(nostartfiles|nostdlib|nodefaultlibs|nolibc|-?rtlib=.*|-ld-path=.*)$/, "link"],
  [
    /^-(w|W(?!a,).*|-?pedantic.*|f(no-)?(color-)?diagnostics.*|f(max-errors|message-length)=.*)$/,
    "diagnostics",
  ],
  [/^-(g(?!cc-).*|f(debug|file)-prefix-map=.*|f(no-)?(emit-struct-debug|debug-types).*)$/, "debug"],
  [/^-(m(?!llvm$).*|target|specs|-sysroot|isysroot|imultilib|B|-gcc-(toolchain|install-dir)=.*)$/, "target"],
];

export function roleOf(name: string): Role {
  if (!name.startsWith("-") || name === "-")
    return /\.(o|obj|a|so[.\d]*|lds?)$/.test(name) ? "link" : "source";
  return ROLES.find(([pattern]) => pattern.test(name))?.[1] ?? "code";
}
