// Builds one suite into a program.
import fs from "node:fs";
import path from "node:path";
import { asArgument } from "../../compiler.js";
import { SHN, STB } from "../../elf/constants.js";
import type { ElfSymbol } from "../../elf/model.js";
import { readObject } from "../../elf/read.js";
import { aboutFile } from "../../errors.js";
import { readBytes } from "../../files.js";
import { functionsWithExpectations } from "../../mock/api/usage.js";
import type { Warning } from "../../mock/model.js";
import { packagePath } from "../../package-files.js";
import { keepCallsFlags } from "../../wrap/cflags.js";
import { digestOf } from "../../digest.js";
import type { Builder } from "./builder.js";
import { machineFlags } from "../flags.js";
import type { BuiltSuite, Platform, Suite, TestCase } from "../model.js";
import type { UnitRecipe } from "./unit.js";

/** Everything in which `objmock test` and cutest.mk build differently. */
export interface BuildRecipe {
  unit: Omit<UnitRecipe, "definedElsewhere">;
  testFlags: string[];
  mockFlags: string[];
  /** For the user's other sources, and for the link. */
  commonFlags: string[];
  linkFlags: string[];
  program: string;
  /** Our own C files in the package, given the symbols that the user's files define. */
  runtime(defined: Set<string>): Runtime;
}

interface Runtime {
  sources: string[];
  flags: string[];
}

export interface NativeOptions {
  platform: Platform;
  folder: string;
  coverage: boolean;
}

/** The emulated boards have far more RAM than the default is made for. */
const ROOMY_POOL = "-DOBJMOCK_POOL_BYTES=65536";

export const RUNTIME_INCLUDE = `-I${packagePath("runtime/test")}`;

export async function nativeRecipe(
  builder: Builder,
  suite: Suite,
  { platform, folder, coverage }: NativeOptions,
): Promise<BuildRecipe> {
  const { board, runner } = platform;
  // Valgrind cannot read clang's DWARF 5.
  const commonFlags = [...(board?.flags ?? []), "-gdwarf-4", ...suite.flags.compile, "-fno-lto"];
  const probing = builder.step(path.join(folder, "cflags"), [], async () => ({
    files: [],
    result: await keepCallsFlags(builder.compiler),
  }));
  const runtime = (defined: Set<string>): Runtime => {
    const hasOwnOutput = runner && defined.has("objmock_output");
    const platformSources = board ? [board.startUp] : hasOwnOutput ? [] : ["runtime/test/host.c"];
    return { sources: ["runtime/test/runner.c", "runtime/test/check.c", ...platformSources], flags: [] };
  };
  // The unit's steps wait for each other, so another core can compile the runtime meanwhile. The link reports errors.
  compileRuntime(builder, suite, commonFlags, runtime(new Set(["objmock_output"]))).catch(() => undefined);
  const keepCalls = await probing;
  const generated = [`-I${suite.folder}`, RUNTIME_INCLUDE];
  const counting = coverage ? ["--coverage"] : [];
  const boardFlags = board
    ? [...board.linkFlags, "-T", packagePath(board.linkerScript), "-Wl,--gc-sections,-z,noexecstack"]
    : [];
  return {
    unit: {
      dialect: "native",
      expected: functionsWithExpectations([suite.test]),
      flags: [...commonFlags, ...keepCalls, ...counting],
    },
    // The test calls the unit's functions, whose names may be those of built-ins.
    testFlags: [...generated, "-Werror=implicit-function-declaration", ...commonFlags, "-fno-builtin"],
    mockFlags: [
      ...generated,
      ...commonFlags,
      ...(board && !commonFlags.join().includes("OBJMOCK_POOL_BYTES") ? [ROOMY_POOL] : []),
    ],
    commonFlags,
    linkFlags: [...counting, ...boardFlags],
    program: path.join(suite.folder, "program"),
    runtime,
  };
}

