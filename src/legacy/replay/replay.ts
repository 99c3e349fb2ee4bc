// `objmock replay`: turns a trace into a test file. A trace does not say which of its data mattered, so the file is
// tried, changed and tried again until all of it holds.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Dialects } from "../../suite/plan/dialects.js";
import { groupBy } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import { makeFolder, writeAtomically } from "../../support/files/files.js";
import { isSameFile, shortPath } from "../../support/files/paths.js";
import { compilerCommand } from "../../toolchain/compiler.js";
import { parseFlags, wordsOf } from "../../toolchain/flags/flags.js";
import { keepCallsFlags } from "../../toolchain/keep-calls.js";
import { readSource } from "../../toolchain/preprocess.js";
import type { Warning } from "../../warnings/codes.js";
import { boundaryOf } from "../boundary.js";
import { seriesOf } from "./series.js";
import { type Material, type Plan, type TestFile, testFileOf } from "./test-file.js";
import { callsIn, readTrace } from "./trace.js";
import { type Laboratory, type Outcome, runText, tryOut } from "./trial.js";

export interface ReplayOptions {
  trace: string;
  out?: string | undefined;
  unit?: string | undefined;
  force?: boolean | undefined;
  cc?: string | undefined;
  cflags: string[];
}

export interface ReplayReport {
  file: string;
  tests: number;
  calls: { recorded: number; replayed: number };
  /** What `objmock test` needs after `--`. */
  flags: string[];
  warnings: Warning[];
}

/** A trace may come from anywhere, so it chooses only how the source reads, and nothing that runs. */
const TAKEN_FROM_TRACE =
  /^-([DUI]|iquote|isystem|idirafter|include|std=.*|ansi|m32|f(un)?signed-char|fshort-enums|fpack-struct(=\d+)?|fwrapv|pthread)$/;
/** After this many trials, a call that fails is left out at once. */
const PATIENT_TRIALS = 6;

