// What Ceedling cannot do: a test calls its sources' statics, and mocks functions that those sources define.
import path from "node:path";
import { mockNameOf, realNameOf } from "../../../analysis/program/names.js";
import type { BuiltObject } from "../../../suite/objects/objects.js";
import { compileDependencies } from "../../../suite/steps/dependencies.js";
import { unique } from "../../../support/collections.js";
import { digestOf } from "../../../support/digest.js";
import { Refusal } from "../../../support/errors.js";
import { withoutComments } from "../text/c-files.js";
import { onceInRun, type UnityJob } from "./job.js";
import { configOf } from "./mocks.js";

export interface Inside {
  /** The object that it is about. */
  object: string;
  /** The header declares the statics too. */
  header: string;
  source: string;
  mocked: string[];
  statics: string[];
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
    const wishes = {
      toMock: toMock.filter((name) => isStatic(name) || built.functions.includes(name)),
      called: called.filter(isStatic),
      declared: declared.filter(isStatic),
    };
    return Object.values(wishes).flat().length > 0 ? insideStep(job, built, wishes) : [];
  });
}

function insideStep(
  job: UnityJob,
  built: BuiltObject,
  wishes: Record<"toMock" | "called" | "declared", string[]>,
): Promise<Inside> {
  const { builder, suite, recipe } = job;
  const { source, flags, object } = built;
  const config = configOf(job);
  const name = `mock_inside_${path.parse(source).name}_${digestOf([source]).slice(0, 6)}`;

  return builder.step(path.join(suite.folder, name), [built, wishes, config], async () => {
    const { readSource } = await import("../../../toolchain/preprocess.js");
    const { declare } = await import("../../../header/print.js");
    const { functionTypeOf } = await import("../../../header/types.js");
    const { buildPrelude } = await import("../../../mock/prelude/prelude.js");
    const { describeFunction } = await import("../cmock/function.js");
    const { writeMocks } = await import("../cmock/files.js");
    const unit = await readSource(source, { compiler: builder.compiler, flags, folder: process.cwd() });
    const prototypesOf = (names: string[]): Parameters<typeof buildPrelude>[1] =>
      names.flatMap((wanted) => {
        const declaration = unit.declarations.get(wanted);
        const type = declaration?.isDefined ? functionTypeOf(declaration) : undefined;
        return declaration && type ? { declaration, type, origin: unit } : [];
      });
    const [mocks, called] = [prototypesOf(wishes.toMock), prototypesOf(wishes.called)];
    const variadic = mocks.find(({ type }) => type.variadic)?.declaration.name;
    if (variadic)
      throw new Refusal(
        `${variadic} is variadic and in ${source}, so it has no _Expect`,
        "mock it in a test that includes objmock.h",
        suite.test,
      );

    const prelude = buildPrelude([unit], [...mocks, ...called], suite.folder);
    const original = [
      prelude.text,
      ...called.map(({ declaration, type }) => `${declare(type, declaration.name)};`),
    ].join("\n");
    const functions = mocks.map(({ declaration: { name: own }, type }) => ({
      ...describeFunction({ name: own, type }, config),
      real: { mock: mockNameOf(own), symbol: realNameOf(own) },
    }));
    const outputs = writeMocks({ name, original, functions }, config, suite.folder);
    const statics = unique([...wishes.called, ...wishes.declared]).filter(
      (wanted) => unit.declarations.get(wanted)?.isStatic,
    );
    const read = unit.inclusions.map((inclusion) => inclusion.path).filter((file) => !file.startsWith("<"));
    return {
      ...compileDependencies(unique([source, ...read, ...config.helpers]), flags, recipe.toolchain),
      outputs,
      result: {
        object,
        header: outputs[0],
        source: outputs[1],
        mocked: functions.map((one) => one.name),
        statics,
      },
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
