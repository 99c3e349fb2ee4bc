// --expose and --rename.
import type { Hazards } from "../../analysis/hazards/hazards.js";
import { problem } from "../../analysis/hazards/problems.js";
import type { CallGraph } from "../../analysis/program/call-graph.js";
import type { ProgramSymbol } from "../../analysis/program/program.js";
import { isStaticInSource } from "../../analysis/program/source-names.js";
import { groupBy } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import type { Editor } from "./editor.js";
import type { Finding } from "./findings.js";
import type { Selection } from "./selection.js";

export function editSymbols(graph: CallGraph, editor: Editor, selection: Selection): void {
  const { symbols } = graph.program;
  const listed = new Set(symbols.map(({ name, linkName }) => linkName ?? name));
  const linkable = new Map<string, ProgramSymbol>();

  /** A static answers to its name in the source too, unless another symbol has taken that. */
  const askedNameOf = (symbol: ProgramSymbol): string => {
    const { name, linkName, kind } = symbol;
    const inner = nameInsideFunction(symbol);
    if (inner !== undefined && !listed.has(inner) && selection.isExposed(inner)) return inner;
    if (linkName === undefined) return name;
    const isAsked = selection.isExposed(name) || selection.finalName(name) !== name;
    if (!isAsked || listed.has(name) || kind === "undefined" || !isStaticInSource(symbol)) return linkName;
    listed.add(name);
    return name;
  };

  // A version is only another name for a symbol that is in the list too.
  for (const symbol of symbols.filter(({ version, kind }) => !version || kind === "undefined")) {
    const asked = askedNameOf(symbol);
    const current = symbol.linkName ?? symbol.name;
    const isExposed = symbol.kind !== "undefined" && isStaticInSource(symbol) && selection.isExposed(asked);
    const name = selection.finalName(asked);

    if (symbol.kind !== "undefined" && (isExposed || symbol.binding !== "local" || name !== current)) {
      if (linkable.has(name)) {
        throw new Refusal(
          `two symbols would be called ${name}`,
          "give one of them another name with --rename OLD=NEW",
        );
      }
      linkable.set(name, symbol);
    }
    if (isExposed) editor.expose(symbol);
    if (name !== current) editor.rename(symbol, name);
  }
}

/** An exposed function is only of use if it is still there, and takes the parameters that its prototype says. */
export function exposureProblems(graph: CallGraph, hazards: Hazards, selection: Selection): Finding[] {
  const { symbols, debug } = graph.program;
  const byName = groupBy(selection.currentlyExposed.length > 0 ? symbols : [], ({ name }) => name);
  return selection.currentlyExposed.flatMap((name) => {
    const address = byName.get(name)?.[0]?.address;
    const routine = address === undefined ? undefined : graph.routineAt(address);
    const isGone =
      address === undefined &&
      (debug?.functions.has(name) ||
        symbols.some((s) => s.kind === "function" && s.name.startsWith(`${name}.`)));
    const found = isGone ? problem("no-code") : routine && hazards.changedParameters(routine);
    return found?.severity === "missed" ? [{ ...found, function: name }] : [];
  });
}

/** A static variable `count` inside `f` is `count.0` for gcc and `f.count` for clang. */
function nameInsideFunction({ name, kind, binding }: ProgramSymbol): string | undefined {
  if (kind !== "data" || binding !== "local") return undefined;
  return /^(\w+)\.\d+$/.exec(name)?.[1] ?? /^\w+\.([A-Za-z_]\w*)$/.exec(name)?.[1];
}
