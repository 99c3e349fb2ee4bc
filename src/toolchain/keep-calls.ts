// The flags with which a compiler keeps every call that the source makes. They work wherever they
// stand on the command line, so a later -O2 or -D_FORTIFY_SOURCE does not undo them.
import { Refusal } from "../support/errors.js";
import { compilerCommand, quoted, runCompiler } from "./compiler.js";

/** With __OPTIMIZE__, C libraries turn functions such as htonl and toupper into macros. */
const COMMON = ["-fno-builtin", "-fno-inline", "-fno-optimize-sibling-calls", "-fno-lto", "-U__OPTIMIZE__"];

const GCC = [
  ...COMMON,
  // Options for the preprocessor come after every -D.
  "-Wp,-U_FORTIFY_SOURCE",
  // Callers must assume nothing about a callee: not its parameters, its effects, its result or its registers.
  ...["cp", "cp-clone", "bit-cp", "vrp", "sra", "icf", "pure-const", "modref", "pta"].map(
    (pass) => `-fno-ipa-${pass}`,
  ),
  ...["reference", "reference-addressable", "ra", "stack-alignment"].map((pass) => `-fno-ipa-${pass}`),
  "-fno-partial-inlining",
  // These merge, move or drop the calls of functions that are declared pure, as strlen is.
  ...["fre", "pre", "dominator-opts", "loop-im", "sink", "dce", "dse"].map((pass) => `-fno-tree-${pass}`),
  ...["-fno-code-hoisting", "-fno-dce"],
  // This tells `wrap` of the flags above, even without -g.
  "-frecord-gcc-switches",
];

/**
 * clang has no switches for its passes across functions. -disable-llvm-passes would also turn off
 * sanitizers, coverage and always_inline without a word, so it gets -O0, which keeps those.
 */
const CLANG = [...COMMON, "-Xclang -O0", "-Xclang -U_FORTIFY_SOURCE"];

/** Those that the compiler accepts. */
export async function keepCallsFlags(cc?: string | string[]): Promise<string[]> {
  const compiler = Array.isArray(cc) ? cc : compilerCommand(cc);
  const macros = await runCompiler([...compiler, "-E", "-dM", "-x", "c", "-"]);
  if (macros.status !== 0 || !macros.stdout.includes("#define ")) {
    throw new Refusal(
      `${compiler.join(" ")} does not work as a C compiler:${quoted(macros)}`,
      "name gcc or clang, or a cross version of one",
    );
  }

  const words = (flags: string[]): string[] => flags.flatMap((flag) => flag.split(" "));
  const accepts = async (flags: string[]): Promise<boolean> => {
    const command = [...compiler, "-Werror", ...words(flags), "-S", "-o", "-", "-x", "c", "-"];
    return (await runCompiler(command, { input: "int probe;\n" })).status === 0;
  };
  const defines = (macro: string): boolean => macros.stdout.includes(`#define ${macro} `);
  // A static that must be kept also keeps the ABI's convention. x86_64 gets it too, since -m32 may come later.
  const isX86 = defines("__i386__") || defines("__x86_64__");
  const candidates = defines("__clang__") ? CLANG : [...GCC, ...(isX86 ? ["-fkeep-static-functions"] : [])];
  if (await accepts(candidates)) return words(candidates);
  const accepted = await Promise.all(candidates.map((flag) => accepts([flag])));
  return words(candidates.filter((_, index) => accepted[index]));
}
