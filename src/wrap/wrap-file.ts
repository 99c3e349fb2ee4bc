import { mockNameOf } from "../analysis/program/names.js";
import { groupBy } from "../support/collections.js";
import { readBytes, refuseSourceAsOutput, writeIfChanged } from "../support/files/files.js";
import type { Finding } from "./plan/findings.js";
import { type Outcome, redirect } from "./plan/redirect.js";
import type { WrapOptions } from "./plan/request.js";
import { Selection } from "./plan/selection.js";
import { requestFor } from "./plan/source-names.js";
import { visitUnits } from "./units.js";

export interface WrapFileOptions extends WrapOptions {
  /** The default is in place. */
  output?: string | undefined;
  /** Write nothing if a call cannot be intercepted. */
  strict?: boolean | undefined;
  /** Write nothing if this holds for a finding. */
  isError?: ((finding: Finding) => boolean) | undefined;
}

export interface WrapReport {
  file: string;
  output: string;
  /** A finding counts as an error, by `strict` or `isError`, so nothing was written. */
  refused: boolean;
  changed: boolean;
  functions: WrappedFunction[];
  findings: (Finding & { file: string })[];
  /** The names of all the functions and variables that the file defines or uses. */
  names: Set<string>;
}

export interface WrappedFunction {
  name: string;
  /** The file, or for an archive its member, as `lib.a(pump.o)`. */
  file: string;
  mock: string;
  /** The link needs the mock. Otherwise the function runs as before if the link has none. */
  required: boolean;
  defined: boolean;
  /** How many calls, and how many taken addresses, lead to the mock. */
  calls: number;
  pointers: number;
}

/** Rewrites an object, an archive or an assembly file so that its calls reach mocks. */
export async function wrapFile(file: string, options: WrapFileOptions = {}): Promise<WrapReport> {
  const { output = file, strict = false, isError = () => false } = options;
  refuseSourceAsOutput(options.output, "--output");
  requestFor(options);
  const report: WrapReport = {
    file,
    output,
    refused: false,
    changed: false,
    functions: [],
    findings: [],
    names: new Set(),
  };

  const bytes = readBytes(file);
  const rewritten = await visitUnits(file, bytes, options.arch, async (name, opened, unit) => {
    const requests = [...opened.requests, requestFor(options, unit)];
    const selection = new Selection(requests);
    const { program, editor, write } = await opened.edit(selection.interest);
    for (const symbol of program.symbols) report.names.add(symbol.name).add(symbol.linkName ?? symbol.name);
    // A function that was inlined everywhere has no symbol left.
    for (const name of program.debug?.functions.keys() ?? []) report.names.add(name);
    const outcome = redirect(program, editor, selection);
    for (const wrapped of wrappedFunctions(name, outcome)) report.functions.push(wrapped);
    for (const finding of outcome.findings) report.findings.push({ file: name, ...finding });
    return write(requests);
  });

  report.refused = report.findings.some(
    (finding) => (strict && finding.severity === "missed") || isError(finding),
  );
  report.changed = !report.refused && rewritten !== bytes;
  if (report.changed || (!report.refused && output !== file)) writeIfChanged(output, rewritten);
  return report;
}

function wrappedFunctions(file: string, { defined, calls, addresses }: Outcome): WrappedFunction[] {
  const callsOf = groupBy(calls.values(), ({ symbol }) => symbol);
  const addressesOf = groupBy(addresses.values(), ({ symbol }) => symbol);
  const routes = new Map(
    [...defined, ...calls.values(), ...addresses.values()].map(({ symbol, route }) => [symbol, route]),
  );
  return [...routes].map(([symbol, route]) => ({
    name: symbol.name,
    file,
    mock: mockNameOf(route.mock),
    required: route.required,
    defined: symbol.kind !== "undefined",
    calls: callsOf.get(symbol)?.length ?? 0,
    pointers: addressesOf.get(symbol)?.length ?? 0,
  }));
}