export async function replayTrace(
  options: ReplayOptions,
  dialects: Dialects,
  prefix: string,
): Promise<ReplayReport> {
  const trace = readTrace(options.trace);
  const source = options.unit ?? shortPath(trace.header.unit);
  const out = options.out ?? `${path.parse(source).name}_test.c`;
  if (!fs.existsSync(source))
    throw new Refusal(
      `it is a trace of ${source}, which is not there`,
      "name that file with --unit",
      trace.file,
    );
  if ([source, trace.file].some((file) => isSameFile(file, out)))
    throw new Refusal("the test would overwrite what it is made from", "name another file with --out", out);
  if (fs.existsSync(out) && !options.force)
    throw new Refusal("it exists already", "name another file with --out, or pass --force", out);

  const recorded = wordsOf(
    parseFlags(trace.header.flags.filter((word) => !word.startsWith("@"))).filter(({ name }) =>
      TAKEN_FROM_TRACE.test(name),
    ),
  );
  const flags = [...recorded, ...options.cflags];
  const compiler = compilerCommand(options.cc);
  const unit = await readSource(source, {
    compiler,
    flags: [...flags, ...(await keepCallsFlags(compiler))],
    folder: process.cwd(),
  });
  const boundary = boundaryOf(unit);
  if (boundary.digest !== trace.header.digest)
    throw new Refusal(
      `${source} has other functions or types than when this was recorded`,
      "record it again, or pass the --cc and the flags that it was recorded with",
      trace.file,
    );
  const material = { unit, boundary, prefix, ...callsIn(trace, boundary) };
  if (material.calls.length === 0)
    throw new Refusal(
      `it has no call of ${source}`,
      "link the recorded object into the program, and run that",
      trace.file,
    );

  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "objmock-"));
  try {
    const file = path.join(scratch, `${path.parse(source).name}_test.c`);
    const laboratory = {
      file,
      dialects,
      options: { flags, unit: source, ...(options.cc && { cc: options.cc }) },
    };
    const { plan, written } = await settle(material, laboratory);
    const warnings = [
      ...trace.gaps.map((gap) => gapWarning(gap, trace.file)),
      ...refusalsIn(plan, written, trace.file),
    ];
    const { tests, error } = written.tests.size > 0 ? await runText(written.text, laboratory) : { tests: [] };
    const failed = tests.find(({ status }) => status !== "passed");
    const reason =
      error ??
      (failed && `${failed.name} passes only at times: ${failed.failures[0]?.message}`) ??
      (tests.length === 0 && warnings.map(({ message }) => message).join("; "));
    if (reason)
      throw new Refusal(
        `it gives no test that holds: ${reason}`,
        "see the limits in docs/legacy.md",
        trace.file,
      );
    makeFolder(path.dirname(out));
    writeAtomically(out, written.text);
    const replayed = new Set([...written.tests.values()].flat()).size;
    return {
      file: out,
      tests: tests.length,
      calls: { recorded: material.calls.length, replayed },
      flags,
      warnings,
    };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

interface Attempt {
  plan: Plan;
  written: TestFile;
  outcome: Outcome;
}

async function settle(material: Material, laboratory: Laboratory): Promise<Attempt> {
  const attempt = async (plan: Plan): Promise<Attempt> => {
    const written = testFileOf(material, plan);
    return {
      plan,
      written,
      outcome: written.tests.size > 0 ? await tryOut(written, laboratory) : { wrong: [], failed: new Map() },
    };
  };
  const planFor = (sharesState: boolean, outputs: Iterable<string>): Plan => ({
    series: seriesOf(material.calls, sharesState),
    sharesState,
    choices: { outputs: new Set(outputs), dropped: new Set(), lenient: new Set() },
    refused: new Map(),
  });

  let best = await attempt(planFor(false, []));
  if (faultsOf(best) > 0 && material.calls.some(({ changesState }) => changesState)) {
    const shared = await attempt(planFor(true, []));
    if (faultsOf(shared) < faultsOf(best)) best = shared;
  }
  // What the unit only writes was rubbish before, and has no place in a test. Halves that do no harm are taken whole.
  const leaveUnset = async (candidates: string[]): Promise<void> => {
    const tried = await attempt(
      planFor(best.plan.sharesState, [...best.plan.choices.outputs, ...candidates]),
    );
    if (faultsOf(tried) <= faultsOf(best)) best = tried;
    else if (candidates.length > 1)
      for (const half of [0, 1]) await leaveUnset(candidates.filter((_, index) => index % 2 === half));
  };
  if (best.written.mayBeOutput.size > 0) await leaveUnset([...best.written.mayBeOutput]);

  for (let trial = 1; best.outcome.wrong.length + best.outcome.failed.size > 0; trial++) {
    const { plan, outcome } = best;
    for (const { step, statement } of outcome.wrong)
      plan.choices.dropped.add(`${step.call.number} ${statement.text}`);
    for (const [{ call }, reason] of outcome.failed) {
      const mayBeLenient =
        trial <= PATIENT_TRIALS && call.outgoing.length > 0 && !plan.choices.lenient.has(call.number);
      if (mayBeLenient) plan.choices.lenient.add(call.number);
      else plan.refused.set(call, reason);
    }
    best = await attempt(plan);
  }
  return best;
}

/** A call that fails costs all that come after it in its test. */
function faultsOf({ plan, written, outcome }: Attempt): number {
  const seriesLengths = [...outcome.failed.keys()].map(({ call }) => {
    const series = plan.series.find((some) => some.includes(call))!;
    return series.length - series.indexOf(call);
  });
  const lost = [...written.lost.values(), ...seriesLengths].reduce(
    (sum, count) => sum + count,
    plan.refused.size,
  );
  return 1000 * lost + new Set(outcome.wrong.map(({ statement }) => statement)).size;
}

function gapWarning(message: string, file: string): Warning {
  return {
    code: "not-recorded",
    file,
    message,
    remedy: "to have those calls too, record a shorter run to its end, with a trace for each unit",
  };
}

function refusalsIn({ refused }: Plan, { lost }: TestFile, file: string): Warning[] {
  return [...groupBy(refused, ([call, reason]) => `${call.crossing.name} ${reason}`).values()].map((same) => {
    const [[first, reason]] = same as [(typeof same)[0]];
    const later = same.reduce((sum, [call]) => sum + (lost.get(call) ?? 0), 0);
    const numbers = same.map(([call]) => call.number).join(", ");
    const message = `${same.length > 1 ? "calls" : "call"} ${numbers}, of ${first.crossing.name}, cannot be replayed: ${reason}`;
    return {
      code: "not-replayed",
      file,
      message:
        later > 0
          ? `${message}; nor can ${later} later ${later > 1 ? "calls" : "call"} that may need it`
          : message,
      remedy: "write that test by hand",
    };
  });
}
