// Asks a compiler what it is for, and what it is made of.
import path from "node:path";
import { ARCHITECTURES } from "../../arch/index.js";
import { runCompiler } from "./compiler.js";
import { findTool } from "./tools.js";

export interface Toolchain {
  /** Such as x86_64-linux-gnu. */
  machine: string;
  /** Its programs run under Unix, and not on bare metal. */
  isUnix: boolean;
  /** The name of its folder in arch, if it has one. */
  cpu: string | undefined;
  family: "gcc" | "clang";
  /** The major version. */
  version: number;
  /** The compiler proper, the assembler and the linker. A wrapper such as ccache hides when they change. */
  programs: string[];
  /** Where it looks without being told, with the folders that do not exist today. */
  includeFolders: string[];
  libraryFolders: string[];
}

/** These change what a compiler reads or runs, as flags do. Reference: GCC manual, "Environment Variables". */
const VARIABLES = [
  ...[
    "CPATH",
    "C_INCLUDE_PATH",
    "CPLUS_INCLUDE_PATH",
    "LIBRARY_PATH",
    "COMPILER_PATH",
    "GCC_EXEC_PREFIX",
    "SOURCE_DATE_EPOCH",
  ],
  ...["LD_RUN_PATH", "CCC_OVERRIDE_OPTIONS", "NIX_CFLAGS_COMPILE", "NIX_LDFLAGS"],
];

/** Messages that we read must not be translated. */
export const IN_ENGLISH = { LC_ALL: "C" };

export function compilerEnvironment(): (string | undefined)[] {
  return VARIABLES.map((name) => process.env[name]);
}

export function isInside(file: string, folders: string[]): boolean {
  const absolute = path.resolve(file);
  return folders.some((folder) => absolute.startsWith(path.resolve(folder) + path.sep));
}

/** `command` is the compiler with the flags that choose its target. */
export async function probeToolchain(command: string[]): Promise<Toolchain> {
  const ask = (...args: string[]): ReturnType<typeof runCompiler> =>
    runCompiler([...command, ...args], { environment: IN_ENGLISH });
  const [{ stdout: macros, stderr: story }, { stdout: folders }] = await Promise.all([
    ask("-E", "-dM", "-v", "-x", "c", "-"),
    ask("-print-search-dirs"),
  ]);
  const all = (pattern: RegExp, text: string): string[] =>
    [...text.matchAll(pattern)].map((found) => found[1]!);
  const listed = (kind: string): string[] =>
    all(new RegExp(`^${kind}: =?(.*)`, "gm"), folders).flatMap((line) => line.split(path.delimiter));

  const machine = all(/^Target: (\S+)/gm, story)[0] ?? "";
  const companions = ["as", "ld"].flatMap((name) => {
    const places = [...listed("programs").map((folder) => path.join(folder, name)), name];
    return places.map(findTool).find(Boolean) ?? [];
  });
  const searchList = /search starts here:([^]*)End of search list/.exec(story)?.[1] ?? "";
  const valueOf = (macro: string): string | undefined =>
    new RegExp(`^#define ${macro} (.*)`, "m").exec(macros)?.[1];
  return {
    machine,
    cpu: ARCHITECTURES.find(({ macro }) => valueOf(macro) !== undefined)?.name,
    family: valueOf("__clang__") ? "clang" : "gcc",
    version: Number(valueOf("__clang_major__") ?? valueOf("__GNUC__") ?? 0),
    isUnix: macros.includes("#define __unix__ "),
    programs: [...all(/^ "?(\/[^"\n]*?)"? -(?:E|cc1) /gm, story), ...companions],
    includeFolders: [
      ...all(/^ (.+)/gm, searchList),
      ...all(/^ignoring nonexistent directory "(.+)"/gm, story),
    ],
    libraryFolders: listed("libraries"),
  };
}
