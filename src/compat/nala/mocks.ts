// nala_mocks.h, nala_mocks.c and nala_mocks.ldflags, for a Nala suite.
import path from "node:path";
import { block } from "../../mock/emit/c-text.js";
import { joinLayers, type Layer, layerOf } from "../../mock/emit/layer.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { writeMocks } from "../../mock/emit/write.js";
import { apiLayer } from "../../mock/expect/api.js";
import type { RealPolicy } from "../../mock/expect/expectation.js";
import { readRenames, type Renames } from "../../mock/expect/parameter-names.js";
import { memberComparer, structWithTag, structWithTypedef } from "../../mock/expect/structs.js";
import type { Mock } from "../../mock/select/model.js";
import {
  linkNamesOf,
  namedMocks,
  structsOfSources,
  unreachedWarnings,
  wrapFlags,
} from "../../mock/select/named.js";
import { unique } from "../../support/collections.js";
import { writeIfChanged } from "../../support/files/files.js";
import { matcher } from "../../support/globs.js";
import { packageText } from "../../support/package-files.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Warning } from "../../warnings/codes.js";
import { idleOption, unmatchedGlobs } from "../../warnings/no-effect.js";
import { NALA_STYLE } from "./style.js";

interface NalaMockOptions {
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
/** A function gets a mock if the tests call one of these for it. */
const MOCK_REQUEST =
  /^(\w+)_mock(_once|_ignore_in|_ignore_in_once|_none|_implementation|_real|_real_once|_reset|_suspend)?$/;
const STRUCT_ASSERTION = /^nala_mock_assert_(typedef_)?struct_(\w+)$/;
/** The variadic functions that are real in Nala without being listed. */
const REAL_VARIADICS = ["open", "fcntl", "fprintf"];

/** The first unit is the tests'. Others may declare more, such as statics. */
export async function writeNalaMocks(
  units: TranslationUnit[],
  options: NalaMockOptions,
): Promise<{ mocks: Mock[]; files: string[]; warnings: Warning[] }> {
  const { outDir } = options;
  const tests = units[0]!;
  // The mocks get only the names of the tests' own structs, and so compare those as bytes.
  for (const { tag } of structsOfSources(tests)) delete tests.scope.tags.get(tag)?.members;
  const mocks = namedMocks(mockedNames(tests), units);
  const structAssertions = unique(
    tests.tokens.map(({ text }) => text).filter((word) => STRUCT_ASSERTION.test(word)),
  ).flatMap((name) => structAssertion(name, units) ?? []);
  const realPolicy = realPolicyOf(options);
  const renames = options.renames === false ? undefined : readRenames(options.renames);
  const files = await writeMocks(mocks, {
    inputs: { units, compilation: tests.compilation },
    compiled: [],
    outDir,
    style: { privateTypes: "passed-by-value" },
    files: {
      name: "nala_mocks",
      inertIf: "NALA_GENERATE_MOCKS",
      definesGnuSource: options.wasPreprocessed ?? false,
    },
    layer: (spellings) =>
      joinLayers(
        apiLayer(spellings, { style: NALA_STYLE, renames, realPolicy }),
        suiteLayer(),
        ...structAssertions,
      ),
  });
  const flagsFile = path.join(outDir, "nala_mocks.ldflags");
  writeIfChanged(flagsFile, wrapFlags(linkNamesOf(mocks)));
  return {
    mocks,
    files: [...files, flagsFile],
    warnings: [...unreachedWarnings(mocks), ...idleOptions(options, mocks, renames)],
  };
}

/** What ties the mocks to a Nala suite's runner. */
function suiteLayer(): Layer {
  const text = (name: string): string => packageText(`runtime/compat/nala/mocks/${name}`);
  return {
    header: [text("header.h")],
    source: [text("diff.c"), text("failure.c")],
    atReset: ["objmock_report_to_nala();"],
    needsStartUp: true,
  };
}

function idleOptions(options: NalaMockOptions, mocks: Mock[], renames: Renames | undefined): Warning[] {
  const { implementation = [], noImplementation = [], realVariadics = true } = options;
  const names = mocks.map(({ declaration }) => declaration.name);
  const hasReal = matcher(implementation);
  const leftToOthers = names.filter((name) => !hasReal(name));
  const noun = implementation.length > 0 ? "mocked function that --implementation leaves" : "mocked function";
  const warnings = [
    ...unmatchedGlobs("--implementation", implementation, names, "mocked function"),
    ...unmatchedGlobs("--no-implementation", noImplementation, leftToOthers, noun),
  ];
  if (!realVariadics && !REAL_VARIADICS.some((name) => names.includes(name)))
    warnings.push(
      idleOption("--no-real-variadic-functions", `none of ${REAL_VARIADICS.join(", ")} is mocked`),
    );
  if (options.renames && !names.some((name) => renames?.has(name)))
    warnings.push(idleOption(`--rename-parameters-file ${options.renames}`, "it lists no mocked function"));
  return warnings;
}

/** A name that the tests declare is a function of their own, whatever it ends in. */
function mockedNames({ tokens, declarations }: TranslationUnit): string[] {
  return tokens.flatMap(({ text }, index) => {
    const isUndeclaredCall = tokens[index + 1]?.text === "(" && !declarations.has(text);
    if (!isUndeclaredCall) return [];
    return MOCK_REQUEST.exec(text)?.[1] ?? [];
  });
}

function realPolicyOf(options: NalaMockOptions): (mock: Spelling) => RealPolicy {
  const { implementation = [], noImplementation = [], realVariadics = true } = options;
  const [hasReal, hasNoReal] = [matcher(implementation), matcher(noImplementation)];
  return ({ name, signature }) => {
    const { variadic } = signature.type;
    if (hasReal(name)) return variadic ? "through-va-list" : "call";
    if (hasNoReal(name)) return "fail";
    const isRealByDefault = !variadic || (realVariadics && REAL_VARIADICS.includes(name));
    return isRealByDefault ? "call" : "fail";
  };
}

/** Defines the function `name`, which a test gives to F_mock_set_P_in_assert. Nothing if its struct is unknown. */
function structAssertion(name: string, units: TranslationUnit[]): Layer | undefined {
  const [, isTypedef, structName = ""] = STRUCT_ASSERTION.exec(name)!;
  const struct = isTypedef ? structWithTypedef(structName, units) : structWithTag(structName, units);
  if (!struct) return undefined;

  const comparer = `objmock_members_for_${name}`;
  const pointer = `const ${struct.typeName} *`;
  const head = `void ${name}(${pointer}actual, ${pointer}expected, __SIZE_TYPE__ size)`;
  const body = block(
    "if (size == sizeof *actual)",
    `    ${comparer}(actual, expected);`,
    "else",
    "    objmock_same_bytes(0, actual, expected, size, 0);",
  );
  const api = layerOf([{ name, head, body }]);
  return { header: api.header, source: [memberComparer(comparer, struct), ...api.source] };
}
