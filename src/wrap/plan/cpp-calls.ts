// The ways in which a call of a C++ function can miss its mock, though the file was rewritten.
import { problem } from "../../analysis/hazards/problems.js";
import type { Call, CallGraph } from "../../analysis/program/call-graph.js";
import type { ProgramSymbol } from "../../analysis/program/program.js";
import { isMangled } from "../../cpp/demangle.js";
import { groupBy, lastAtOrBefore } from "../../support/collections.js";
import type { Finding } from "./findings.js";
import { findingAt } from "./lost-calls.js";
import type { Routed } from "./seams.js";

/** The second kind serves while an object with virtual bases is built. */
const VIRTUAL_TABLE = /^_ZT[VC]/;
/** Its one parameter is a reference to an earlier part of its own name. */
const COPY_OR_MOVE_CONSTRUCTOR = /C[12]E(RK?|O)S\w?_$/;

/** Gives a function that finds the virtual table at an address, if there is one. */
export function virtualTableFinder({ program }: CallGraph): (address: number) => ProgramSymbol | undefined {
  if (!program.symbols.some(({ name }) => VIRTUAL_TABLE.test(name))) return () => undefined;
  const placed = program.symbols
    .filter(({ address, name }) => address !== undefined && name !== "" && !name.startsWith("$"))
    .sort((a, b) => a.address! - b.address!);
  return (address) => {
    const holder = placed[lastAtOrBefore(placed, address, (symbol) => symbol.address!)];
    return holder && VIRTUAL_TABLE.test(holder.name) ? holder : undefined;
  };
}

/** Only of the functions that the user named, since any C++ file has hundreds of such calls. */
export function doubtfulCppCalls(graph: CallGraph, calls: Map<Call, Routed>): Finding[] {
  const named = [...calls].filter(([, { route }]) => route.required && route.isCurrent);
  const isInline = ({ caller }: Call): boolean =>
    isMangled(caller.name) && caller.blocks[0]!.symbols.some(({ binding }) => binding === "weak");
  const inCopies = named.filter(([call, { route }]) => isInline(call) && route.mayHaveNamesake);
  const firsts = (list: typeof named, keyOf: (call: Call) => string): typeof named =>
    [...groupBy(list, ([call, { symbol }]) => `${symbol.name} ${keyOf(call)}`).values()].map(
      ([first]) => first!,
    );

  const copies = named.filter(
    ([, { symbol, route }]) => COPY_OR_MOVE_CONSTRUCTOR.test(symbol.name) && route.mayHaveNamesake,
  );
  return [
    ...firsts(inCopies, ({ caller }) => caller.name).map(([{ instruction }, { symbol }]) =>
      findingAt(graph, instruction.address, symbol.name, problem("inline-copy", "the caller")),
    ),
    ...firsts(copies, () => "").map(([, { symbol }]) => ({ ...problem("elided"), function: symbol.name })),
  ];
}
