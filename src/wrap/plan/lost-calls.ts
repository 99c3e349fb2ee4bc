// Calls that the source makes, but that are no longer a branch to the function.
import { type Problem, problem } from "../../analysis/hazards/problems.js";
import { thunksOf } from "../../analysis/hazards/thunks.js";
import type { CallGraph } from "../../analysis/program/call-graph.js";
import { originalOfClone, plainNameOf } from "../../analysis/program/names.js";
import type { InlinedCall } from "../../dwarf/facts.js";
import { groupBy } from "../../support/collections.js";
import { EVERY_FUNCTION, type Finding } from "./findings.js";
import { type Candidate, type Route, type Selection, takesCallsFrom } from "./selection.js";

/** The route of a function that the latest run selected, whether or not it still has a symbol. */
type RouteOf = (name: string, isStatic: boolean) => Route | undefined;

export function lostCalls(graph: CallGraph, selection: Selection): Finding[] {
  const byName = new Map<string, Candidate>(graph.program.symbols.map((symbol) => [symbol.name, symbol]));
  const routeOf: RouteOf = (name, isStatic) => {
    const unlisted: Candidate = isStatic
      ? { name, kind: "function", binding: "local" }
      : { name, kind: "undefined", binding: "global" };
    const route = selection.routeFor(byName.get(name) ?? unlisted);
    return route?.isCurrent ? route : undefined;
  };
  const inlined = graph.program.debug?.inlinedCalls() ?? [];
  const findings: Finding[] = [
    ...callsUnderOtherNames(graph, routeOf),
    ...callsPastThunks(graph, routeOf),
    ...inlinedCalls(graph, inlined, routeOf),
    ...vanishedFunctions(
      graph,
      inlined,
      selection.currentNames.filter((name) => routeOf(name, true)),
    ),
    ...hiddenCalls(graph, routeOf),
    ...(graph.program.debug?.unreadFiles ?? []).map(({ name, why }) => ({
      ...problem("unread-debug-info", name, why),
      function: EVERY_FUNCTION,
    })),
  ];
  return findings.filter(({ function: name, caller }) => {
    const route = caller === undefined ? undefined : (routeOf(name, true) ?? routeOf(name, false));
    return !route || takesCallsFrom(route, caller!);
  });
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

function callsUnderOtherNames(graph: CallGraph, routeOf: RouteOf): Finding[] {
  return graph.calls.flatMap(({ caller, callee, instruction }) => {
    const { name, kind } = callee.symbols[0]!;
    const original = kind === "function" ? originalOfClone(name) : undefined;
    // gcc may split a function into a head and `F.part.0`. The head's call of the rest is not in the source.
    const isOwnRest = name.includes(".part") && caller.name === original;
    if (original && !isOwnRest && routeOf(original, true))
      return [findingAt(graph, instruction.address, original, problem("clone", name))];

    const plain = kind === "undefined" ? plainNameOf(name) : undefined;
    const isMissed = plain && routeOf(plain, false) && !routeOf(name, false);
    return isMissed ? [findingAt(graph, instruction.address, plain, problem("other-name", name))] : [];
  });
}

/** If the function that took the calls is selected too, they are reported under its name. */
function callsPastThunks(graph: CallGraph, routeOf: RouteOf): Finding[] {
  return graph.routines.flatMap((routine) => {
    const thunks = thunksOf(graph, routine);
    const missed = thunks.find((name) => routeOf(name, true));
    if (!missed || routeOf(routine.name, true)) return [];
    const merged = problem("merged", [routine.name, ...thunks].join(", "));
    const calls = routine.callers.filter(({ caller }) => !thunks.includes(caller.name));
    return calls.map(({ instruction }) => findingAt(graph, instruction.address, missed, merged));
  });
}

function inlinedCalls(graph: CallGraph, inlined: InlinedCall[], routeOf: RouteOf): Finding[] {
  const key = (holder: string | undefined, callee: string): string =>
    `${holder} ${plainNameOf(callee) ?? callee}`;
  const wrappers = groupBy(
    inlined.filter((call) => call.isAlwaysInlined),
    ({ holder, callee }) => key(holder, callee),
  );
  const calls = groupBy(wrappers.size > 0 ? graph.calls : [], ({ caller, callee }) =>
    key(originalOfClone(caller.name) ?? caller.name, callee.real.name),
  );

  return inlined.flatMap(({ callee, caller, holder, source, isStatic, isAlwaysInlined }) => {
    const route = routeOf(callee, isStatic);
    // _FORTIFY_SOURCE puts an inline wrapper around a function. If each still makes its call, none is lost.
    const stillCalls = (): boolean =>
      (calls.get(key(holder, callee))?.length ?? 0) >= wrappers.get(key(holder, callee))!.length;
    if (!route || (isAlwaysInlined && (!route.required || stillCalls()))) return [];
    return [{ ...problem("inlined"), function: callee, caller, source }];
  });
}

/** An unused function vanishes too, so this is only worth saying of one that the user named. */
function vanishedFunctions(
  { program: { symbols, debug } }: CallGraph,
  inlined: InlinedCall[],
  names: string[],
): Finding[] {
  const leftTrace = new Set([
    ...symbols.map(({ name }) => originalOfClone(name) ?? name),
    ...inlined.map(({ callee }) => callee),
  ]);
  return names
    .filter((name) => debug?.functions.has(name) && !leftTrace.has(name))
    .map((name) => ({ ...problem("no-code"), function: name }));
}

function hiddenCalls(graph: CallGraph, routeOf: RouteOf): Finding[] {
  return graph.program.blindSpots.flatMap(({ at, cause, detail, mayCall }) => {
    const names = new Set(
      mayCall.flatMap((target) => graph.calleeOf(target)?.symbols.map(({ name }) => name) ?? []),
    );
    return [...names]
      .filter((name) => routeOf(name, false))
      .map((name) => findingAt(graph, at, name, problem(cause, detail)));
  });
}