export async function buildSuite(
  builder: Builder,
  suite: Suite,
  recipe: BuildRecipe,
  warn: (warning: Warning) => void,
): Promise<BuiltSuite> {
  const inFolder = (name: string): string => path.join(suite.folder, name);
  const isUnit = (source: string): boolean => path.resolve(source) === path.resolve(suite.unit);
  const others = await allSettled(
    suite.flags.sources
      .filter((source) => !isUnit(source))
      .map((source) => compileShared(builder, suite, source, recipe.commonFlags)),
  );
  const definedElsewhere = (await Promise.all(others.map(symbolsIn))).flatMap(globalNames);

  const unitRecipe = { ...recipe.unit, definedElsewhere };
  const warnings = await builder.step(
    inFolder("unit.o"),
    [suite.unit, suite.real, suite.flags.link, unitRecipe],
    async () => {
      const { makeUnit } = await import("./unit.js");
      return makeUnit(builder, suite, inFolder("unit.o"), unitRecipe);
    },
  );
  warnings.forEach(warn);

  const [test] = await allSettled([
    builder.compile(suite.test, inFolder("test.o"), recipe.testFlags),
    builder.compile(inFolder("mocks.c"), inFolder("mocks.o"), [...recipe.mockFlags, "-w"]),
  ]);
  return linkSuite(builder, suite, recipe, [test!, inFolder("unit.o"), inFolder("mocks.o"), ...others]);
}

/** Suites that compile a source with the same flags share its object. */
function compileShared(builder: Builder, suite: Suite, source: string, flags: string[]): Promise<string> {
  const name = `${path.parse(source).name}-${digestOf([path.resolve(source), ...flags]).slice(0, 10)}.o`;
  return builder.compile(source, path.join(path.dirname(suite.folder), "shared", name), flags);
}

async function compileRuntime(
  builder: Builder,
  suite: Suite,
  commonFlags: string[],
  runtime: Runtime,
): Promise<string[]> {
  const flags = [...machineFlags(commonFlags), RUNTIME_INCLUDE, ...runtime.flags, "-std=gnu11", "-w"];
  return allSettled(
    runtime.sources.map((source) => compileShared(builder, suite, packagePath(source), flags)),
  );
}

/** Adds the runtime to the suite's objects, of which the first is the test's. */
export async function linkSuite(
  builder: Builder,
  suite: Suite,
  recipe: BuildRecipe,
  own: string[],
): Promise<BuiltSuite> {
  const symbols = await Promise.all(own.map(symbolsIn));
  const runtime = recipe.runtime(new Set(symbols.flatMap(globalNames)));
  const ours = await compileRuntime(builder, suite, recipe.commonFlags, runtime);

  const objects = [...own, ...ours];
  const command = [
    ...machineFlags(recipe.commonFlags),
    ...objects.map(asArgument),
    ...recipe.linkFlags,
    ...suite.flags.link,
    "-lm",
  ];
  await builder.step(path.join(suite.folder, "link"), [command, recipe.program], async () => {
    await builder.runCompiler([...command, "-o", asArgument(recipe.program)], suite.test, "link");
    return { files: [...objects, ...linkInputs(suite.flags.link), recipe.program], result: null };
  });
  return { ...suite, program: recipe.program, cases: casesIn(symbols[0]!) };
}

/** Waits for all of them even if one fails, so that no compiler is left running. */
export async function allSettled<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

function symbolsIn(object: string): Promise<ElfSymbol[]> {
  return aboutFile(object, () => readObject(readBytes(object)).symbols);
}

function globalNames(symbols: ElfSymbol[]): string[] {
  return symbols
    .filter(({ binding, section }) => binding !== STB.LOCAL && section !== SHN.UNDEF)
    .map(({ name }) => name);
}

/** OBJMOCK_CASE puts each test's name and line in a symbol. */
function casesIn(symbols: ElfSymbol[]): TestCase[] {
  const cases = symbols.flatMap((symbol) => {
    const [, name, line] = /^objmock_test_(.+)_at_line_(\d+)$/.exec(symbol.name) ?? [];
    return name ? [{ name, line: Number(line) }] : [];
  });
  return cases.sort((a, b) => a.line - b.line);
}

/** The user's own libraries, objects and linker scripts. */
function linkInputs(flags: string[]): string[] {
  const text = flags.join("\0");
  const valuesOf = (option: string): string[] =>
    [...text.matchAll(new RegExp(`(?:^|\0)${option}\0?([^\0]+)`, "g"))].map((match) => match[1]!);
  const libraries = valuesOf("-L").flatMap((folder) =>
    valuesOf("-l").flatMap((name) => [".a", ".so"].map((type) => path.join(folder, `lib${name}${type}`))),
  );
  return [
    ...libraries,
    ...valuesOf("-T"),
    ...flags.filter((flag) => fs.existsSync(flag) && fs.statSync(flag).isFile()),
  ];
}
