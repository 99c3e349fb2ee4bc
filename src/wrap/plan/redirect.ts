// Sends the selected calls to their mocks. The same decisions serve objects and assembly.
import type { Protection } from "../../../arch/common/architecture.js";
import type { Label } from "../../../arch/common/code.js";
import { Hazards } from "../../analysis/hazards/hazards.js";
import { type Problem, problem } from "../../analysis/hazards/problems.js";
import {
  type Call,
  type Callee,
  CallGraph,
  type Routine,
  type TakenAddress,
} from "../../analysis/program/call-graph.js";
import { aliasedGlobal, mockNameOf, ownerOfPart } from "../../analysis/program/names.js";
import type { AddressUse, Program, ProgramSymbol } from "../../analysis/program/program.js";
import { isResolverOf } from "../../analysis/program/source-names.js";
import { groupBy, remembered } from "../../support/collections.js";
import { doubtfulCppCalls, virtualTableFinder } from "./cpp-calls.js";
import type { BranchRedirect, Editor } from "./editor.js";
import type { Finding } from "./findings.js";
import { findingAt, lostCalls } from "./lost-calls.js";
import { type Routed, Seams } from "./seams.js";
import { type Selection, takesCallsFrom } from "./selection.js";
import { editSymbols, exposureProblems } from "./symbol-edits.js";

export interface Outcome {
  graph: CallGraph;
  /** The selected functions that the file defines. */
  defined: Routed[];
  /** The calls that now lead to a mock, each with the function that it counts as a call of. */
  calls: Map<Call, Routed>;
  addresses: Map<TakenAddress, Routed>;
  findings: Finding[];
}

export function redirect(program: Program, editor: Editor, selection: Selection): Outcome {
  return new Redirection(new CallGraph(program), editor, selection).run();
}

class Redirection {
  private readonly outcome: Outcome;
  private readonly hazards: Hazards;
  private readonly seams: Seams;
  private readonly routes = new Map<Callee, Routed[]>();
  private readonly virtualTableAt: (address: number) => ProgramSymbol | undefined;
  private readonly usedLabels = new Set<Label>();

  constructor(
    private readonly graph: CallGraph,
    private readonly editor: Editor,
    private readonly selection: Selection,
  ) {
    const isOwnFunction = ({ name, kind }: ProgramSymbol): boolean =>
      kind.endsWith("function") && aliasedGlobal(name) === undefined && ownerOfPart(name) === undefined;
    const defined = this.routed(graph.program.symbols.filter(isOwnFunction));
    this.outcome = { graph, defined, calls: new Map(), addresses: new Map(), findings: [] };
    this.hazards = new Hazards(graph);
    this.virtualTableAt = virtualTableFinder(graph);
    this.seams = new Seams(graph, editor, defined);
  }

  run(): Outcome {
    const { graph, selection, outcome } = this;
    for (const address of graph.takenAddresses) this.redirectPointer(address);

    const direct: (BranchRedirect & { call: Call })[] = [];
    // Calls through one register share their seam.
    for (const calls of groupBy(graph.calls, (call) => call.through ?? call).values()) {
      const [call] = calls as [Call];
      const to = this.labelForCalls(calls);
      if (!to) continue;
      if (!call.through) direct.push({ instruction: call.instruction, to, call });
      else this.settle(calls, to, this.redirectUses(call.through, to));
    }
    const stuck = this.editor.redirectBranches(direct);
    for (const { call, instruction, to } of direct) {
      this.settle([call], to, stuck.get(instruction));
    }

    this.seams.write(this.usedLabels);
    editSymbols(graph, this.editor, selection);
    outcome.findings = outcome.findings.concat(
      lostCalls(graph, selection),
      doubtfulCppCalls(graph, outcome.calls),
      exposureProblems(graph, this.hazards, selection),
    );
    return outcome;
  }

