import type { DebugFacts } from "../../dwarf/facts.js";
import type { Program } from "./program.js";

/** What is known of the compiler. Where nothing is, the answers are the cautious ones. */
export interface Compiler {
  family: "gcc" | "clang" | "unknown";
  /** The major version. */
  clangVersion: number | undefined;
  /** It may keep values in scratch registers across a call to a function of the same file. */
  mayKeepRegisters: boolean;
  /** It may leave the stack misaligned for such a call. */
  mayMisalignStack: boolean;
  /** Undefined if neither its flags nor its debug information tell. */
  isOptimised: boolean | undefined;
  /** It may have expanded or replaced calls of library functions. */
  usesBuiltIns: boolean;
  /** It may have merged functions that have the same code. */
  mayMergeFunctions: boolean;
  /** It treats statics that are not inline as if other files could call them. */
  keepsStatics: boolean;
  /** It may have worked out that a function never returns. Undefined if its flags are not known. */
  findsNoreturn: boolean | undefined;
}

export function compilerOf({ toolNotes, debug }: Program): Compiler {
  const notes = [...toolNotes, ...(debug?.producers ?? [])];
  const isGcc = notes.some((note) => /GCC:|GNU [CG]/.test(note));
  const isClang = notes.some((note) => /clang version|LLVM version/.test(note));
  const family = isGcc === isClang ? "unknown" : isGcc ? "gcc" : "clang";

  // An object that `ld -r` joined from several has several notes, and not all of them may record flags.
  const commandLines = notes.filter((note) => / -[a-zA-Z]/.test(note));
  const isOneUnit = toolNotes.filter((note) => note.startsWith("GCC:")).length <= 1;
  const allHave = (flag: string): boolean =>
    isOneUnit && commandLines.length > 0 && commandLines.every((line) => line.includes(` ${flag}`));

  const byDebugInfo = family === "clang" && debug ? isOptimisedByClang(debug) : undefined;
  const version = /clang version (\d+)/.exec(notes.join())?.[1];
  const optimised = byDebugInfo ?? (commandLines.length > 0 ? commandLines.some(isOptimised) : undefined);

  return {
    family,
    clangVersion: family === "clang" && version ? Number(version) : undefined,
    mayKeepRegisters: family !== "clang" && !allHave("-fno-ipa-ra"),
    mayMisalignStack: family !== "clang" && !allHave("-fno-ipa-stack-alignment"),
    isOptimised: optimised,
    usesBuiltIns: !allHave("-fno-builtin") && !allHave("-ffreestanding"),
    mayMergeFunctions: !allHave("-fno-ipa-icf"),
    keepsStatics: allHave("-fkeep-static-functions"),
    findsNoreturn: optimised && !allHave("-fno-ipa-pure-const"),
  };
}

/** Thin debug information can show that the code was optimised, but not that it was not. */
function isOptimisedByClang({ functions }: DebugFacts): boolean | undefined {
  const sources = [...functions.values()].flat();
  if (sources.some((source) => source.describesAllCalls)) return true;
  return sources.some((source) => source.couldDescribeAllCalls) ? false : undefined;
}

function isOptimised(commandLine: string): boolean {
  return (commandLine.match(/ -O\w*/g)?.at(-1) ?? " -O0") !== " -O0";
}
