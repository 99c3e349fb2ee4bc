// `objmock replay`: turns a trace into a test file.
import fs from "node:fs";
import path from "node:path";
import type { Dialects } from "../../suite/plan/dialects.js";
import { groupBy, unique } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import { makeFolder, writeAtomically } from "../../support/files/files.js";
import { isSameFile, shortPath } from "../../support/files/paths.js";
import { compilerCommand } from "../../toolchain/compiler.js";
import { parseFlags, wordsOf } from "../../toolchain/flags/flags.js";
import { keepCallsFlags } from "../../toolchain/keep-calls.js";
import { readSource } from "../../toolchain/preprocess.js";
import type { Warning } from "../../warnings/codes.js";
import { boundaryOf } from "../boundary.js";
import { settle } from "./settle.js";
import type { Plan, TestFile } from "./test-file.js";
import { callsIn, readTrace } from "./trace.js";
import { type Laboratory, runText } from "./trial.js";
import { inScratchFolder } from "../../support/files/scratch.js";
import { counted } from "../../support/terminal/messages.js";

export interface ReplayOptions {
  trace: string;
  out?: string | undefined;
  unit?: string | undefined;
  force?: boolean | undefined;
  cc?: string | undefined;
  cflags: string[];
  progress: Laboratory["progress"];
}

export interface ReplayReport {
  file: string;
  tests: number;
  calls: { recorded: number; replayed: number };
  /** What `objmock test` needs after the file's name. */
  words: string[];
  warnings: Warning[];
}

/** A trace may come from anywhere, so it chooses only how the source reads, and nothing that runs. */
const TAKEN_FROM_TRACE =
  /^-([DUI]|iquote|isystem|idirafter|include|std=.*|ansi|m32|f(un)?signed-char|fshort-enums|fpack-struct(=\d+)?|fwrapv|pthread)$/;
const THREAD_LOCAL = /^(__thread|_Thread_local|thread_local)$/;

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
  if (isSameFile(trace.file, out) || isSameFile(source, out) || path.basename(source) === path.basename(out))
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
  // The recorder sees only the variables that all threads share.
  if (unit.tokens.some(({ text, inclusion }) => THREAD_LOCAL.test(text) && !inclusion.isSystem))
    for (const call of material.calls) call.changesState = true;
  if (material.calls.length === 0)
    throw new Refusal(
      `it has no call of ${source}`,
      "link the recorded object into the program, and run that",
      trace.file,
    );

  return inScratchFolder(async (scratch) => {
    const file = path.join(scratch, `${path.parse(source).name}_test.c`);
    const laboratory = {
      file,
      dialects,
      progress: options.progress,
      options: { flags, unit: source, ...(options.cc && { cc: options.cc }) },
    };
    const { plan, written } = await settle(material, laboratory);
    const warnings = [
      ...trace.gaps.map((gap) => gapWarning(gap, trace.file)),
      ...refusalsIn(plan, written, trace.file),
      ...uncheckedIn(plan, written, trace.file),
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
      words: [
        ...(isFoundByName(source, out) ? [] : ["--unit", source]),
        ...(options.cc ? ["--cc", options.cc] : []),
        ...(flags.length > 0 ? ["--", ...flags] : []),
      ],
      warnings,
    };
  });
}

function isFoundByName(source: string, test: string): boolean {
  return path.resolve(test) === path.resolve(source.replace(/\.c$/, "_test.c"));
}

function gapWarning(message: string, file: string): Warning {
  return {
    code: "not-recorded",
    file,
    message,
    remedy: "to have those calls too, record a shorter run to its end, with a trace for each unit",
  };
}

const MOST_NUMBERS = 10;

/** Calls of one function whose reasons differ only in their numbers get one warning. */
function refusalsIn({ refused }: Plan, { lost }: TestFile, file: string): Warning[] {
  const groups = groupBy(
    refused,
    ([call, reason]) => `${call.crossing.name} ${reason.replace(/-?\d+/g, "")}`,
  );
  return [...groups.values()].map((same) => {
    const [first, reason] = same[0]!;
    const later = same.reduce((sum, [call]) => sum + (lost.get(call) ?? 0), 0);
    const numbers = same
      .slice(0, MOST_NUMBERS)
      .map(([call]) => call.number)
      .join(", ");
    const more = same.length > MOST_NUMBERS ? ` and ${same.length - MOST_NUMBERS} more` : "";
    const message = `${same.length > 1 ? "calls" : "call"} ${numbers}${more}, of ${first.crossing.name}, cannot be replayed: ${reason}`;
    const after = later > 0 ? `; nor can ${counted(later, "later call")} that may need it` : "";
    return { code: "not-replayed", file, message: message + after, remedy: "write that test by hand" };
  });
}

function uncheckedIn({ choices }: Plan, { tests }: TestFile, file: string): Warning[] {
  const calls = [...tests.values()].flat().map(({ call }) => call);
  const names = calls.flatMap(({ number, crossing }) =>
    choices.lenient.get(number) === "none" ? crossing.name : [],
  );
  return unique(names).map((name) => ({
    code: "not-replayed",
    file,
    message: `the data that ${name} hands to other functions is not checked, since it differs from run to run`,
    remedy: "see whether it sends bytes that it never set",
  }));
}