  private labelForCalls(calls: Call[]): Label | undefined {
    const [{ callee, caller, section, instruction, through }] = calls as [Call];
    const routes = this.routesFrom(caller, callee).filter(({ route }) => takesCallsFrom(route, caller.name));
    if (routes.length === 0) return undefined;

    let protection: Protection | undefined;
    for (const call of calls) {
      const verdict = this.hazards.verdictOn(call);
      if (verdict.problem?.severity === "missed") {
        for (const missed of calls) this.report(missed.instruction.address, routes, verdict.problem);
        return undefined;
      }
      if (verdict.problem && (!verdict.isMinor || routes[0]!.route.required)) {
        this.report(call.instruction.address, routes, verdict.problem);
      }
      if ((verdict.protection?.stackBytes ?? -1) > (protection?.stackBytes ?? -1))
        protection = verdict.protection;
    }
    const reachedBy = through ? "pointer" : instruction.effects.conditional ? "conditional-branch" : "branch";
    return this.seams.labelFor({ callee, routes, section, mode: instruction.mode, protection, reachedBy });
  }

  private settle(calls: Call[], to: Label, failure: Problem | undefined): void {
    // Even a failed redirection may have changed some of the places that refer to the label.
    this.usedLabels.add(to);
    for (const call of calls) {
      const routes = this.routesFrom(call.caller, call.callee);
      if (failure) this.report(call.instruction.address, routes, failure);
      else this.outcome.calls.set(call, routes[0]!);
    }
  }

  private redirectPointer(address: TakenAddress): void {
    const { use, holder, callee, mayBeCalled } = address;
    // What a resolver picks is the real function. A mock there would be reached from `__real_` too.
    if (isResolverOf(holder?.blocks[0]?.symbols ?? [], callee.real)) return;
    const selected = this.routesFrom(holder, callee);
    const table = use.loadedBy.length > 0 ? undefined : this.virtualTableAt(use.at);
    const routes = selected.filter(({ route: { pointers } }) =>
      use.loadedBy.length > 0 ? pointers.inCode : pointers.inTables || (table && pointers.inVirtualTables),
    );
    if (table) this.reportVirtualCalls(table, selected, routes.length > 0);
    if (routes.length === 0) {
      if (mayBeCalled) this.report(use.at, selected, problem("spilled-address"));
      return;
    }
    // All pointers to one function share a seam, beside that function, so that they stay equal.
    const block = callee.real.address === undefined ? undefined : this.graph.blockAt(callee.real.address);
    const place = { section: block ? this.editor.homeOf(block) : 0, mode: block?.mode ?? "" };
    const to = this.seams.labelFor({ callee, routes, ...place, protection: undefined, reachedBy: "pointer" });
    this.usedLabels.add(to);
    const failure = this.editor.redirectAddress(use, to);
    if (failure) this.report(use.at, routes, failure);
    else this.outcome.addresses.set(address, routes[0]!);
  }

  private reportVirtualCalls(table: ProgramSymbol, selected: Routed[], areRedirected: boolean): void {
    const named = selected.find(({ route }) => route.required && route.isCurrent && route.mayHaveNamesake);
    const mayBeCopied = table.binding === "weak" && named?.symbol.binding !== "global";
    const found = !areRedirected
      ? problem("virtual-call")
      : mayBeCopied && problem("inline-copy", `the ${table.name}`);
    if (named && found) this.outcome.findings.push({ ...found, function: named.symbol.name });
  }

  private redirectUses(uses: AddressUse[], to: Label): Problem | undefined {
    return uses.map((use) => this.editor.redirectAddress(use, to)).find((failure) => failure !== undefined);
  }

  /** A mock in the same file calls the function itself to reach the real one. */
  private routesFrom(caller: Routine | undefined, callee: Callee): Routed[] {
    const routes = remembered(this.routes, callee, () =>
      this.routed(callee.symbols).sort((a, b) => Number(b.route.required) - Number(a.route.required)),
    );
    return routes.some(({ route }) => caller?.name === mockNameOf(route.mock)) ? [] : routes;
  }

  private routed(symbols: ProgramSymbol[]): Routed[] {
    const { helpers } = this.graph.program.cpu.abi;
    return symbols.flatMap((symbol) => {
      const route = this.selection.routeFor(symbol);
      return route && (route.required || !helpers.test(symbol.name)) ? [{ symbol, route }] : [];
    });
  }

  private report(address: number, routes: Routed[], found: Problem): void {
    const current = routes.find(({ route }) => route.isCurrent);
    if (current) this.outcome.findings.push(findingAt(this.graph, address, current.symbol.name, found));
  }
}
