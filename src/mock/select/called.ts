// The functions that compiled files call.
import type { Architecture } from "../../../arch/common/architecture.js";
import { Hazards } from "../../analysis/hazards/hazards.js";
import { CallGraph } from "../../analysis/program/call-graph.js";
import { isMockPlumbing, originalOfClone } from "../../analysis/program/names.js";
import { type Compiler, compilerOf } from "../../analysis/program/producer.js";
import { EVERYTHING, type ProgramSymbol } from "../../analysis/program/program.js";
import { DebugDeclarations } from "../../dwarf/declarations.js";
import { groupBy } from "../../support/collections.js";
import { readBytes } from "../../support/files/files.js";
import { Selection } from "../../wrap/plan/selection.js";
import { visitUnits } from "../../wrap/units.js";

export interface CompiledUnit {
  file: string;
  architecture: Architecture;
  compiler: Compiler;
  /** By link name. */
  called: Map<string, { isStatic: boolean; neverReturns?: boolean }>;
  /** How many calls of each function the code has. Inlined ones count, since `wrap` reports those. */
  callCounts: Map<string, number>;
  /** The name that an earlier --rename or --symbol F=AS gave a function's mock. */
  mockNameOf(linkName: string): string;
  /** The functions that it defines. */
  defined: Set<string>;
  /** Those of other files whose address it takes. */
  addressed: Set<string>;
  debug: DebugDeclarations | undefined;
}

/** With `pointers`, taking a function's address counts as calling it. */
export async function readCompiledUnits(files: string[], pointers: boolean): Promise<CompiledUnit[]> {
  const units: CompiledUnit[] = [];
  for (const file of files) {
    await visitUnits(file, readBytes(file), undefined, async (name, opened) => {
      const { program } = await opened.edit(EVERYTHING);
      const graph = new CallGraph(program);
      const addressed = graph.takenAddresses
        .map(({ callee }) => callee.real)
        .filter(({ kind }) => kind === "undefined");
      const selection = new Selection(opened.requests);
      const callees = [
        ...graph.calls.map(({ callee }) => callee.symbols[0]!.name),
        ...(program.debug?.inlinedCalls() ?? [])
          .filter((call) => !call.isAlwaysInlined)
          .map(({ callee }) => callee),
      ];
      units.push({
        compiler: compilerOf(program),
        callCounts: new Map(
          [...groupBy(callees, (callee) => originalOfClone(callee) ?? callee)].map(([callee, all]) => [
            callee,
            all.length,
          ]),
        ),
        mockNameOf: (linkName) =>
          selection.routeFor({ name: linkName, kind: "function", binding: "global" })?.mock ??
          selection.finalName(linkName),
        addressed: new Set(addressed.map((symbol) => symbol.name)),
        file: name,
        architecture: program.architecture,
        called: calledFunctions(graph, pointers),
        defined: new Set(
          program.symbols.filter(({ kind }) => kind.endsWith("function")).map((symbol) => symbol.name),
        ),
        debug: program.debug && new DebugDeclarations(program.debug),
      });
      return undefined;
    });
  }
  return units;
}

/** Inlined and cloned functions count too: the source calls them, and `wrap` then says why their mocks are missed. */
function calledFunctions(graph: CallGraph, pointers: boolean): CompiledUnit["called"] {
  const { symbols, debug, blindSpots } = graph.program;
  const byName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  const called: CompiledUnit["called"] = new Map();
  const add = (symbol: ProgramSymbol): void => {
    const name = originalOfClone(symbol.name) ?? symbol.name;
    if (!isMockPlumbing(name))
      called.set(name, { isStatic: (byName.get(name) ?? symbol).binding === "local" });
  };

  const hidden = blindSpots.flatMap(({ mayCall }) =>
    mayCall.flatMap((target) => graph.calleeOf(target) ?? []),
  );
  const taken = pointers ? graph.takenAddresses.map(({ callee }) => callee) : [];
  for (const callee of [...graph.calls.map((call) => call.callee), ...hidden, ...taken])
    callee.symbols.forEach(add);
  for (const { callee, isStatic, isAlwaysInlined } of debug?.inlinedCalls() ?? []) {
    if (!isAlwaysInlined && (isStatic || byName.has(callee))) called.set(callee, { isStatic });
  }
  const hazards = new Hazards(graph);
  for (const routine of graph.routines) {
    const entry = called.get(routine.name);
    if (entry && hazards.isFoundNotToReturn(routine)) entry.neverReturns = true;
  }
  return called;
}
