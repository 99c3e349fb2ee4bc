// Links a suite. Only the linker knows what its libraries and scripts define, so it is the one to say what is
// missing. Then a missing function gets its mock, a missing variable gets storage, and the link runs again.
import fs from "node:fs";
import path from "node:path";
import { mockNameOf } from "../../analysis/program/names.js";
import { asArgument, type CompilerRun, runCompiler } from "../../toolchain/compiler.js";
import { parseFlags } from "../../toolchain/flags/flags.js";
import { IN_ENGLISH, type Toolchain } from "../../toolchain/probe.js";
import type { Warning } from "../../warnings/codes.js";
import type { Builder } from "../steps/builder.js";
import { linkDependencies, linkerInputsIn } from "../steps/dependencies.js";
import type { StepOutcome } from "../steps/stamps.js";
import type { LinkJob } from "./link.js";
import { Storage } from "./storage.js";
import { type EditedObject, separateNames, writeEdited } from "./symbols.js";
import { withSourceNames } from "../../cpp/demangle.js";

/** As GNU ld, gold, lld and mold say it. */
const UNDEFINED = /undefined (?:reference to|(?:\w+ )?symbol:).*?[`' ]([^`'\s]+)'?$/gm;

export async function makeProgram(
  builder: Builder,
  toolchain: Toolchain,
  job: LinkJob,
): Promise<StepOutcome<Warning[]>> {
  const { suite, parts, program } = job;
  const edited = separateNames(job);
  const storage = new Storage(builder, toolchain, job);
  const failing =
    job.failureRules &&
    new (await import("./failing.js")).FailingCalls(builder, toolchain, job, job.failureRules);
  const ours = [...parts.extras, ...job.runtime].map(({ object }) => object);
  const depfile = path.join(suite.folder, "link.d");
  let listing = ["-Xlinker", `--dependency-file=${depfile}`];
  const standingIn = new Set<string>();

  const link = async (): Promise<CompilerRun> => {
    failing?.startAgain();
    const objects: string[] = [];
    for (const [index, object] of edited.entries())
      objects.push(
        await writeEdited(object, suite.folder, index, failing && ((elf) => failing.edit(elf, object.built))),
      );
    const files = [
      ...objects,
      ...(await storage.objects()),
      ...((await failing?.objects()) ?? []),
      ...ours,
    ].map(asArgument);
    const command = [
      ...builder.compiler,
      ...job.before,
      ...files,
      ...job.after,
      ...listing,
      "-o",
      asArgument(program),
    ];
    return runCompiler(command, { environment: IN_ENGLISH });
  };
  /** Says whether there is now reason to try again. */
  const mend = async ({ stderr }: CompilerRun): Promise<boolean> => {
    if (listing.length > 0 && stderr.includes("--dependency-file")) {
      listing = [];
      return true;
    }
    const missing = undefinedIn(stderr);
    const routed = edited.flatMap((object) => routeToMocks(object, missing, job));
    for (const name of routed) standingIn.add(name);
    return (await storage.add(missing, edited)) || routed.length > 0;
  };

  fs.rmSync(depfile, { force: true });
  let run = await link();
  while (run.status !== 0 && (await mend(run))) run = await link();
  builder.check({ ...run, stderr: withSourceNames([run.stderr])[0]! }, suite.test, "link");

  const isListed = fs.existsSync(depfile);
  const read = isListed ? linkerInputsIn(depfile) : [];
  const dependencies = linkDependencies(
    read,
    parseFlags([...builder.compiler.slice(1), ...job.before, ...job.after]),
    toolchain,
  );
  return {
    ...dependencies,
    inputs: [
      ...dependencies.inputs,
      ...edited.map(({ built }) => built.object),
      ...ours,
      ...toolchain.programs,
    ],
    isUnlisted: dependencies.isUnlisted || (!isListed && job.hasLibraries),
    outputs: [program],
    result: unmockedCalls(job, standingIn),
  };
}

export function undefinedIn(messages: string): Set<string> {
  return new Set([...messages.matchAll(UNDEFINED)].map(([, name]) => name!));
}

/** Gives the functions that now lead to their mocks. */
function routeToMocks(
  { built, renames }: EditedObject,
  missing: Set<string>,
  { parts, calledByTest }: LinkJob,
): string[] {
  const isTestsOwnCall = (name: string): boolean => built === parts.test && calledByTest.includes(name);
  const routed = built.needed.filter(
    (name) =>
      missing.has(name) && parts.facts?.mocked.includes(name) && !renames.has(name) && !isTestsOwnCall(name),
  );
  for (const name of routed) renames.set(name, mockNameOf(name));
  return routed;
}

/** A library had these after all. A fake in the test is what its author means, and needs no word. */
function unmockedCalls({ parts, suite }: LinkJob, standingIn: Set<string>): Warning[] {
  return (parts.facts?.unprototyped ?? [])
    .filter((name) => !standingIn.has(name) && !parts.test.defined.includes(name))
    .map((name) => ({
      code: "no-prototype",
      file: suite.unit,
      message: `${name} has no prototype, so its calls stay real`,
      remedy: "declare it, in the unit or in a header that -include names",
    }));
}
