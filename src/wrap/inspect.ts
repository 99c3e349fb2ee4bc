// Every function of a file, with its calls and whether each can be mocked. It makes the same
// decisions as a rewrite would, and throws the edits away.
import { isTailCall } from "../analysis/program/call-graph.js";
import { EVERYTHING, type ProgramSymbol } from "../analysis/program/program.js";
import { withSourceNames } from "../cpp/demangle.js";
import { groupBy, remembered } from "../support/collections.js";
import { readBytes } from "../support/files/files.js";
import { EVERY_FUNCTION, type Finding } from "./plan/findings.js";
import { type Outcome, redirect } from "./plan/redirect.js";
import { requestFrom } from "./plan/request.js";
import { Selection } from "./plan/selection.js";
import { visitUnits } from "./units.js";

export interface InspectedFile {
  /** For an archive's member, `lib.a(pump.o)`. */
  file: string;
  cpu: string;
  /** Without it, calls that were inlined leave no trace. */
  hasDebugInfo: boolean;
  /** What is wrong with the file as a whole, such as a missing `.dwo` file. */
  problems: Pick<Finding, "kind" | "reason" | "remedy">[];
  functions: InspectedFunction[];
}

export interface InspectedFunction {
  /** Its symbol. */
  name: string;
  /** For a C++ function, its signature. */
  sourceName?: string;
  linkage: "static" | "global" | "weak" | "external";
  calls: InspectedCall[];
  /** Calls through such a pointer reach its mock only with --pointers. */
  isAddressTaken: boolean;
}

export interface InspectedCall {
  caller: string | undefined;
  place: string | undefined;
  source: string | undefined;
  mockable: boolean;
  /** Absent if no branch is left of the call. */
  branch?: "call" | "tail call" | "through a register";
  problem?: Pick<Finding, "kind" | "reason" | "remedy">;
}

export async function inspectFile(
  file: string,
  options: { arch?: string | undefined } = {},
): Promise<InspectedFile[]> {
  const inspected: InspectedFile[] = [];
  await visitUnits(file, readBytes(file), options.arch, async (name, opened) => {
    const { program, editor } = await opened.edit(EVERYTHING);
    const symbols = program.symbols.filter(({ kind }) => kind !== "data").map((symbol) => symbol.name);
    const named = [...symbols, ...(program.debug?.functions.keys() ?? [])].map((known): [string, string] => [
      known,
      known,
    ]);
    const request = { ...requestFrom({ virtualCalls: symbols }), named };
    const outcome = redirect(program, editor, new Selection([request]));
    inspected.push({
      file: name,
      cpu: program.architecture.name,
      hasDebugInfo: program.debug !== undefined && program.debug.unreadFiles.length === 0,
      problems: outcome.findings
        .filter((finding) => finding.function === EVERY_FUNCTION)
        .map(({ kind, reason, remedy }) => ({ kind, reason, remedy })),
      functions: functionsOf(outcome),
    });
    return undefined;
  });
  return inspected;
}

function functionsOf({
  graph: { program, takenAddresses },
  defined,
  calls,
  findings,
}: Outcome): InspectedFunction[] {
  const symbols = new Map(program.symbols.map((symbol) => [symbol.name, symbol]));
  const functions = new Map<string, InspectedFunction>();
  const entryFor = (name: string): InspectedFunction =>
    remembered(functions, name, () => ({
      name,
      linkage: linkageOf(symbols.get(name)),
      calls: [],
      isAddressTaken: false,
    }));
  const problemOf = ({ kind, reason, remedy }: Finding): Pick<InspectedCall, "problem"> => ({
    problem: { kind, reason, remedy },
  });
  const doubts = groupBy(
    findings.filter(({ severity }) => severity === "doubt"),
    (finding) => `${finding.function} ${finding.place}`,
  );

  for (const { symbol } of defined) entryFor(symbol.name);
  for (const { name, kind } of takenAddresses.flatMap(({ callee }) => callee.symbols)) {
    // An undefined symbol that is never called may well be a variable.
    if (kind !== "undefined") entryFor(name).isAddressTaken = true;
  }
  for (const [call, { symbol }] of calls) {
    const { address } = call.instruction;
    const place = program.describe(address);
    const [doubt] = doubts.get(`${symbol.name} ${place}`) ?? [];
    const branch = call.through ? "through a register" : isTailCall(call) ? "tail call" : "call";
    entryFor(symbol.name).calls.push({
      caller: call.caller.name,
      place,
      source: program.debug?.sourceAt(address),
      mockable: true,
      branch,
      ...(doubt && problemOf(doubt)),
    });
  }
  for (const finding of findings.filter(({ severity }) => severity === "missed")) {
    const { caller, place, source } = finding;
    entryFor(finding.function).calls.push({ caller, place, source, mockable: false, ...problemOf(finding) });
  }
  const all = [...functions.values()];
  for (const [index, sourceName] of withSourceNames(all.map(({ name }) => name)).entries())
    if (sourceName !== all[index]!.name) all[index]!.sourceName = sourceName;
  return all.sort((a, b) => ((a.sourceName ?? a.name) < (b.sourceName ?? b.name) ? -1 : 1));
}

/** A function that was inlined everywhere has no symbol left, which only a static can do. */
function linkageOf(symbol: ProgramSymbol | undefined): InspectedFunction["linkage"] {
  if (symbol?.kind === "undefined") return "external";
  return symbol === undefined || symbol.binding === "local" ? "static" : symbol.binding;
}
