// The F_mock API, with which a test says which calls it expects.
import { basic, type Parameter, pointerTo, qualified } from "../../header/types.js";
import { matcher } from "../../support/globs.js";
import { packageText } from "../../support/package-files.js";
import { block, lines, stringLiteral } from "../emit/c-text.js";
import { joinLayers, type Layer, type LayerMaker, layerOf } from "../emit/layer.js";
import type { Spelling } from "../emit/spelling.js";
import { type MockFunction, toApiFunction } from "./api-function.js";
import { locked } from "./dispatcher.js";
import { expectationCore, Expecting, type RealPolicy } from "./expectation.js";
import { parameterNames, readRenames, type Renames } from "./parameter-names.js";
import { argumentSetters, isGivenByValue } from "./setters.js";

/** The API began as another tool's, whose names it still has. That tool's folder supplies them. */
export interface ExpectationStyle {
  /** As in `struct PREFIX_F_params_t`, and in `PREFIX_0` for a parameter that has no name. */
  prefix: string;
  /** Functions that work on all the mocks at once. */
  moreFunctions(mocks: Spelling[]): Layer;
}

interface ApiOptions {
  style: ExpectationStyle;
  renames: Renames | undefined;
  /** With this, a function that has no expectation is real, or fails as this says. Without it, it is a stub. */
  realPolicy?: (mock: Spelling) => RealPolicy;
}

const VOID = basic("void");
const INT = basic("int");
const FORMAT: Parameter = { name: "format", type: pointerTo(qualified(basic("char"), ["const"])) };

/** The functions that expect a call and give its result. */
const EXPECTATIONS = [
  { suffix: "_ignore_in", checksArguments: false, isOnce: false },
  { suffix: "_ignore_in_once", checksArguments: false, isOnce: true },
  { suffix: "", checksArguments: true, isOnce: false },
  { suffix: "_once", checksArguments: true, isOnce: true },
];

/** The API for those of the mocks that match `globs`. */
export function expectationLayer(globs: string[], style: ExpectationStyle): LayerMaker {
  const isExpected = matcher(globs);
  return (mocks) => {
    const chosen = mocks.filter(({ name }) => isExpected(name));
    return chosen.length > 0 ? apiLayer(chosen, { style, renames: readRenames() }) : joinLayers();
  };
}

export function apiLayer(mocks: Spelling[], options: ApiOptions): Layer {
  const shared: Layer = { header: [], source: [packageText("runtime/expect/api.c")] };
  const layers = mocks.map((mock) => layerFor(mock, options));
  return joinLayers(expectationCore(), shared, ...layers, options.style.moreFunctions(mocks));
}

function layerFor(mock: Spelling, { style, renames, realPolicy }: ApiOptions): Layer {
  const expecting = new Expecting(mock, parameterNames(mock.prototype, renames, `${style.prefix}_`));
  const paramsType = `struct ${style.prefix}_${mock.name}_params_t`;
  const functions = [
    ...EXPECTATIONS.map((form) => expectation(expecting, form)),
    ...modeSetters(expecting),
    ...controls(expecting, paramsType),
    ...argumentSetters(expecting),
  ];
  const api = layerOf(functions.map((described) => toApiFunction(mock, described)));
  return {
    header: [lines(mock.heading, paramsStruct(expecting, paramsType), api.header)],
    source: [expecting.source("OBJMOCK_CALL_REAL", realPolicy?.(mock) ?? "call"), ...api.source],
    atReset: realPolicy ? [expecting.install] : [],
  };
}

/** It has the layout of the mock's own struct of arguments. */
function paramsStruct({ mock, parameterNames: names }: Expecting, typeName: string): string {
  const members = mock.signature.parameters.map(
    ({ stored }, index) => `${mock.declare(stored, names[index])};`,
  );
  return `${typeName} ${block(members.length > 0 ? members : "char none;")};`;
}

