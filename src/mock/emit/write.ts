import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { makeFolder, readBytes, writeIfChanged } from "../../support/files/files.js";
import { buildPrelude, type Prelude } from "../prelude/prelude.js";
import type { CompiledUnit } from "../select/called.js";
import type { Inputs } from "../select/inputs.js";
import type { FileStyle, Mock, Style } from "../select/model.js";
import { emitHeader, GENERATED_NOTICE } from "./header.js";
import type { LayerMaker } from "./layer.js";
import { findLibraries } from "./libraries.js";
import { emitSource } from "./source.js";
import { Spelling } from "./spelling.js";

export interface WriteOptions {
  inputs: Pick<Inputs, "units" | "compilation">;
  compiled: CompiledUnit[];
  outDir: string;
  replace?: boolean;
  style?: Style;
  files?: FileStyle;
  layer?: LayerMaker | undefined;
  /** More for the header, after the mocks. */
  declarations?: (prelude: Prelude) => string[];
}

/** Returns the paths of the header and the source. */
export async function writeMocks(mocks: Mock[], options: WriteOptions): Promise<string[]> {
  const { inputs, compiled, outDir, replace = false, files = { name: "mocks" } } = options;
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
  const layer = options.layer?.(mocks.map((mock) => new Spelling(mock, prelude))) ?? {
    header: [],
    source: [],
  };
  const extra = [...(options.declarations?.(prelude) ?? []), ...layer.header];
  const contents = [
    [path.join(outDir, `${files.name}.h`), emitHeader(mocks, prelude, inputs.units, extra, files)],
    [
      path.join(outDir, `${files.name}.c`),
      emitSource(mocks, prelude, inputs.units, { replace, libraries, layer, files }),
    ],
  ] as const;

  // Other tools' names are for files that those tools overwrite too.
  for (const [file] of files.name === "mocks" ? contents : []) refuseForeignFile(file);
  for (const [file, content] of contents) writeIfChanged(file, content);
  return contents.map(([file]) => file);
}

export function refuseForeignFile(file: string): void {
  if (fs.existsSync(file) && fs.statSync(file).size > 0 && !readBytes(file).includes(GENERATED_NOTICE)) {
    throw new Refusal(
      "objmock did not write this file, and will not replace it",
      "move it, or name another folder with --out-dir",
      file,
    );
  }
}

/** The link names whose calls must be redirected. */
export function symbolsOf(mocks: Mock[]): string[] {
  return mocks
    .filter(({ staysReal }) => !staysReal)
    .flatMap(({ declaration, fortified }) => [declaration.linkName, ...(fortified ? [fortified] : [])]);
}
