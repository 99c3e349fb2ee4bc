// The step that writes the mocks of one header. Suites with the same flags share them.
import path from "node:path";
import { digestOf } from "../../../support/digest.js";
import { aboutFile, Refusal } from "../../../support/errors.js";
import { makeFolder, readBytes, writeIfChanged } from "../../../support/files/files.js";
import { includeSpelling } from "../../../toolchain/preprocess.js";
import type { Warning } from "../../../warnings/codes.js";
import type { MockConfig } from "../cmock/config.js";
import { includeLine, ownLines, withoutComments, withoutDirectives } from "../text/c-files.js";
import { findHeader, originalOf, type UnityJob } from "./job.js";

export interface WrittenMocks {
  /** The header that they stand for. */
  header: string;
  source: string;
  /** What the test needs on its include path. */
  folder: string;
  functions: string[];
  warnings: Warning[];
}

/** Nothing if the include names no mock. */
export function mocksFor(job: UnityJob, include: string): Promise<WrittenMocks> | [] {
  const { builder, recipe, rules, suite } = job;
  const original = originalOf(job, include);
  if (!original) return [];
  const header = findHeader(job, original.name) ?? findHeader(job, path.basename(original.name));
  if (!header) {
    const remedy = "add its folder to the include path: under :paths: :include:, or with --src";
    throw new Refusal(`it includes ${include}, but there is no ${original.name} to mock`, remedy, suite.test);
  }
  const config = { ...configOf(job), prefix: original.prefix };
  const flags = [...recipe.commonFlags, ...job.extraFlags, "-w"];
  const key = [header, include, flags, config, rules.preprocessesMocks];
  const folder = path.join(
    builder.folder,
    "shared",
    `${path.parse(include).name}-${digestOf([JSON.stringify(key)]).slice(0, 10)}`,
  );

  return builder.step(path.join(folder, "mocks"), key, async () => {
    const { moduleFor, writeMocks } = await import("../cmock/files.js");
    const including = `#include ${includeSpelling(path.resolve(header))}`;
    const compile = { source: path.join(folder, "reading.c"), object: path.join(folder, "reading.i"), flags };
    writeIfChanged(compile.source, `${including}\n`);
    const read = rules.preprocessesMocks
      ? await builder.compile(compile, recipe.toolchain, "-E")
      : { inputs: [header] };
    const code = rules.preprocessesMocks
      ? ownLines(readBytes(compile.object).toString(), header)
      : withoutDirectives(withoutComments(header));

    const warnings: Warning[] = [];
    const module = moduleFor(header, code, config, (warning) => warnings.push(warning));
    const place = path.join(folder, "include", path.dirname(include).replaceAll("..", "up"));
    makeFolder(place);
    // By its short name, #include_next and a test's own way to the header keep working.
    const isOnPath = job.folders.some((one) => path.resolve(one, original.name) === path.resolve(header));
    const outputs = await aboutFile(header, () =>
      writeMocks({ ...module, original: isOnPath ? includeLine(original.name) : including }, config, place),
    );
    const functions = module.functions.map(({ name }) => name);
    const result = { header, source: outputs[1], folder: path.join(folder, "include"), functions, warnings };
    return { ...read, inputs: [...read.inputs, ...config.helpers], outputs, result };
  });
}

/** Ceedling also finds a helper by its name alone. */
export function configOf(job: UnityJob): MockConfig {
  const { mocks } = job.rules;
  return {
    ...mocks,
    helpers: mocks.helpers.map((helper) => findHeader(job, path.basename(helper)) ?? helper),
  };
}