/** It takes the values to check, the result, and for a variadic function a format with its values. */
function expectation(expecting: Expecting, form: (typeof EXPECTATIONS)[number]): MockFunction {
  const { suffix, checksArguments, isOnce } = form;
  const { mock, isVariadic } = expecting;
  const { result } = mock.signature;
  const checked = mock.plainParameters.map((parameter, index) =>
    checksArguments && isGivenByValue(mock.prototype.type.parameters[index]!.type) ? parameter : undefined,
  );
  const takesValues = checksArguments && isVariadic;
  const passed = [
    expecting.state,
    isOnce ? "OBJMOCK_ONCE" : "OBJMOCK_EVERY_CALL",
    checksArguments ? "&arguments" : "0",
    stringLiteral(checked.map((parameter) => (parameter ? "y" : "n")).join("")),
    result ? "&result" : "0",
    isVariadic ? "format" : '""',
    takesValues ? "&values" : "0",
  ];
  const expect = `objmock_expect(${passed.join(", ")});`;
  return {
    suffix,
    parameters: [
      ...checked.filter((parameter) => parameter !== undefined),
      ...(result ? [{ name: "result", type: result.passed }] : []),
      ...(isVariadic ? [FORMAT] : []),
    ],
    variadic: takesValues,
    result: isOnce ? INT : VOID,
    body: [
      checksArguments && expecting.argumentsFrom(checked.map((parameter) => parameter?.name)),
      takesValues && "__builtin_va_list values;",
      takesValues && "__builtin_va_start(values, format);",
      expecting.install,
      isOnce ? `return ${expect}` : expect,
    ],
    notesLine: true,
  };
}

/** The functions that say what calls do, without checking their arguments. */
function modeSetters(expecting: Expecting): MockFunction[] {
  const { mock, state, install } = expecting;
  const setMode = (mode: string, times = "OBJMOCK_EVERY_CALL"): string[] => [
    install,
    `objmock_set_mode(${state}, ${mode}, ${times});`,
  ];
  const implementationType = pointerTo(expecting.callbackType(mock.signature.type.result));
  const setters: MockFunction[] = [
    { suffix: "_none", body: setMode("OBJMOCK_FORBID") },
    { suffix: "_real", body: setMode("OBJMOCK_CALL_REAL") },
    { suffix: "_real_once", body: setMode("OBJMOCK_CALL_REAL", "OBJMOCK_ONCE") },
    {
      suffix: "_implementation",
      parameters: [{ name: "implementation", type: implementationType }],
      body: [install, `objmock_set_implementation(${state}, (objmock_any_function *)implementation);`],
    },
    { suffix: "_reset", body: [install, `objmock_back_to_real(${state});`] },
  ];
  return setters.map((setter) => ({ ...setter, notesLine: true }));
}

/** The functions that work on the expectations that are already there. */
function controls(expecting: Expecting, paramsType: string): MockFunction[] {
  const { state, install } = expecting;
  return [
    { suffix: "_suspend", body: [install, locked(`objmock_current(${state})->suspended++;`)] },
    { suffix: "_resume", body: [locked(`objmock_end_suspension(&objmock_current(${state})->suspended);`)] },
    { suffix: "_assert_completed", body: [`objmock_complain_of_missing(${state});`] },
    {
      suffix: "_set_errno",
      parameters: [{ name: "value", type: INT }],
      body: [`objmock_latest(${state})->errno_value = value;`],
    },
    {
      suffix: "_set_callback",
      parameters: [{ name: "callback", type: pointerTo(expecting.callbackType(VOID)) }],
      body: [`objmock_latest(${state})->callback = (objmock_any_function *)callback;`],
    },
    {
      suffix: "_get_params_in",
      parameters: [{ name: "handle", type: INT }],
      result: pointerTo(basic(paramsType)),
      body: [`return objmock_arguments_of(${state}, handle);`],
    },
  ];
}
