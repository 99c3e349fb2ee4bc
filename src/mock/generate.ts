import path from "node:path";
import { unique } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { refuseSourceAsOutput, writeIfChanged } from "../support/files/files.js";
import type { Warning } from "../warnings/codes.js";
import { type Apis, type MockApi, valuesFor } from "./apis.js";
import { symbolsOf, writeMocks, type WriteOptions } from "./emit/write.js";
import { expectationLayer } from "./expect/api.js";
import { functionsWithExpectations } from "./expect/usage.js";
import { idleApiOptions, idleGenerateOptions } from "./idle-options.js";
import { type CompiledUnit, readCompiledUnits } from "./select/called.js";
import { chooseMocks, type Filters } from "./select/choose.js";
import { includedFiles, type InputOptions, type Inputs, readInputs } from "./select/inputs.js";
import type { Mock } from "./select/model.js";
import { isCppSource } from "../toolchain/language.js";
import { idleOption } from "../warnings/no-effect.js";

export interface GenerateOptions extends InputOptions, Pick<Filters, "only" | "exclude"> {
  /** The default is objmock's own. */
  api?: string | undefined;
  /** The functions whose F_mock API these files use get that API. So do those that match `expect`. */
  tests?: string[] | undefined;
  expect?: string[] | undefined;
  /** The default is the current folder. */
  outDir?: string | undefined;
  /** Also mock the functions whose address the objects take. */
  pointers?: boolean | undefined;
  /** Read the headers as C++, and write mocks.cpp. A source in C++ implies this. */
  cpp?: boolean | undefined;
  /** Define each function itself, and not `__wrap_F`. */
  replace?: boolean | undefined;
  /** Write a Makefile rule here that lists every file that was read. */
  depfile?: string | undefined;
}

export interface GenerateReport {
  /** mocks.h, mocks.c and mocks.symbols. */
  files: string[];
  mocks: { name: string; linkName: string }[];
  warnings: Warning[];
}

export async function generateWithApis(options: GenerateOptions, apis: Apis): Promise<GenerateReport> {
  const api = apis.others.find(({ name }) => name === options.api);
  const {
    objects = [],
    headers = [],
    sources = [],
    outDir = ".",
    pointers = false,
    replace = api !== undefined && api.replacesByDefault && objects.length === 0,
  } = options;
  if (objects.length + headers.length + sources.length === 0) {
    throw new UsageError(
      "there is nothing to mock",
      "name an object, or pass --header FILE.h or --source FILE.c",
    );
  }
  refuseSourceAsOutput(options.depfile, "--depfile");
  const compiled = await readCompiledUnits(objects, pointers);
  if (options.cpp ?? isCpp(options, compiled))
    return generateInCpp({ ...options, outDir, replace }, api, compiled);
  const inputs = await readInputs(options);
  const choice = chooseMocks(inputs, compiled, objects.length > 0, options);

  // A replacement must not clash with a function that is in the link, or take over the language's own support.
  const isReplaceable = ({ declaration, staysReal }: Mock): boolean =>
    !staysReal && !declaration.isStatic && !compiled.some(({ defined }) => defined.has(declaration.linkName));
  const mocks = replace ? choice.mocks.filter(isReplaceable) : choice.mocks;
  const named = headers.length > 0 ? headers : [...sources, ...objects];
  const common = { inputs, compiled, outDir, replace };
  const written = api
    ? await api.write({ mocks, named, values: valuesFor(api, options), common })
    : { files: await writeOwnApi(mocks, options, apis, common), warnings: [] };
  const files = withLists(written.files, symbolsOf(mocks), options, inputs.units);

  return {
    files,
    mocks: mocks.map(({ declaration: { name, linkName } }) => ({ name, linkName })),
    warnings: [
      ...otherCpuWarnings(compiled, inputs),
      ...choice.warnings,
      ...idleGenerateOptions(options, inputs, compiled),
      ...idleApiOptions(options, apis.others, mocks),
      ...written.warnings,
    ],
  };
}

