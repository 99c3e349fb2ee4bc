// Which sources a test links, by Ceedling's rules.
import path from "node:path";
import type { BuiltObject } from "../../../suite/objects/objects.js";
import { unique } from "../../../support/collections.js";
import { Refusal } from "../../../support/errors.js";
import { isSameFile, shortPath } from "../../../support/files/paths.js";
import type { TestScan } from "../unity/scan.js";
import { findHeader, isFile, type UnityJob } from "./job.js";

const FRAMEWORKS = /^(unity|unity_internals|cmock|CException)$/;

const stemOf = (file: string): string => path.parse(file).name;

export interface Sources {
  /** The code under test. */
  tested: string[];
  /** Those of `tested` that are linked only if something needs them. */
  optional: string[];
  support: string[];
  /** The test includes these, so they are not linked. */
  included: string[];
}

/** `mocked` are the headers that have mocks. */
export function sourcesOf(job: UnityJob, { includes, sourceFiles }: TestScan, mocked: string[]): Sources {
  const { suite, recipe, rules } = job;
  const names = includes.map((name) => name.slice(1, -1));
  const included = names.filter((name) => name.endsWith(".c")).flatMap((name) => findHeader(job, name) ?? []);
  const leftOut = [...mocked, ...included].map(stemOf);
  const implied = (chosen: string[]): string[] =>
    chosen.flatMap((name) => {
      const header =
        name.endsWith(".h") && !FRAMEWORKS.test(stemOf(name)) ? findHeader(job, name) : undefined;
      return (
        (header && !leftOut.includes(stemOf(name)) && sourceNamed(job, header.replace(/\.h$/, ".c"))) || []
      );
    });
  // Versions of Ceedling disagree on an include with a folder, and each way there are projects that count on it.
  const sureNames = rules.sources ? names.filter((name) => !name.includes("/")) : [];
  const sure = [
    ...(leftOut.includes(stemOf(suite.unit)) ? [] : [suite.unit]),
    ...implied(sureNames),
    ...job.partials.map(({ module }) => sourceOfPartial(job, module)),
    ...sourceFiles.flatMap((name) => namedSource(job, name)),
    ...recipe.sources.map(({ source }) => source),
  ].map(shortPath);
  const isAmong = (files: string[], file: string): boolean => files.some((other) => isSameFile(other, file));
  const frameworks = ["unity", "cmock"].flatMap((name) => ownCopyOf(job, name) ?? []);
  const elsewhere = [suite.test, ...included, ...frameworks];
  const tested = unique([...sure, ...implied(names).map(shortPath)]).filter(
    (file) => !isAmong([...elsewhere, ...rules.support], file),
  );
  return {
    tested,
    optional: tested.filter((file) => !sure.includes(file)),
    support: [...rules.support.filter((file) => !isAmong(elsewhere, file)), ...frameworks],
    included,
  };
}

/** Leaves out the optional objects that nothing else needs. */
export function neededAmong(
  objects: BuiltObject[],
  isOptional: (object: BuiltObject) => boolean,
): BuiltObject[] {
  const linked = objects.filter((object) => !isOptional(object));
  for (;;) {
    const defined = new Set(linked.flatMap((object) => object.defined));
    const lacking = new Set(linked.flatMap(({ needed }) => needed).filter((name) => !defined.has(name)));
    const next = objects.find((object) => object.defined.some((name) => lacking.has(name)));
    if (!next) return objects.filter((object) => linked.includes(object));
    linked.push(next);
  }
}

function sourceOfPartial(job: UnityJob, module: string): string {
  const source = sourceNamed(job, (findHeader(job, `${module}.h`) ?? `${module}.h`).replace(/h$/, "c"));
  if (source) return source;
  throw new Refusal(
    `it has a Partial of ${module}, but there is no ${module}.c`,
    "check the name, and :paths: :source:",
    job.suite.test,
  );
}

function namedSource(job: UnityJob, name: string): string[] {
  const found = isFile(name) ? name : (sourceNamed(job, name) ?? findHeader(job, name));
  if (found) return [found];
  const message = `TEST_SOURCE_FILE names ${name}, which is not there`;
  job.warn({
    code: "missing-file",
    file: job.suite.test,
    message,
    remedy: "check its name, and :paths: :source:",
  });
  return [];
}

/** The project's own source of a framework, beside its header. Nothing if the header is ours. */
export function ownCopyOf(job: UnityJob, framework: string): string | undefined {
  const header = findHeader(job, `${framework}.h`);
  if (!header) return undefined;
  const name = `${framework}.c`;
  const given = job.recipe.sources
    .map(({ source }) => source)
    .find((source) => path.basename(source) === name);
  const source =
    given ??
    [header.replace(/\.h$/, ".c"), path.join(header, "../../src", name)].find(isFile) ??
    sourceNamed(job, name);
  if (source) return shortPath(source);
  throw new Refusal(
    `there is no ${name} beside it`,
    "name that file after `--`, or under :paths: :source:",
    header,
  );
}

/** Of several with that name, the one whose path is most like `like`. */
function sourceNamed({ rules }: UnityJob, like: string): string | undefined {
  if (!rules.sources) return isFile(like) ? like : undefined;
  const folders = path.dirname(like).split(path.sep);
  const likeness = (source: string): number =>
    path.dirname(source) === path.dirname(like)
      ? Infinity
      : source.split(path.sep).filter((part) => folders.includes(part)).length;
  const namesakes = rules.sources.filter((source) => path.basename(source) === path.basename(like));
  return namesakes.sort((a, b) => likeness(b) - likeness(a))[0];
}
