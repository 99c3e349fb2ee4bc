// Nala's mock API, which is also objmock's own API for expectations.
import { basic, type Parameter, pointerTo, qualified } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines, stringLiteral } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import { locked } from "./dispatcher.js";
import { expectationCore, Expecting, type RealPolicy } from "./expectation.js";
import { joinLayers, type Layer, layerOf } from "./layer.js";
import { type NalaFunction, nalaName, toApiFunction } from "./nala-function.js";
import { argumentSetters, isGivenByValue } from "./nala-setters.js";
import { parameterNames, type Renames } from "./parameter-names.js";

interface NalaOptions {
  renames: Renames | undefined;
  /** In Nala's own suites, a function with no expectation is real, or fails as this says. */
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

export function nalaLayer(mocks: Spelling[], options: NalaOptions): Layer {
  const shared: Layer = { header: [], source: [packageText("runtime/mock/nala-api.c")] };
  const forSuite = options.realPolicy ? [suiteLayer()] : [];
  const layers = mocks.map((mock) => layerFor(mock, options));
  return joinLayers(expectationCore(), shared, ...forSuite, ...layers, allMocksLayer(mocks));
}

/** What only Nala's own suites get. */
function suiteLayer(): Layer {
  return {
    header: [packageText("runtime/nala/mock-header.h")],
    source: [packageText("runtime/nala/mock-diff.c"), packageText("runtime/nala/mock-source.c")],
    atReset: ["objmock_report_to_nala();"],
    needsStartUp: true,
  };
}

function layerFor(mock: Spelling, { renames, realPolicy }: NalaOptions): Layer {
  const expecting = new Expecting(mock, parameterNames(mock.prototype, renames, "nala_"));
  const functions = [
    ...EXPECTATIONS.map((form) => expectation(expecting, form)),
    ...modeSetters(expecting),
    ...controls(expecting),
    ...argumentSetters(expecting),
  ];
  const api = layerOf(functions.map((described) => toApiFunction(mock, described)));
  return {
    header: [lines(mock.heading, paramsStruct(expecting), api.header)],
    source: [expecting.source("OBJMOCK_CALL_REAL", realPolicy?.(mock) ?? "call"), ...api.source],
    // Outside Nala's own suites a function stays an ordinary mock until the test uses its API.
    atReset: realPolicy ? [expecting.install] : [],
  };
}

function allMocksLayer(mocks: Spelling[]): Layer {
  const bodies = {
    nala_suspend_all_mocks: ["objmock_suspend();"],
    nala_resume_all_mocks: ["objmock_resume();"],
    // A project's own copy of Nala's runner suspends the mocks at start, and only resets them before a test.
    nala_reset_all_mocks: [
      locked("objmock_expectations.suspended = 0;"),
      ...mocks.map((mock) => `${nalaName(mock, "_reset")}();`),
    ],
    nala_assert_all_mocks_completed: ["objmock_verify();"],
  };
  return layerOf(
    Object.entries(bodies).map(([name, body]) => ({ name, head: `void ${name}(void)`, body: block(body) })),
  );
}

function paramsTypeName(mock: Spelling): string {
  return `struct nala_${mock.name}_params_t`;
}

/** It has the layout of the mock's own struct of arguments. */
function paramsStruct({ mock, parameterNames: names }: Expecting): string {
  const members = mock.signature.parameters.map(
    ({ stored }, index) => `${mock.declare(stored, names[index])};`,
  );
  return `${paramsTypeName(mock)} ${block(members.length > 0 ? members : "char none;")};`;
}

/** It takes the values to check, the result, and for a variadic function a format with its values. */
function expectation(expecting: Expecting, form: (typeof EXPECTATIONS)[number]): NalaFunction {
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
function modeSetters(expecting: Expecting): NalaFunction[] {
  const { mock, state, install } = expecting;
  const setMode = (mode: string, times = "OBJMOCK_EVERY_CALL"): string[] => [
    install,
    `objmock_set_mode(${state}, ${mode}, ${times});`,
  ];
  const implementationType = pointerTo(expecting.callbackType(mock.signature.type.result));
  const setters: NalaFunction[] = [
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
function controls(expecting: Expecting): NalaFunction[] {
  const { mock, state, install } = expecting;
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
      result: pointerTo(basic(paramsTypeName(mock))),
      body: [`return objmock_arguments_of(${state}, handle);`],
    },
  ];
}
