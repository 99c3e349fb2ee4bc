// One Unity suite's build: its flags, and where its headers and frameworks are.
import fs from "node:fs";
import path from "node:path";
import { firmwareOf } from "../../../suite/build/firmware.js";
import type { BuildJob } from "../../../suite/model/suite.js";
import type { Builder } from "../../../suite/steps/builder.js";
import { remembered } from "../../../support/collections.js";
import { writeIfChanged } from "../../../support/files/files.js";
import { shortPath } from "../../../support/files/paths.js";
import { packagePath } from "../../../support/package-files.js";
import { parseFlags, valuesOf } from "../../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../../toolchain/flags/table.js";
import { withoutComments } from "../text/c-files.js";
import { type Partial, partialsIn } from "./partials.js";
import type { BuildRules } from "./rules.js";

export interface UnityJob extends BuildJob {
  rules: BuildRules;
  /** The test's text, without comments. */
  code: string;
  /** They follow the recipe's flags for every file. */
  extraFlags: string[];
  /** The project's include path. */
  folders: string[];
  partials: Partial[];
}

export const OWN_FILES = "runtime/compat/ceedling";

export async function prepare(job: BuildJob, rules: BuildRules): Promise<UnityJob> {
  const { builder, suite, platform } = job;
  const wishes = firmwareOf(suite, job.recipe, platform);
  // These projects run on the host as they are, as a rule, and are built faster that way.
  const firmware = { ...wishes, needsProof: !wishes.usesRegisters && !wishes.countsAssembly };
  const recipe = { ...job.recipe, firmware };
  const code = withoutComments(suite.test);
  const asked = [...code.matchAll(/^\s*TEST_INCLUDE_PATH\s*\(\s*"([^"]+)"/gm)].map(([, folder]) => folder!);
  const folders = [...asked, ...valuesOf(parseFlags(recipe.commonFlags), ...INCLUDE_FOLDERS)];

  const generated = path.join(builder.folder, "shared", "unity", "unity_assertions.h");
  await builder.step(generated, [], async () => {
    writeIfChanged(generated, (await import("../unity/assertions.js")).assertionsHeader());
    return { inputs: [], outputs: [generated], result: true };
  });
  // Ours come last, so that the project's own copy of each framework is the one that is found.
  const ours = ["unity", "cmock", "cexception", "partials"].map((name) =>
    packagePath(`${OWN_FILES}/${name}`),
  );
  const hasOwnCmock = folders.some((folder) => fs.existsSync(path.join(folder, "cmock.h")));
  const extraFlags = [
    ...asked.flatMap((folder) => ["-iquote", folder, `-I${folder}`]),
    ...[...ours, path.dirname(generated)].map((folder) => `-I${folder}`),
    ...(hasOwnCmock ? [] : [`-DCMOCK_VERSION_MINOR=${rules.cmockMinor}`]),
    ...(rules.hasParameterTests ? ["-DUNITY_SUPPORT_TEST_CASES"] : []),
  ];
  return { ...job, recipe, rules, code, extraFlags, folders, partials: partialsIn(code) };
}

/** As the test's own #include would find it. */
export function findHeader(job: UnityJob, name: string): string | undefined {
  const folders = [path.dirname(job.suite.test), ...job.folders];
  return onceInRun(job, `header ${name} ${folders.join()}`, () => {
    const found = folders.map((folder) => path.resolve(folder, name)).find(isFile);
    return found && shortPath(found);
  });
}

const answers = new WeakMap<Builder, Map<string, { answer: unknown }>>();

/** The suites of a project ask the same questions about the same files. */
export function onceInRun<T>({ builder }: UnityJob, question: string, work: () => T): T {
  const known = remembered(answers, builder, () => new Map<string, { answer: unknown }>());
  return remembered(known, question, () => ({ answer: work() })).answer as T;
}

/** The header that an include names a mock of. A file that has that very name is no mock. */
export function originalOf(job: UnityJob, include: string): { name: string; prefix: string } | undefined {
  const { dir, name, ext } = path.parse(include);
  const { suffix } = job.rules.mocks;
  const prefix = job.rules.mockPrefixes.find((start) => name.startsWith(start));
  if (prefix === undefined || ext !== ".h" || !name.endsWith(suffix)) return undefined;
  const original = path.join(dir, `${name.slice(prefix.length, name.length - suffix.length)}.h`);
  const isWrittenByHand =
    findHeader(job, include) !== undefined && (!job.rules.sources || !findHeader(job, original));
  return isWrittenByHand ? undefined : { name: original, prefix };
}

/** Pairs of a mock's header and its original, on either side of any #if. */
export function mockIncludesIn(job: UnityJob, code: string): [mock: string, original: string][] {
  return [...code.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]/gm)].flatMap(([, include = ""]) => {
    const original = include.includes("..") ? undefined : originalOf(job, include);
    return original ? [[include, original.name]] : [];
  });
}

export function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}
