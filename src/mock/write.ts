import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../errors.js";
import { makeFolder, readBytes, writeIfChanged } from "../files.js";
import type { CompiledUnit } from "./called.js";
import { emitHeader, GENERATED_NOTICE } from "./emit-header.js";
import { emitSource } from "./emit-source.js";
import type { Inputs } from "./inputs.js";
import { findLibraries } from "./libraries.js";
import type { Mock, Style } from "./model.js";
import { buildPrelude, type Prelude } from "./prelude.js";

export interface WriteOptions {
  inputs: Inputs;
  compiled: CompiledUnit[];
  outDir: string;
  replace?: boolean;
  style?: Style;
  /** More for mocks.h, after the mocks. */
  declarations?: (prelude: Prelude) => string[];
}

/** Returns the paths of mocks.h, mocks.c and mocks.symbols. */
export async function writeMocks(mocks: Mock[], options: WriteOptions): Promise<string[]> {
  const { inputs, compiled, outDir, replace = false } = options;
  // A function that the objects could be linked without must not become one that the mocks need.
  const isNeeded = ({ declaration: { isStatic, linkName }, fortified }: Mock): boolean => {
    const isCalled =
      compiled.length === 0 || fortified !== undefined || compiled.some(({ called }) => called.has(linkName));
    return !replace && !isStatic && isCalled && !compiled.some(({ defined }) => defined.has(linkName));
  };
  const libraries = await findLibraries(
    inputs.compilation,
    mocks.filter(isNeeded).map(({ declaration }) => declaration.linkName),
  );

  makeFolder(outDir);
  const prelude = buildPrelude(
    inputs.units,
    mocks.flatMap((mock) => [mock, ...mock.aliases]),
    outDir,
    options.style,
  );
  const contents = {
    "mocks.h": emitHeader(mocks, prelude, inputs.units, options.declarations?.(prelude)),
    "mocks.c": emitSource(mocks, prelude, inputs.units, { replace, libraries }),
    "mocks.symbols": symbolsOf(mocks)
      .map((name) => `${name}\n`)
      .join(""),
  };
  for (const file of ["mocks.h", "mocks.c"].map((name) => path.join(outDir, name))) {
    if (fs.existsSync(file) && fs.statSync(file).size > 0 && !readBytes(file).includes(GENERATED_NOTICE)) {
      throw new Refusal(
        "objmock did not write this file, and will not replace it",
        "move it, or name another folder with --out-dir",
        file,
      );
    }
  }
  return Object.entries(contents).map(([name, content]) => {
    writeIfChanged(path.join(outDir, name), content);
    return path.join(outDir, name);
  });
}

/** The link names whose calls must be redirected. */
export function symbolsOf(mocks: Mock[]): string[] {
  return mocks
    .filter(({ staysReal }) => !staysReal)
    .flatMap(({ declaration, fortified }) => [declaration.linkName, ...(fortified ? [fortified] : [])]);
}
