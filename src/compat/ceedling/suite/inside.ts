// What Ceedling cannot do: a test calls its sources' statics, and mocks functions that those sources define.
import path from "node:path";
import type { BuiltObject } from "../../../suite/objects/objects.js";
import { compileDependencies } from "../../../suite/steps/dependencies.js";
import { unique } from "../../../support/collections.js";
import { digestOf } from "../../../support/digest.js";
import { Refusal } from "../../../support/errors.js";
import { withoutComments } from "../text/c-files.js";
import type { InsideFiles, Wishes } from "./inside-files.js";
import { onceInRun, type UnityJob } from "./job.js";
import { configOf } from "./mocks.js";

export interface Inside extends InsideFiles {
  /** The object that it is about. */
  object: string;
}

const MOCK_CALL =
  /^(\w+)_(Expect(AnyArgs|WithArray)?(AndReturn)?|ExpectAndThrow|Ignore(AndReturn)?|Stub(WithCallback)?|AddCallback)$/;
const CALL = /(?<![\w.>])(\w+)\s*\(/g;
const DEFINITION =
  /#\s*define\s+(\w+)|(\w+)\s*\((?:[^(){};]|\([^(){};]*\))*\)\s*\{|FAKE_\w+_FUNC\w*\s*\(([^)]*)/g;
const STATIC = /\bstatic\b[^;={}]*/g;

/** `provided` are the names that the mocks and the objects define. */
export function lookInside(
  job: UnityJob,
  objects: BuiltObject[],
  provided: Set<string>,
  mocked: string[],
): Promise<Inside>[] {
  const { code } = job;
  const wordsOf = (text = ""): string[] => text.match(/\w+/g) ?? [];
  const ownNames = new Set(
    [...code.matchAll(DEFINITION)].flatMap(([, ...names]) => wordsOf(names.join(" "))),
  );
  const isLacking = (name: string): boolean => !ownNames.has(name) && !provided.has(name);
  const called = unique([...code.matchAll(CALL)].map(([, name]) => name!)).filter(isLacking);
  const declared = (code.match(/\bextern\b[^;{]*/g) ?? []).flatMap(wordsOf).filter(isLacking);
  const toMock = unique(called.flatMap((name) => MOCK_CALL.exec(name)?.[1] ?? [])).filter(
    (name) => !mocked.includes(name),
  );

  // Most tests ask for nothing of the kind, and the text shows that without the preprocessor.
  return objects.flatMap((built) => {
    const text = onceInRun(job, `text ${built.source}`, () => withoutComments(built.source));
    const staticNames = (text.match(STATIC) ?? []).flatMap(
      (head) => /(\w+)\s*(?:[([]|$)/.exec(head)?.[1] ?? [],
    );
    const isStatic = (name: string): boolean => staticNames.includes(name);
    const partial = job.partials.find(({ module }) => module === path.parse(built.source).name);
    const wishes = {
      toMock: toMock.filter((name) => isStatic(name) || built.functions.includes(name)),
      used: partial ? unique(wordsOf(code)).filter((name) => !ownNames.has(name)) : called.filter(isStatic),
      declared: declared.filter(isStatic),
    };
    return partial || Object.values(wishes).flat().length > 0
      ? insideStep(job, built, { ...wishes, partial })
      : [];
  });
}

function insideStep(job: UnityJob, built: BuiltObject, wishes: Wishes): Promise<Inside> {
  const { builder, suite, recipe } = job;
  const { source, flags, object } = built;
  const config = configOf(job);
  const name = `mock_inside_${path.parse(source).name}_${digestOf([source]).slice(0, 6)}`;

  return builder.step(path.join(suite.folder, name), [built, wishes, config], async () => {
    const { readSource } = await import("../../../toolchain/preprocess.js");
    const { writeInsideFiles } = await import("./inside-files.js");
    const unit = await readSource(source, { compiler: builder.compiler, flags, folder: process.cwd() });
    const files = writeInsideFiles(unit, wishes, config, path.join(suite.folder, name));
    const read = unit.inclusions.map((inclusion) => inclusion.path).filter((file) => !file.startsWith("<"));
    return {
      ...compileDependencies(unique([source, ...read, ...config.helpers]), flags, recipe.toolchain),
      outputs: [files.header, files.source],
      result: { ...files, object },
    };
  });
}

export function refuseNamesakes({ suite }: UnityJob, insides: Inside[]): void {
  const names = insides.flatMap(({ mocked, statics }) => unique([...mocked, ...statics]));
  const twin = names.find((name, index) => names.indexOf(name) !== index);
  if (twin)
    throw new Refusal(
      `it uses ${twin}, which two of its sources define`,
      "test each of them in a file of its own",
      suite.test,
    );
}
