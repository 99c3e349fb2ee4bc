// Which functions the user asked for, over all the runs that a file has had.
import { isMockPlumbing, originalOfClone } from "../../analysis/program/names.js";
import type { Interest, ProgramSymbol } from "../../analysis/program/program.js";
import { matcher } from "../../support/globs.js";
import type { Request } from "./request.js";

export interface Route {
  /** The F of `__wrap_F` and `__real_F`. */
  mock: string;
  /** The function was named, so the link must have its mock. */
  required: boolean;
  /** Which of its taken addresses lead to the mock. */
  pointers: { inCode: boolean; inTables: boolean; inVirtualTables: boolean };
  /** The functions whose calls lead to the mock, or undefined for all. */
  callers: Set<string> | undefined;
  /** Another file may have a static of the same name, and so the same mock. */
  mayHaveNamesake: boolean;
  /** The latest run selected it. Earlier runs have reported on theirs. */
  isCurrent: boolean;
}

export type Candidate = Pick<ProgramSymbol, "name" | "linkName" | "version" | "kind" | "binding">;

export function takesCallsFrom({ callers }: Route, caller: string): boolean {
  return callers === undefined || callers.has(originalOfClone(caller) ?? caller);
}

interface Run {
  request: Request;
  named: Map<string, string>;
  renamed: Map<string, string>;
  exposed: Set<string>;
  virtualCalls: Set<string>;
  callers: Set<string> | undefined;
  matchesGlob(name: string): boolean;
  isExcluded(name: string): boolean;
}

export class Selection {
  private readonly runs: Run[];

  constructor(requests: Request[]) {
    this.runs = requests.map((request) => ({
      request,
      named: new Map(request.named),
      renamed: new Map(request.rename),
      exposed: new Set(request.expose),
      virtualCalls: new Set(request.virtualCalls),
      callers: request.callers && new Set(request.callers),
      matchesGlob: matcher(request.globs),
      isExcluded: matcher(request.exclude),
    }));
  }

  get interest(): Interest {
    const onlyNames = ({ request: { globs, expose, rename } }: Run): boolean =>
      globs.length + expose.length + rename.length === 0;
    return {
      names: new Set(this.runs.flatMap(({ named, request }) => [...named.keys(), ...request.expose])),
      onlyTheirCalls: this.runs.every(onlyNames),
    };
  }

  get currentNames(): string[] {
    return [...(this.runs.at(-1)?.named.keys() ?? [])];
  }

  get currentlyExposed(): string[] {
    return this.runs.at(-1)?.request.expose ?? [];
  }

  /** A function goes by its name in the source, unless the user named its very symbol. */
  routeFor(candidate: Candidate): Route | undefined {
    const { name, linkName, version } = candidate;
    const bySymbol = linkName === undefined || version ? undefined : this.routeUnder(linkName, candidate);
    return bySymbol?.required ? bySymbol : this.routeUnder(name, candidate);
  }

  private routeUnder(name: string, { kind, binding }: Candidate): Route | undefined {
    if (kind === "data" || isMockPlumbing(name)) return undefined;
    let route: Route | undefined;
    for (const { run, names } of this.history(name)) {
      if (names.some(run.isExcluded) || (run.request.globalsOnly && binding === "local")) continue;
      const mock = names.map((candidate) => run.named.get(candidate)).find((found) => found !== undefined);
      const isMatched =
        (kind !== "undefined" || run.request.optional?.includes(name)) && names.some(run.matchesGlob);
      if (mock === undefined && !isMatched) continue;
      const everywhere = run.request.pointers || run.request.pointersOf.includes(name);
      route = {
        // Naming a function again does not undo an earlier F=AS.
        mock: route?.required && names.includes(mock ?? "") ? route.mock : (mock ?? route?.mock ?? names[0]!),
        required: mock !== undefined || (route?.required ?? false),
        pointers: {
          inCode: everywhere || run.request.pointersInCode || (route?.pointers.inCode ?? false),
          inTables: everywhere || (route?.pointers.inTables ?? false),
          inVirtualTables: run.virtualCalls.has(name) || (route?.pointers.inVirtualTables ?? false),
        },
        callers: route ? unionOfCallers(route.callers, run.callers) : run.callers,
        mayHaveNamesake: !run.request.isOnlyFile,
        isCurrent: run === this.runs.at(-1),
      };
    }
    return route;
  }

  finalName(name: string): string {
    return this.history(name).at(-1)?.names[0] ?? name;
  }

  isExposed(name: string): boolean {
    return this.history(name).some(({ run, names }) => names.some((known) => run.exposed.has(known)));
  }

  /** In each run, a symbol answers to the name that the run gives it, and to the one that it had before. */
  private history(original: string): { run: Run; names: [now: string, before: string] }[] {
    let name = original;
    return this.runs.map((run) => {
      const before = name;
      name = run.renamed.get(before) ?? before;
      return { run, names: [name, before] };
    });
  }
}

function unionOfCallers(a: Route["callers"], b: Route["callers"]): Route["callers"] {
  return a && b && new Set([...a, ...b]);
}