/** A file with a C++ name may still hold plain C, whose symbols show that. */
function isCpp({ sources = [] }: GenerateOptions, compiled: CompiledUnit[]): boolean {
  const hasCppSymbols = ({ defined, called }: CompiledUnit): boolean =>
    [...defined, ...called.keys()].some((name) => name.startsWith("_Z"));
  return sources.some(isCppSource) && compiled.some(hasCppSymbols);
}

async function generateInCpp(
  options: GenerateOptions & { outDir: string; replace: boolean },
  api: MockApi | undefined,
  compiled: CompiledUnit[],
): Promise<GenerateReport> {
  if (api && !api.writeCpp)
    throw new UsageError(`--api ${api.name} is only for C`, "leave it out, or choose another API");
  const { generateCpp } = await import("./cpp/generate/generate.js");
  const { files, symbols, units, mocks, warnings } = await generateCpp(options, compiled, api?.writeCpp);
  const forC = {
    "--test": options.tests,
    "--expect": options.expect,
    ...(api?.option && { [api.option.flag]: valuesFor(api, options) }),
  };
  const idle = Object.entries(forC).flatMap(([flag, values]) =>
    values?.length ? idleOption(flag, "it is only for C") : [],
  );
  return { files: withLists(files, symbols, options, units), mocks, warnings: [...warnings, ...idle] };
}

/** Writes mocks.symbols and the depfile, and gives the files with the first of those. */
function withLists(
  written: string[],
  symbols: string[],
  options: GenerateOptions,
  units: Inputs["units"],
): string[] {
  const files = [...written, path.join(options.outDir ?? ".", "mocks.symbols")];
  writeIfChanged(files.at(-1)!, symbols.map((name) => `${name}\n`).join(""));
  if (options.depfile !== undefined) writeIfChanged(options.depfile, dependencyRule(files, options, units));
  return files;
}

function writeOwnApi(
  mocks: Mock[],
  { tests = [], expect = [] }: GenerateOptions,
  apis: Apis,
  common: WriteOptions,
): Promise<string[]> {
  const layer = expectationLayer([...expect, ...functionsWithExpectations(tests)], apis.expectations);
  return writeMocks(mocks, { ...common, layer });
}

/** The host's headers would give other types and link names than those that the object was built with. */
function otherCpuWarnings(compiled: CompiledUnit[], { units: [unit] }: Inputs): Warning[] {
  const defines = (macro: string): boolean =>
    unit?.directives.some(({ text }) => text.startsWith(`#define ${macro} `)) ?? true;
  const other = compiled.find(({ architecture }) => !defines(architecture.macro));
  if (!other) return [];
  const message = `it is for ${other.architecture.name}, but ${unit!.compilation.compiler[0]} reads the headers for another CPU`;
  return [
    {
      code: "other-cpu",
      file: other.file,
      message,
      remedy: "pass the compiler that built it with --cc, and its flags after `--`",
    },
  ];
}

/** Each header also gets an empty rule, so that Make does not stop when one is deleted. */
function dependencyRule(
  outputs: string[],
  { objects = [], tests = [], compileCommands }: GenerateOptions,
  units: Inputs["units"],
): string {
  const escape = (file: string): string => file.replace(/[ #]/g, "\\$&").replaceAll("$", "$$$$");
  const nearby = (file: string): string =>
    path.relative(".", file).startsWith("..") ? file : path.relative(".", file);
  const headers = unique(units.flatMap(includedFiles)).map((file) => escape(nearby(file)));
  const named = [
    ...objects,
    ...tests,
    ...units.flatMap(({ source }) => source ?? []),
    ...(compileCommands ? [compileCommands] : []),
  ].map(escape);
  const rule = `${outputs.map(escape).join(" ")}:${[...named, ...headers].map((file) => ` \\\n  ${file}`).join("")}\n`;
  return rule + headers.map((header) => `\n${header}:\n`).join("");
}
