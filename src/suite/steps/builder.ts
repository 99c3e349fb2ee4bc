// Runs build steps, a limited number at a time, and skips those whose inputs have not changed.
import fs from "node:fs";
import path from "node:path";
import { remembered } from "../../support/collections.js";
import { digestOf } from "../../support/digest.js";
import { Refusal } from "../../support/errors.js";
import { makeFolder, refuseUtf16Source } from "../../support/files/files.js";
import { packagePath } from "../../support/package-files.js";
import { asArgument, type CompilerRun, expectManyRuns, runCompiler } from "../../toolchain/compiler.js";
import { parseFlags, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { compilerEnvironment, probeToolchain, type Toolchain } from "../../toolchain/probe.js";
import { findTool } from "../../toolchain/tools.js";
import { compileDependencies, prerequisitesIn } from "./dependencies.js";
import { SeenWarnings, withoutOurIncludes } from "./diagnostics.js";
import { FileFacts } from "./file-facts.js";
import type { Jobs } from "./jobs.js";
import * as stamps from "./stamps.js";
import { NOTE_ON_PASS } from "../../toolchain/keep-handlers.js";
import { areSameAnywhere, forAnyFolder, memorise, recall } from "./kept-steps.js";
import { activityOf, Timings } from "./timings.js";

const REMEDIES = {
  compile: 'mend the code, or pass the flags that it needs: after `--`, or as "cflags" in objmock.json',
  link: "define what is missing in the test, or name its source or library: after `--`, or in objmock.json",
};

/** For what the usual remedy would not cure. */
const SPECIAL_REMEDIES: [said: RegExp, remedy: string][] = [
  [
    /(multiple definition of|duplicate symbol:) .?main\b/,
    "objmock test supplies main: write each test as test(name) { }, or run this file by its own build",
  ],
  [
    /undefined (reference to|symbol:) .?(__cxa_end_cleanup|__gxx_personality|__aeabi_unwind_cpp)/,
    "this target has no C++ library: pass `-- -fno-exceptions -fno-rtti`",
  ],
];

/** The key of a stamp that a new run of its step has replaced. */
const OUTDATED = "outdated";

export interface Compile {
  source: string;
  object: string;
  flags: string[];
  /** A file of ours to compile after the source's text, where it sees the source's statics. */
  tail?: string | undefined;
}

export interface StepOptions<T> {
  /** If only the result can tell what else decides the outcome, this checks that. */
  stillHolds?: (result: T) => boolean;
  /** The outcome does not depend on the current folder, and so may come from objmock's cache. */
  isSameAnywhere?: boolean;
}

export class Builder {
  readonly timings = new Timings();
  private readonly steps = new Map<string, Promise<unknown>>();
  private readonly stamps: stamps.Stamp<unknown>[] = [];
  private readonly facts: FileFacts;
  private readonly warnings = new SeenWarnings();
  private readonly setting: string;

  constructor(
    readonly compiler: string[],
    /** All that it writes is in here. */
    readonly folder: string,
    private readonly jobs: Jobs,
    /** Gets what the compiler warns of. */
    private readonly onWarnings: (text: string) => void,
  ) {
    this.facts = new FileFacts(folder);
    const tools = [...compiler.flatMap((word) => findTool(word) ?? []), packagePath("dist/objmock.js")];
    const flags = wordsOf(parseFlags(compiler.slice(1)));
    this.setting = JSON.stringify([compiler, flags, tools.map(stamps.versionOf), compilerEnvironment()]);
    expectManyRuns();
  }

  /** Every file that a step depends on, for --watch. */
  get files(): string[] {
    return this.stamps.flatMap(({ versions }) => Object.keys(versions));
  }

  /** A header or a library has appeared where a step looked for one. */
  findsOtherFiles(): boolean {
    const facts = new FileFacts(this.folder);
    const latest = this.stamps.filter(({ key }) => key !== OUTDATED);
    return !latest.every((stamp) => stamps.findsTheSame(stamp, facts));
  }

  /**
   * `recipe` is everything but files that decides the outcome. Two steps with one name are one step.
   */
  step<T>(
    name: string,
    recipe: unknown,
    work: () => Promise<stamps.StepOutcome<T>>,
    { stillHolds = () => true, isSameAnywhere = false }: StepOptions<T> = {},
  ): Promise<T> {
    return remembered(this.steps, name, async () => {
      const file = `${name}.stamp`;
      const key = digestOf([this.setting, process.cwd(), JSON.stringify(recipe)]);
      const old = stamps.readStamp<T>(file);
      if (old?.key === key && stillHolds(old.result) && stamps.isCurrent(old, this.facts)) {
        this.timings.noteReuse(activityOf(name));
        return this.keep(old);
      }
      // If the step fails, its old files are still the ones to watch.
      if (old) this.keep({ ...old, key: OUTDATED });

      makeFolder(path.dirname(name));
      const isKept = isSameAnywhere && areSameAnywhere(this.compiler.slice(1));
      const keptAs = isKept ? digestOf([this.setting, forAnyFolder(recipe, this.folder)]) : undefined;
      const run = async (): Promise<T> => {
        const start = stamps.startStamp(file);
        const recalled = keptAs ? recall<T>(keptAs, this.folder, this.facts) : undefined;
        const outcome = recalled ?? (await work());
        const stamp = stamps.finishStamp(file, key, outcome, this.facts, start);
        if (keptAs && !recalled) memorise(keptAs, this.folder, stamp, outcome.outputs);
        return this.keep(stamp);
      };
      return this.jobs.run(() => this.timings.measure(activityOf(name), run));
    }) as Promise<T>;
  }

  /** What the compiler is with these flags. It is a step, so it is not for use inside one. */
  toolchain(flags: string[]): Promise<Toolchain> {
    const target = wordsOf(withRoles(parseFlags(flags), "target"));
    const name = path.join(this.folder, "shared", `toolchain-${digestOf(target).slice(0, 10)}`);
    const probe = async (): Promise<stamps.StepOutcome<Toolchain>> => {
      const result = await probeToolchain([...this.compiler, ...target]);
      return { inputs: result.programs, outputs: [], result };
    };
    return this.step(name, ["toolchain", target, process.env.PATH], probe, {
      isSameAnywhere: areSameAnywhere(target),
    });
  }

  /** For use inside a step. Gives what the object depends on. With -E, the "object" is the preprocessed text. */
  async compile(
    compile: Compile,
    toolchain: Toolchain,
    mode: "-c" | "-E" = "-c",
  ): Promise<stamps.Dependencies> {
    const { source, object, flags } = compile;
    const depfile = `${object}.d`;
    fs.rmSync(depfile, { force: true });
    const args = [...flags, "-MD", "-MF", depfile, mode, ...this.inputsOf(compile), "-o", asArgument(object)];
    this.check(await runCompiler([...this.compiler, ...args]), source, "compile");
    const read = [source, ...prerequisitesIn(depfile)];
    const { inputs, ...rest } = compileDependencies(read, [...this.compiler.slice(1), ...flags], toolchain);
    return { ...rest, inputs: [...inputs, ...toolchain.programs] };
  }

  inputsOf({ source, tail }: Compile): string[] {
    return tail ? ["-include", asArgument(source), asArgument(tail)] : [asArgument(source)];
  }

  /** Passes the compiler's warnings on, or refuses with its errors. */
  check({ status, stderr: all }: CompilerRun, file: string, action: keyof typeof REMEDIES): void {
    const stderr = all.replace(NOTE_ON_PASS, "");
    if (status === 0) {
      const fresh = stderr && this.warnings.newIn(stderr);
      return fresh === "" ? undefined : this.onWarnings(fresh);
    }
    // gcc's first complaint about such a file is at its first byte.
    for (const [, named] of stderr.matchAll(/^(.+):1:1: /gm)) refuseUtf16Source(named!);
    const said = withoutOurIncludes(stderr).replace(/^/gm, "    ");
    const remedy = SPECIAL_REMEDIES.find(([pattern]) => pattern.test(said))?.[1] ?? REMEDIES[action];
    throw new Refusal(`it does not ${action}:\n${said}`, remedy, file);
  }

  private keep<T>(stamp: stamps.Stamp<T>): T {
    this.stamps.push(stamp);
    return stamp.result;
  }
}
