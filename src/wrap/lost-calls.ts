// Calls that the source makes, but that are no longer a branch to the function.
import type { CallGraph } from "./call-graph.js";
import { type Finding, type Problem, problem } from "./findings.js";
import { originalOfClone, plainNameOf } from "./names.js";
import type { Candidate, Selection } from "./selection.js";

/** Those that concern the functions which the latest run selected. */
export function lostCalls(graph: CallGraph, selection: Selection): Finding[] {
  const { symbols, debug, blindSpots } = graph.program;
  const byName = new Map<string, Candidate>(symbols.map((symbol) => [symbol.name, symbol]));
  const isWanted = (name: string, isStatic: boolean): boolean => {
    const unlisted: Candidate = {
      name,
      kind: isStatic ? "function" : "undefined",
      binding: isStatic ? "local" : "global",
    };
    return selection.routeFor(byName.get(name) ?? unlisted)?.isCurrent ?? false;
  };
  const findings: Finding[] = [];

  for (const { callee, instruction } of graph.calls) {
    const { name, kind } = callee.symbols[0]!;
    const original = kind === "function" ? originalOfClone(name) : undefined;
    if (original && isWanted(original, true) && !isOwnRemainder(graph, instruction.address, original, name)) {
      findings.push(findingAt(graph, instruction.address, original, problem("clone", name)));
    }
    const plain = kind === "undefined" ? plainNameOf(name) : undefined;
    if (plain && isWanted(plain, false) && !isWanted(name, false)) {
      findings.push(findingAt(graph, instruction.address, plain, problem("other-name", name)));
    }
  }

  const inlined = debug?.inlinedCalls() ?? [];
  for (const { callee, caller, source, isStatic } of inlined) {
    if (isWanted(callee, isStatic))
      findings.push({ ...problem("inlined"), function: callee, caller, source });
  }

  const leftTrace = new Set([
    ...byName.keys(),
    ...symbols.map(({ name }) => originalOfClone(name)),
    ...inlined.map(({ callee }) => callee),
  ]);
  for (const name of selection.currentNames) {
    if (debug?.functions.has(name) && !leftTrace.has(name) && isWanted(name, true)) {
      findings.push({ ...problem("no-code"), function: name });
    }
  }

  for (const { at, cause, detail, mayCall } of blindSpots) {
    for (const symbol of new Set(mayCall.flatMap((target) => graph.calleeOf(target)?.symbols ?? []))) {
      if (selection.routeFor(symbol)?.isCurrent)
        findings.push(findingAt(graph, at, symbol.name, problem(cause, detail)));
    }
  }
  return findings;
}

export function findingAt(graph: CallGraph, address: number, name: string, found: Problem): Finding {
  const { program } = graph;
  const caller = graph.routineAt(address)?.name;
  return {
    ...found,
    function: name,
    caller,
    place: program.describe(address),
    source: program.debug?.sourceAt(address),
  };
}

/** gcc may split a function into a head and `F.part.0`. The head's call of the rest is not a call in the source. */
function isOwnRemainder(graph: CallGraph, address: number, original: string, clone: string): boolean {
  return clone.includes(".part") && graph.routineAt(address)?.name === original;
}
