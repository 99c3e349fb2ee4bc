// EasyMock's generated C API.
import { Refusal } from "../../errors.js";
import type { TranslationUnit } from "../../header/preprocess.js";
import { basic, type CType, functionType, isVoid, type Parameter, underlying } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import { expectationCore, Expecting } from "./expectation.js";
import { type ApiFunction, joinLayers, type Layer, layerOf } from "./layer.js";
import { parameterNames } from "./parameter-names.js";
import { findStruct, memberComparer } from "./values.js";

const MATCHER = basic("EasyMock_Matcher");

/** `compared` are the structs that get matchers of their own. */
export function easyMockLayer(mocks: Spelling[], compared: string[], units: TranslationUnit[]): Layer {
  const layers = mocks.map((mock): Layer => {
    const expecting = new Expecting(mock, parameterNames(mock.prototype, undefined, "param"));
    const api = layerOf(expectFunctions(expecting));
    return {
      header: api.header,
      source: [expecting.source("OBJMOCK_FORBID", "fail"), ...api.source],
      atReset: [expecting.install],
    };
  });
  const framework: Layer = {
    header: [packageText("runtime/easymock/easyMock.h")],
    source: [packageText("runtime/easymock/api.c")],
    atReset: ["easyMock_init();"],
    needsStartUp: true,
  };
  return joinLayers(
    expectationCore(),
    framework,
    ...compared.map((name) => structMatchers(name, units)),
    ...layers,
  );
}

function expectFunctions(expecting: Expecting): ApiFunction[] {
  const { mock } = expecting;
  const { parameters, result } = mock.signature;
  const common: Parameter[] = [
    ...mock.definitionType.parameters,
    ...(result ? [{ name: "result", type: result.passed }] : []),
    ...parameters.map((_, index) => ({ name: `match${index}`, type: MATCHER })),
  ];
  const expectation = lines(
    expecting.argumentsFrom(mock.argumentNames),
    `${parameters.length > 0 ? "struct objmock_rule *rules = " : ""}objmock_expect_once(${expecting.state}, &arguments, ${result ? "&result" : "0"});`,
    parameters.map((_, index) => `rules[${index}].matcher = match${index};`),
  );
  const define = (suffix: string, list: Parameter[], body: string): ApiFunction => {
    const name = `${mock.name}_${suffix}`;
    return {
      name,
      head: mock.declare(functionType(basic("void"), list), name),
      body: block(body),
      notesLine: true,
    };
  };

  const outputs = parameters.flatMap(({ passed }, index) => {
    const size = outputSize(passed);
    const sizeParameter = size === "given" ? [{ name: `size${index}`, type: basic("__SIZE_TYPE__") }] : [];
    const statement = `objmock_give_output(&rules[${index}], (__UINTPTR_TYPE__)out${index}, ${size === "given" ? `size${index}` : `sizeof *out${index}`});`;
    return size ? [{ list: [{ name: `out${index}`, type: passed }, ...sizeParameter], statement }] : [];
  });
  const withOutputs = (): ApiFunction =>
    define(
      "ExpectReturnAndOutput",
      [...common, ...outputs.flatMap(({ list }) => list)],
      lines(
        expectation,
        outputs.map(({ statement }) => statement),
      ),
    );
  return [define("ExpectAndReturn", common, expectation), ...(outputs.length > 0 ? [withOutputs()] : [])];
}

/** An output is a pointer to data that is not const. */
function outputSize(type: CType): "given" | "of-one" | undefined {
  const pointer = underlying(type);
  if (pointer.kind !== "pointer") return undefined;
  const target = underlying(pointer.target);
  if (
    target.kind === "function" ||
    (target.kind === "array" ? target.element : target).qualifiers.includes("const")
  )
    return undefined;
  const isIncomplete =
    target.kind === "tagged"
      ? !target.definition.members && !target.definition.enumerators
      : target.kind === "array" && target.length === "";
  return isVoid(target) || isIncomplete ? "given" : "of-one";
}

function structMatchers(name: string, units: TranslationUnit[]): Layer {
  const found = findStruct(name, "typedef", units) ?? findStruct(name, "tag", units);
  if (!found)
    throw new Refusal(
      `there is no struct called ${name}`,
      "give --generate-comparator-of a struct's tag or typedef name",
    );
  const comparer = `objmock_members_of_${name}`;
  const pointers = "const void *const *left = actual, *const *right = expected;";
  const matcher = (prefix: string, ...body: string[]): ApiFunction => ({
    name: prefix + name,
    head: `EASYMOCK_DECLARE_MATCHER(${prefix}${name})`,
    body: block(body.slice(0, -1), "(void)paramName;", body.at(-1)),
  });
  const api = layerOf([
    matcher("cmp_", `return objmock_match(${comparer}, actual, expected, errorMessage);`),
    matcher(
      "cmp_deref_ptr_",
      pointers,
      `return *left && *right ? cmp_${name}(*left, *right, paramName, errorMessage) : cmp_pointer(left, right, paramName, errorMessage);`,
    ),
  ]);
  return {
    header: api.header,
    source: [
      memberComparer(comparer, found.typeName, found.members),
      ...api.source.map((text) => `OBJMOCK_SHARED ${text}`),
    ],
  };
}
