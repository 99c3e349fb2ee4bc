// nala_mocks.h, nala_mocks.c and nala_mocks.ldflags, for a Nala suite.
import path from "node:path";
import { writeIfChanged } from "../files.js";
import { matcher } from "../globs.js";
import type { TranslationUnit } from "../header/preprocess.js";
import type { RealPolicy } from "./api/expectation.js";
import { type ApiFunction, joinLayers, type Layer, layerOf } from "./api/layer.js";
import { nalaLayer } from "./api/nala.js";
import { readRenames } from "./api/parameter-names.js";
import { findStruct, memberComparer } from "./api/values.js";
import { block } from "./c-text.js";
import type { Mock } from "./model.js";
import { namedMocks, wrapFlags } from "./named-mocks.js";
import type { Spelling } from "./spelling.js";
import { writeMocks } from "./write.js";

export interface NalaMockOptions {
  outDir: string;
  /** Globs for the variadic functions that have a real one, and for the functions that have none. */
  implementation?: string[];
  noImplementation?: string[];
  /** A file of parameter names, or false to keep those of the declarations. */
  renames?: string | false | undefined;
  /** Whether open, fcntl and fprintf are real without being listed. */
  realVariadics?: boolean;
  /** The mocks' source is compiled without the macros that stood in the test's. */
  wasPreprocessed?: boolean;
}

export const NALA_FILES = /(^|\/)(nala|nala_mocks|objmock_check)\.h$/;
const TRIGGER =
  /^(\w+)_mock(_once|_ignore_in|_ignore_in_once|_none|_implementation|_real|_real_once|_reset|_suspend)?$/;
const STRUCT_ASSERTION = /^nala_mock_assert_(typedef_)?struct_(\w+)$/;

/** The first unit is the tests'. Others may declare more, such as statics. */
export async function writeNalaMocks(
  units: TranslationUnit[],
  options: NalaMockOptions,
): Promise<{ mocks: Mock[]; files: string[] }> {
  const { outDir, implementation = [], noImplementation = [], realVariadics = true } = options;
  const [{ tokens, declarations }] = units as [TranslationUnit];
  const words = new Set(
    tokens
      .filter((token, index) => tokens[index + 1]?.text === "(" || STRUCT_ASSERTION.test(token.text))
      .map(({ text }) => text),
  );
  const mocks = namedMocks(
    [...words].flatMap((word) => (declarations.has(word) ? [] : (TRIGGER.exec(word)?.[1] ?? []))),
    units,
  );

  const [hasReal, hasNone] = [matcher(implementation), matcher(noImplementation)];
  const realPolicy = ({ name, signature }: Spelling): RealPolicy => {
    if (hasReal(name)) return signature.type.variadic ? "through-va-list" : "call";
    const isBuiltIn = realVariadics && ["open", "fcntl", "fprintf"].includes(name);
    return hasNone(name) || (signature.type.variadic && !isBuiltIn) ? "fail" : "call";
  };
  const renames = options.renames === false ? undefined : readRenames(options.renames);
  const files = await writeMocks(mocks, {
    inputs: { units, compilation: units[0]!.compilation },
    compiled: [],
    outDir,
    files: {
      name: "nala_mocks",
      inertIf: "NALA_GENERATE_MOCKS",
      definesGnuSource: options.wasPreprocessed ?? false,
    },
    layer: (spellings) =>
      joinLayers(
        nalaLayer(spellings, { renames, realPolicy }),
        ...[...words].flatMap((word) => structAssertion(word, units)),
      ),
  });
  writeIfChanged(path.join(outDir, "nala_mocks.ldflags"), wrapFlags(mocks));
  return { mocks, files };
}

function structAssertion(name: string, units: TranslationUnit[]): Layer[] {
  const [, typedef, structName] = STRUCT_ASSERTION.exec(name) ?? [];
  const found = structName ? findStruct(structName, typedef ? "typedef" : "tag", units) : undefined;
  if (!found) return [];
  const comparer = `objmock_members_for_${name}`;
  const assertion: ApiFunction = {
    name,
    head: `void ${name}(const ${found.typeName} *actual, const ${found.typeName} *expected, __SIZE_TYPE__ size)`,
    body: block(
      `if (size == sizeof *actual)\n    ${comparer}(actual, expected);\nelse\n    objmock_same_bytes(0, actual, expected, size, 0);`,
    ),
  };
  const api = layerOf([assertion]);
  return [
    { header: api.header, source: [memberComparer(comparer, found.typeName, found.members), ...api.source] },
  ];
}
