// `objmock generate` for C++.
import path from "node:path";
import { functionsMeant, plainName } from "../../../cpp/patterns.js";
import { unique } from "../../../support/collections.js";
import { UsageError } from "../../../support/errors.js";
import { makeFolder } from "../../../support/files/files.js";
import type { TranslationUnit } from "../../../toolchain/preprocess.js";
import type { Warning } from "../../../warnings/codes.js";
import type { CompiledUnit } from "../../select/called.js";
import type { Filters } from "../../select/choose.js";
import type { InputOptions } from "../../select/inputs.js";
import type { CppMock } from "../emit.js";
import { chooseCppMocks, noMockFor } from "./choose.js";
import { includesOf, readCppSources } from "./sources.js";
import { type CppFiles, writeCppMocks } from "./write.js";
import { signaturesOf } from "../../../cpp/signature.js";
import { realPath } from "../../../support/files/paths.js";

export interface CppRequest {
  mocks: CppMock[];
  files: CppFiles;
  units: TranslationUnit[];
  /** The headers that the user named, or else the sources. */
  named: string[];
}

export type CppWriter = (request: CppRequest) => ReturnType<typeof writeCppMocks>;

export interface CppOutcome {
  files: string[];
  mocks: { name: string; linkName: string }[];
  /** For mocks.symbols. */
  symbols: string[];
  units: TranslationUnit[];
  warnings: Warning[];
}

export async function generateCpp(
  options: InputOptions & Pick<Filters, "only" | "exclude"> & { outDir: string; replace: boolean },
  compiled: CompiledUnit[],
  write: CppWriter = ({ mocks, files }) => writeCppMocks(mocks, files),
): Promise<CppOutcome> {
  const { headers = [], only = [], exclude = [], outDir, replace } = options;
  const named = headers.length > 0 ? headers : (options.sources ?? []);
  if (named.length === 0)
    throw new UsageError(
      "mocks in C++ need the declarations",
      "name the object's source with --source, or a header with --header",
    );
  const sources = await readCppSources(options);
  makeFolder(outDir);
  const includes = unique(sources.flatMap((source) => includesOf(source, outDir)));
  const absolute = includes.map((line) =>
    line.replace(
      /^#include "(.*)"$/,
      (_, file: string) => `#include "${path.resolve(realPath(outDir), file)}"`,
    ),
  );
  const [{ unit, context }] = sources as [(typeof sources)[0]];
  const outside = { ...context, compilation: unit.compilation, text: absolute.join("\n") };

  const choice = await chooseCppMocks({
    sources,
    compiled,
    headers,
    only,
    exclude,
    outside,
    file: named[0]!,
  });
  // A replacement must not clash with a function that is in the link.
  const isDefined = ({ symbols }: CppMock): boolean =>
    compiled.some(({ defined }) => symbols.some((symbol) => defined.has(symbol)));
  const wanted = replace ? choice.mocks.filter((mock) => !isDefined(mock)) : choice.mocks;
  const units = sources.map((source) => source.unit);
  const { written, refused } = await write({
    mocks: wanted,
    files: { name: "mocks", outDir, includes, outside, replace },
    units,
    named,
  });
  const mocks = wanted.filter(({ symbol }) => !refused.some((other) => other.symbol === symbol));
  return {
    files: written,
    mocks: mocks.map((mock) => ({ name: plainName(mock), linkName: mock.symbol })),
    symbols: mocks.flatMap(listedAs),
    units,
    warnings: [
      ...choice.warnings,
      ...refused.map((mock) => noMockFor(mock, "its types do not allow one", named[0]!)),
    ],
  };
}

/** A member is listed as its source has it, for then the rewrite also takes its place in virtual tables. */
function listedAs(mock: CppMock): string[] {
  return mock.self &&
    !/[#=]/.test(mock.shown) &&
    functionsMeant(mock.shown, signaturesOf([mock.symbol])).length > 0
    ? [mock.shown]
    : mock.symbols;
}
