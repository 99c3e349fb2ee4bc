// When gcc merges two functions that need different addresses, one stays as a thunk that only goes on to the other.
// Calls of the thunk then go straight to the other one.
import type { SourceFunction } from "../../dwarf/source-function.js";
import type { CallGraph, Routine } from "../program/call-graph.js";

/** A thunk may have to move arguments before its branch. */
const LONGEST_THUNK = 12;

/** The functions that were merged into `routine`. Debug information shows them, by giving them no code. */
export function thunksOf({ program: { debug } }: CallGraph, routine: Routine): string[] {
  // clang's thin debug information has an entry with no code for each function that was inlined somewhere.
  const isGcc = debug?.producers.some((producer) => producer.startsWith("GNU ")) ?? false;
  const hasNoCode = (source: SourceFunction): boolean =>
    !source.hasCode && (isGcc || source.isFullyDescribed);
  const isThunk = ({ name, blocks, callers, instructions }: Routine): boolean =>
    blocks.length === 1 &&
    callers.length === 0 &&
    instructions.filter(({ effects }) => effects.role !== "padding").length <= LONGEST_THUNK &&
    (debug?.functions.get(name)?.every(hasNoCode) ?? false);
  const thunks = debug ? routine.callers.map(({ caller }) => caller).filter(isThunk) : [];
  return thunks.map(({ name }) => name);
}
