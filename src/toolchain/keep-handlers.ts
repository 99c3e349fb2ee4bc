// A mock may throw, or end its thread, where the real function never does. But gcc sees that a function
// of the same file cannot throw, even at -O0, and then leaves out its callers' `catch` blocks and cleanups:
//
//   static int leaf(int x) { return x * 3; }
//   int top(int x) { try { return leaf(x); } catch (int) { return -1; } }     no handler is compiled
//
// Nothing in the object shows this, so only flags can cure it. They are not among those of `objmock cflags`,
// because they would turn exceptions on in any C file, and because gcc prints a note for two of them.
import { runCompiler, runInForeground } from "./compiler.js";
import { type Invocation, parseInvocation } from "./invocation.js";

/** The first stops the C++ front end from drawing that conclusion, and the others stop the two later passes. */
const KEEP_HANDLERS = ["-fnon-call-exceptions", "-fdisable-tree-nothrow", "-fdisable-rtl-nothrow"];
export const NOTE_ON_PASS = /^.*\b(tree|rtl)-nothrow\b.*\[0, 4294967295\].*\n?/gm;

/** The flags to add to a compiler's command. None for code without exceptions, or for clang. */
export async function keepHandlersFlags({ compiler, hasExceptions, sources }: Invocation): Promise<string[]> {
  if (!hasExceptions || sources.length === 0) return [];
  const probe = await runCompiler([...compiler, ...KEEP_HANDLERS, "-S", "-o", "-", "-x", "c", "-"]);
  return probe.status === 0 ? KEEP_HANDLERS : [];
}

/** Runs the compiler in the foreground, with those flags if it needs them. Returns its exit status. */
export async function compileKeepingHandlers(command: string[]): Promise<number> {
  const flags = await keepHandlersFlags(parseInvocation(command));
  if (flags.length === 0) return runInForeground(command);

  // The compiler now writes to a pipe, and so would not colour its messages by itself.
  const choosesColour = command.some((word) => /^-f(no-)?diagnostics-color/.test(word));
  const colour = process.stderr.isTTY && !choosesColour ? ["-fdiagnostics-color=always"] : [];
  return runInForeground([...command, ...flags, ...colour], (stderr) => stderr.replace(NOTE_ON_PASS, ""));
}
