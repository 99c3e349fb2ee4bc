// Compiled files, with the symbols that they define and need.
import path from "node:path";
import { SHN, STB, STT } from "../../elf/constants.js";
import type { ElfObject, ElfSymbol } from "../../elf/model.js";
import { readObject } from "../../elf/read.js";
import type { Translation } from "../../hardware/translate.js";
import { digestOf } from "../../support/digest.js";
import { aboutFile } from "../../support/errors.js";
import { readBytes } from "../../support/files/files.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { TestCase } from "../model/suite.js";
import type { Builder, Compile } from "../steps/builder.js";
import type { Dependencies, StepOutcome } from "../steps/stamps.js";
import { packagePath } from "../../support/package-files.js";
import { areSameAnywhere } from "../steps/kept-steps.js";

export interface BuiltObject extends Compile {
  /** Its global symbols. */
  defined: string[];
  /** Those of `defined` that are functions, and those that are weak. */
  functions: string[];
  weak: string[];
  /** The symbols without which it does not link. */
  needed: string[];
  cases: TestCase[];
  /** The object as it was compiled, if this one was changed after its rewrite, and so cannot be read as a program. */
  unedited?: string;
  /** What was done so that it runs without its hardware, if anything was. */
  translation?: Translation | undefined;
}

export function readElf(object: string): Promise<ElfObject> {
  return aboutFile(object, () => readObject(readBytes(object)));
}

export async function describeObject(compile: Compile, translation?: Translation): Promise<BuiltObject> {
  const { symbols } = await readElf(compile.object);
  const names = (chosen: ElfSymbol[]): string[] => chosen.map(({ name }) => name);
  const globals = symbols.filter(({ binding }) => binding !== STB.LOCAL);
  const defined = globals.filter(({ section }) => section !== SHN.UNDEF);
  return {
    ...compile,
    ...(translation && { translation }),
    defined: names(defined),
    functions: names(defined.filter(({ type }) => type === STT.FUNC)),
    weak: names(defined.filter(({ binding }) => binding === STB.WEAK)),
    needed: names(globals.filter(({ section, binding }) => section === SHN.UNDEF && binding !== STB.WEAK)),
    cases: casesIn(symbols),
  };
}

export async function compileStep(builder: Builder, compile: Compile): Promise<BuiltObject> {
  const toolchain = await builder.toolchain(compile.flags);
  const work = async (): Promise<StepOutcome<BuiltObject>> => ({
    ...(await builder.compile(compile, toolchain)),
    outputs: [compile.object],
    result: await describeObject(compile),
  });
  const isOurs = ["runtime", "arch"].some((folder) => compile.source.startsWith(packagePath(`${folder}/`)));
  const isSameAnywhere = isOurs && areSameAnywhere(compile.flags);
  return builder.step(compile.object, compile, work, { isSameAnywhere });
}

/** For use inside a step: compiles a file of ours that includes the user's headers, which may be for another CPU. */
export async function compileSupport(
  builder: Builder,
  compile: Compile,
  { toolchain, firmware }: Pick<BuildRecipe, "toolchain" | "firmware">,
  isForeign: boolean,
): Promise<Dependencies> {
  if (!isForeign || !firmware) return builder.compile(compile, toolchain);
  const { FirmwareCompiler } = await import("./firmware.js");
  const compiler = new FirmwareCompiler(builder, toolchain, firmware);
  return (await compiler.compileTranslated(compile, { refusesHooks: true })).dependencies;
}

/** Suites that compile a source with the same flags share its object. */
export function compileShared(builder: Builder, source: string, flags: string[]): Promise<BuiltObject> {
  return compileStep(builder, { source, object: sharedObjectFor(builder, source, flags), flags });
}

export function sharedObjectFor(builder: Builder, source: string, flags: string[]): string {
  const name = `${path.parse(source).name}-${digestOf([path.resolve(source), ...flags]).slice(0, 10)}.o`;
  return path.join(builder.folder, "shared", name);
}

/** OBJMOCK_CASE puts each test's name and line in a symbol. */
function casesIn(symbols: ElfSymbol[]): TestCase[] {
  const cases = symbols.flatMap((symbol) => {
    const [, name, line] = /^objmock_test_(.+)_at_line_(\d+)$/.exec(symbol.name) ?? [];
    return name ? [{ name, line: Number(line) }] : [];
  });
  return cases.sort((a, b) => a.line - b.line);
}
