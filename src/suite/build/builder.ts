// Runs build steps, a limited number at a time, and skips those whose inputs have not changed.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { remembered } from "../../collections.js";
import { asArgument, runCompiler } from "../../compiler.js";
import { Refusal } from "../../errors.js";
import { makeFolder, refuseUtf16Source, writeAtomically } from "../../files.js";
import { packagePath } from "../../package-files.js";
import { findTool } from "../../toolchain/tools.js";

export interface StepOutcome<T> {
  /** The files that it read, and those that it wrote. */
  files: string[];
  result: T;
}

/** What a finished step leaves beside its output. */
interface Stamp<T> {
  key: string;
  files: Record<string, string>;
  result: T;
}

export class Jobs {
  private readonly waiting: (() => void)[] = [];

  constructor(private free = os.availableParallelism()) {}

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}

export class Builder {
  /** Every file that a step depends on, for --watch. */
  readonly files = new Set<string>();
  private readonly steps = new Map<string, Promise<unknown>>();
  private readonly toolVersions: string;

  constructor(
    readonly compiler: string[],
    private readonly jobs: Jobs,
    /** Gets what the compiler warns of. */
    private readonly onWarnings: (text: string) => void,
  ) {
    const tools = [...compiler.flatMap((word) => findTool(word) ?? []), packagePath("dist/objmock.js")];
    this.toolVersions = tools.map(versionOf).join();
  }

  /** `recipe` is everything but files that decides the outcome. Two steps with one output are one step. */
  step<T>(output: string, recipe: unknown, work: () => Promise<StepOutcome<T>>): Promise<T> {
    return remembered(this.steps, output, async () => {
      const stampFile = `${output}.stamp`;
      const key = JSON.stringify([this.toolVersions, this.compiler, process.cwd(), recipe]);
      const old = readStamp<T>(stampFile);
      for (const file of Object.keys(old?.files ?? {})) this.files.add(file);
      if (
        old?.key === key &&
        Object.entries(old.files).every(([file, version]) => versionOf(file) === version)
      )
        return old.result;

      makeFolder(path.dirname(output));
      fs.rmSync(stampFile, { force: true });
      const before = new Map(Object.keys(old?.files ?? {}).map((file) => [file, versionOf(file)]));
      const { files, result } = await this.jobs.run(work);
      for (const file of files) this.files.add(file);
      // An input that was edited during the step keeps its older version, so that the step runs again.
      const isOutput = (file: string): boolean =>
        path.dirname(file) === path.dirname(output) || file === output;
      const versions = files.map((file) => [file, (!isOutput(file) && before.get(file)) || versionOf(file)]);
      writeAtomically(stampFile, JSON.stringify({ key, files: Object.fromEntries(versions), result }));
      return result;
    }) as Promise<T>;
  }

  compile(source: string, object: string, flags: string[]): Promise<string> {
    return this.step(object, [source, flags], async () => {
      const depfile = `${object}.d`;
      await this.runCompiler(
        [...flags, "-MD", "-MF", depfile, "-c", asArgument(source), "-o", asArgument(object)],
        source,
        "compile",
      );
      return { files: [source, object, ...prerequisitesIn(depfile)], result: object };
    });
  }

  /** For use inside a step. */
  async runCompiler(args: string[], file: string, action: "compile" | "link"): Promise<void> {
    const { status, stderr } = await runCompiler([...this.compiler, ...args]);
    if (status === 0) return stderr === "" ? undefined : this.onWarnings(stderr);
    // gcc's first complaint about such a file is at its first byte.
    for (const [, named] of stderr.matchAll(/^(.+):1:1: /gm)) refuseUtf16Source(named!);
    const remedies = {
      compile: 'mend the code, or pass the flags that it needs: after `--`, or as "cflags" in objmock.json',
      link: "define what is missing in the test, or name its source or library: after `--`, or in objmock.json",
    };
    throw new Refusal(`it does not ${action}:\n${stderr.replace(/^/gm, "    ")}`, remedies[action], file);
  }
}

export function versionOf(file: string): string {
  const stats = fs.existsSync(file) ? fs.statSync(file, { bigint: true }) : undefined;
  return stats ? `${stats.mtimeNs} ${stats.ctimeNs} ${stats.size}` : "missing";
}

function readStamp<T>(file: string): Stamp<T> | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8")) as Stamp<T>;
  } catch {
    return undefined;
  }
}

/** Plain assembly is not preprocessed, and so has no such file. */
function prerequisitesIn(depfile: string): string[] {
  const rule = fs.existsSync(depfile) ? fs.readFileSync(depfile, "utf8").replaceAll("\\\n", " ") : "";
  const words = rule.slice(rule.indexOf(": ") + 1).match(/(?:\\[ #]|\S)+/g) ?? [];
  return words.map((word) => word.replace(/\\([ #])/g, "$1").replaceAll("$$", "$"));
}
