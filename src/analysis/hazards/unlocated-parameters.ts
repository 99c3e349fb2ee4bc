// An optimised function's debug information normally shows which parameters arrive: they have a location.
// But from version 17, clang gives no location to anything in a function that builds its result in a
// named struct, as in `struct big r = {n}; return r;`. Then other signs have to tell.
import { registerRange, registerSet } from "../../../arch/common/instruction.js";
import type { Signature, SourceFunction } from "../../dwarf/source-function.js";
import type { CallGraph, Routine } from "../program/call-graph.js";
import type { Compiler } from "../program/producer.js";
import { FATE, type FateFinder } from "../registers/register-fate.js";
import { type Problem, problem } from "./problems.js";

const FIRST_CLANG_TO_DROP_LOCATIONS = 17;

export function hasDroppedLocations(compiler: Compiler, source: SourceFunction): boolean {
  const isAffected = (compiler.clangVersion ?? 0) >= FIRST_CLANG_TO_DROP_LOCATIONS;
  return isAffected && source.locatesNoVariable && source.signature?.result.composite === true;
}

/** For such a function, if it does not carry the mark that clang puts on one whose parameters it removed. */
export function problemOfUnlocated(
  graph: CallGraph,
  fates: FateFinder,
  routine: Routine,
  { source, signature }: { source: SourceFunction; signature: Signature },
): Problem | undefined {
  const isStatic = routine.blocks[0]!.symbols.every(({ binding }) => binding === "local");
  const isAddressed = graph.takenAddresses.some(({ callee }) => callee.routine === routine);
  if (isStatic && !isAddressed && !signature.variadic) {
    // clang would have removed an unused one. Only its replacing a pointer by what it points at leaves no mark.
    const [indirect] = source.indirectParameters;
    return indirect === undefined ? undefined : problem("assumed-parameter", indirect);
  }
  // The prototype had to stay, but callers leave out the arguments that the function ignores.
  const words = signature.parameters.reduce((sum, { size }) => sum + Math.ceil(size / source.wordSize), 0);
  const resultAddress = 1;
  return countArgumentsRead(graph, fates, routine) >= words + resultAddress
    ? undefined
    : problem(
        "changed-parameters",
        "nothing shows that it uses each parameter, and clang passes no unused one",
      );
}

function countArgumentsRead({ program }: CallGraph, fates: FateFinder, routine: Routine): number {
  const { abi } = program.cpu;
  const incoming = abi.arguments | (abi.resultAddress ?? 0);
  return registerRange(0, 31)
    .map((number) => registerSet(number) & incoming)
    .filter((register) => register !== 0 && fates.atEntry(routine, register) & FATE.read).length;
}
