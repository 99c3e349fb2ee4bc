// EasyMock's generated C API.
import { basic, type CType, functionType, isVoid, type Parameter, underlying } from "../../header/types.js";
import { block, ifStatement } from "../../mock/emit/c-text.js";
import { type ApiFunction, joinLayers, type Layer, layerOf } from "../../mock/emit/layer.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { expectationCore, Expecting } from "../../mock/expect/expectation.js";
import { parameterNames } from "../../mock/expect/parameter-names.js";
import { memberComparer, structWithTag, structWithTypedef } from "../../mock/expect/structs.js";
import { Refusal } from "../../support/errors.js";
import { packageText } from "../../support/package-files.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";

const MATCHER = basic("EasyMock_Matcher");

/** A part of a generated function: what it takes, and what it does with that. */
interface Part {
  parameters: Parameter[];
  statements: string[];
}

export function easyMockHeader(): string {
  return packageText("runtime/compat/easymock/easyMock.h");
}

/** `compared` are the structs that get matchers of their own. */
export function easyMockLayer(mocks: Spelling[], compared: string[], units: TranslationUnit[]): Layer {
  const framework: Layer = {
    header: [easyMockHeader()],
    source: [packageText("runtime/compat/easymock/api.c"), packageText("runtime/compat/easymock/matchers.c")],
    atReset: ["easyMock_init();"],
    needsStartUp: true,
  };
  const matchers = compared.map((name) => structMatchers(name, units));
  return joinLayers(expectationCore(), framework, ...matchers, ...mocks.map(layerFor));
}

function layerFor(mock: Spelling): Layer {
  const expecting = new Expecting(mock, parameterNames(mock.prototype, undefined, "param"));
  const expectation = expectationPart(expecting);
  const outputs = mock.signature.parameters.flatMap(({ passed }, index) => outputPart(passed, index) ?? []);

  const functions = [define(mock, "ExpectAndReturn", [expectation])];
  if (outputs.length > 0) functions.push(define(mock, "ExpectReturnAndOutput", [expectation, ...outputs]));
  const api = layerOf(functions);
  return {
    header: api.header,
    source: [expecting.source("OBJMOCK_FORBID", "fail"), ...api.source],
    atReset: [expecting.install],
  };
}

function define(mock: Spelling, suffix: string, parts: Part[]): ApiFunction {
  const name = `${mock.name}_${suffix}`;
  const parameters = parts.flatMap((part) => part.parameters);
  return {
    name,
    head: mock.declare(functionType(basic("void"), parameters), name),
    body: block(
      parts.flatMap((part) => part.statements),
      "objmock_publish(draft, OBJMOCK_ONCE);",
    ),
    notesLine: true,
  };
}

/** The expected arguments, the result, and a matcher for each argument. */
function expectationPart(expecting: Expecting): Part {
  const { mock } = expecting;
  const { parameters, result } = mock.signature;
  const draft = `objmock_draft(${expecting.state}, OBJMOCK_ANSWER, &arguments, ${result ? "&result" : "0"}, 0)`;
  return {
    parameters: [
      ...mock.plainParameters,
      ...(result ? [{ name: "result", type: result.passed }] : []),
      ...parameters.map((_, index) => ({ name: `match${index}`, type: MATCHER })),
    ],
    statements: [
      expecting.argumentsFrom(mock.argumentNames),
      `struct objmock_expectation *draft = ${draft};`,
      ...parameters.map((_, index) => `draft->rules[${index}].matcher = match${index};`),
    ],
  };
}

/** An output is a pointer to data that is not const. If its type has no size, the test gives one. */
function outputPart(type: CType, index: number): Part | undefined {
  const pointer = underlying(type);
  if (pointer.kind !== "pointer" || !isWritable(pointer.target)) return undefined;
  const data = { name: `out${index}`, type };
  const size = { name: `size${index}`, type: basic("__SIZE_TYPE__") };
  const give = (bytes: string): string[] => [
    `objmock_give_output(&draft->rules[${index}], (__UINTPTR_TYPE__)${data.name}, ${bytes});`,
  ];
  return hasSize(pointer.target)
    ? { parameters: [data], statements: give(`sizeof *${data.name}`) }
    : { parameters: [data, size], statements: give(size.name) };
}

function isWritable(type: CType): boolean {
  const found = underlying(type);
  const { qualifiers } = found.kind === "array" ? found.element : found;
  return found.kind !== "function" && !qualifiers.includes("const");
}

function hasSize(type: CType): boolean {
  const found = underlying(type);
  if (found.kind === "tagged") return Boolean(found.definition.members ?? found.definition.enumerators);
  if (found.kind === "array") return found.length !== "";
  return !isVoid(found);
}

/** cmp_S for a struct, and cmp_deref_ptr_S for a pointer to one. */
function structMatchers(name: string, units: TranslationUnit[]): Layer {
  const struct = structWithTypedef(name, units) ?? structWithTag(name, units);
  if (!struct)
    throw new Refusal(
      `there is no struct called ${name}`,
      "give --generate-comparator-of a struct's tag or typedef name",
    );
  const comparer = `objmock_members_of_${name}`;
  const api = layerOf([
    matcher(`cmp_${name}`, [
      "(void)paramName;",
      `return objmock_match(${comparer}, actual, expected, errorMessage);`,
    ]),
    matcher(`cmp_deref_ptr_${name}`, [
      "const void *const *left = actual, *const *right = expected;",
      ifStatement("*left && *right", `return cmp_${name}(*left, *right, paramName, errorMessage);`),
      "return cmp_pointer(left, right, paramName, errorMessage);",
    ]),
  ]);
  return {
    header: api.header,
    source: [memberComparer(comparer, struct, "all"), ...api.source.map((text) => `OBJMOCK_SHARED ${text}`)],
  };
}

function matcher(name: string, statements: string[]): ApiFunction {
  return { name, head: `EASYMOCK_DECLARE_MATCHER(${name})`, body: block(statements) };
}
