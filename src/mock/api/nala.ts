// Nala's mock API, which is also objmock's own API for expectations.
import { basic, type CType, functionType, type Parameter, pointerTo, qualified } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines, stringLiteral } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import { expectationCore, Expecting, type RealPolicy } from "./expectation.js";
import { type ApiFunction, joinLayers, type Layer, layerOf } from "./layer.js";
import { parameterNames, type Renames } from "./parameter-names.js";
import { isNumber, isString, kindOf } from "./values.js";

export interface NalaOptions {
  renames: Renames | undefined;
  /** In Nala's own suites, a function with no expectation is real, or fails as this says. */
  realPolicy?: (mock: Spelling) => RealPolicy;
}

const VOID = basic("void");
const SIZE = basic("__SIZE_TYPE__");
const ANY_DATA = pointerTo(qualified(VOID, ["const"]));

export function nalaLayer(mocks: Spelling[], { renames, realPolicy }: NalaOptions): Layer {
  const all = mocks.map((mock) => new Expecting(mock, parameterNames(mock.prototype, renames, "nala_")));
  const layers = all.map((expecting): Layer => {
    const api = layerOf(new NalaApi(expecting).functions());
    const { mock } = expecting;
    return {
      header: [lines(mock.heading, paramsStruct(expecting), api.header)],
      source: [expecting.source("OBJMOCK_CALL_REAL", realPolicy?.(mock) ?? "call"), ...api.source],
      atReset: realPolicy ? [expecting.install] : [],
    };
  });
  const whole = layerOf(
    Object.entries({
      nala_suspend_all_mocks: "objmock_suspend();",
      nala_resume_all_mocks: "objmock_resume();",
      nala_reset_all_mocks: lines(all.map(({ mock }) => `${mock.name}_mock_reset();`)),
      nala_assert_all_mocks_completed: "objmock_verify();",
    }).map(([name, body]) => ({ name, head: `void ${name}(void)`, body: block(body) })),
  );
  const shared: Layer = {
    header: [],
    source: [packageText("runtime/mock/nala-api.c")],
    needsStartUp: realPolicy !== undefined,
  };
  return joinLayers(expectationCore(), shared, ...layers, whole);
}

/** It has the layout of the mock's own struct of arguments. */
function paramsStruct({ mock, parameterNames: names }: Expecting): string {
  const members = mock.signature.parameters.map(
    ({ stored }, index) => `${mock.declare(stored, names[index])};`,
  );
  return `struct nala_${mock.name}_params_t ${block(members.length > 0 ? members : "char none;")};`;
}

class NalaApi {
  private readonly mock: Spelling;
  private readonly state: string;

  constructor(private readonly expecting: Expecting) {
    this.mock = expecting.mock;
    this.state = expecting.state;
  }

  functions(): ApiFunction[] {
    const { mock, state, expecting } = this;
    const callbackPointer = (result: CType): CType => pointerTo(expecting.callbackType(result));
    const mode = (name: string, isOnce = false): string =>
      `objmock_add(${state}, ${name}, ${Number(isOnce)}, 0, 0, 0)`;
    return [
      ...[false, true].flatMap((checks) => [false, true].map((isOnce) => this.expectation(checks, isOnce))),
      this.setsMode("_none", [], `${mode("OBJMOCK_FORBID")};`),
      this.setsMode("_real", [], `${mode("OBJMOCK_CALL_REAL")};`),
      this.setsMode("_real_once", [], `${mode("OBJMOCK_CALL_REAL", true)};`),
      this.setsMode(
        "_implementation",
        [{ name: "implementation", type: callbackPointer(mock.signature.type.result) }],
        `${mode("OBJMOCK_CALL_IMPLEMENTATION")}->implementation = (objmock_any_function *)implementation;`,
      ),
      this.setsMode("_reset", [], `objmock_back_to_real(${state});`),
      this.define("_suspend", [], lines(expecting.install, `objmock_current(${state})->suspended++;`)),
      this.define("_resume", [], `objmock_current(${state})->suspended--;`),
      this.define("_assert_completed", [], `objmock_drop_waiting(${state}, 0);`),
      this.define(
        "_set_errno",
        [{ name: "value", type: basic("int") }],
        `objmock_latest(${state})->errno_value = value;`,
      ),
      this.define(
        "_set_callback",
        [{ name: "callback", type: callbackPointer(VOID) }],
        `objmock_latest(${state})->callback = (objmock_any_function *)callback;`,
      ),
      this.define(
        "_get_params_in",
        [{ name: "handle", type: basic("int") }],
        `return objmock_arguments_of(${state}, handle);`,
        {
          result: pointerTo(basic(`struct nala_${mock.name}_params_t`)),
        },
      ),
      ...expecting.parameterNames.flatMap((name, index) => this.parameterSetters(name, index)),
      ...(expecting.isVariadic ? this.variableArgumentSetters() : []),
    ];
  }

  /** F_mock, F_mock_once, F_mock_ignore_in or F_mock_ignore_in_once. */
  private expectation(checks: boolean, isOnce: boolean): ApiFunction {
    const { mock, expecting } = this;
    const { result, parameters } = mock.signature;
    const isListed = parameters.map((_, index) => checks && this.isListed(index));
    const hasValues = checks && expecting.isVariadic;
    const list: Parameter[] = [
      ...parameters.flatMap(({ passed }, index) =>
        isListed[index] ? [{ name: `arg${index}`, type: passed }] : [],
      ),
      ...(result ? [{ name: "result", type: result.passed }] : []),
      ...(expecting.isVariadic
        ? [{ name: "format", type: pointerTo(qualified(basic("char"), ["const"])) }]
        : []),
    ];
    const marks = stringLiteral(isListed.map((listed) => (listed ? "y" : "n")).join(""));
    const args = [
      this.state,
      Number(isOnce),
      checks ? "&arguments" : "0",
      marks,
      result ? "&result" : "0",
      expecting.isVariadic ? "format" : '""',
      hasValues ? "&values" : "0",
    ];
    const body = lines(
      checks &&
        expecting.argumentsFrom(isListed.map((listed, index) => (listed ? `arg${index}` : undefined))),
      hasValues && ["__builtin_va_list values;", "__builtin_va_start(values, format);"].join("\n"),
      expecting.install,
      `${isOnce ? "return " : ""}objmock_expect(${args.join(", ")});`,
    );
    const suffix = `${checks ? "" : "_ignore_in"}${isOnce ? "_once" : ""}`;
    return {
      ...this.define(suffix, list, body, { result: isOnce ? basic("int") : VOID, variadic: hasValues }),
      notesLine: true,
    };
  }

  /** Numbers and strings are arguments of F_mock. Everything else has setters. */
  private isListed(index: number): boolean {
    const { type } = this.mock.prototype.type.parameters[index]!;
    return isNumber(type) || isString(type);
  }

  private parameterSetters(name: string, index: number): ApiFunction[] {
    const rule = `objmock_rule_of(${this.state}, ${index})`;
    const { passed } = this.mock.signature.parameters[index]!;
    const kind = kindOf(this.mock.prototype.type.parameters[index]!.type);
    const ignore = this.isListed(index)
      ? [this.define(`_ignore_${name}_in`, [], `objmock_ignore(${rule});`)]
      : [];
    if (kind !== "pointer" && kind !== "record") return ignore;

    // A struct that is passed by value is checked as if its address were.
    const type = kind === "record" ? pointerTo(qualified(passed, ["const"])) : passed;
    const setters = this.bufferSetters(
      (role) => `_set_${name}_${role}`,
      [],
      () => rule,
      { data: type, destination: type },
    );
    return [...ignore, ...(kind === "record" ? setters.slice(0, 2) : setters)];
  }

  private variableArgumentSetters(): ApiFunction[] {
    const index = [{ name: "index", type: basic("unsigned int") }];
    const rule = (use?: string): string => `objmock_rule_at(${this.state}, index, ${use ? `"${use}"` : "0"})`;
    return [
      this.define("_ignore_va_arg_in_at", index, `objmock_ignore(${rule()});`),
      ...this.bufferSetters((role) => `_set_va_arg_${role}_at`, index, rule, {
        data: ANY_DATA,
        destination: pointerTo(VOID),
      }),
    ];
  }

  private bufferSetters(
    suffixOf: (role: string) => string,
    first: Parameter[],
    ruleFor: (use: "input" | "output") => string,
    { data, destination }: { data: CType; destination: CType },
  ): ApiFunction[] {
    const buffer = [...first, { name: "data", type: data }, { name: "size", type: SIZE }];
    const hook = (role: "in_assert" | "out_copy", target: CType): ApiFunction => {
      const [side, member, use] =
        role === "in_assert"
          ? (["in", "assert_in", "input"] as const)
          : (["out", "copy_out", "output"] as const);
      const type = pointerTo(
        functionType(
          VOID,
          [target, data, SIZE].map((part) => ({ name: undefined, type: part })),
        ),
      );
      const complaint = `${this.nameOf(suffixOf(side))}() must be called before ${this.nameOf(suffixOf(role))}().`;
      const set = `objmock_set_hook(&rule->${member}, rule->has_${side}, (objmock_any_function *)hook, ${stringLiteral(complaint)});`;
      return this.define(
        suffixOf(role),
        [...first, { name: "hook", type }],
        lines(`struct objmock_rule *rule = ${ruleFor(use)};`, set),
      );
    };
    return [
      this.define(
        suffixOf("in"),
        buffer,
        `objmock_set_in(${ruleFor("input")}, (__UINTPTR_TYPE__)data, size);`,
      ),
      hook("in_assert", data),
      this.define(
        suffixOf("in_pointer"),
        buffer.slice(0, -1),
        `objmock_set_address(${ruleFor("input")}, (__UINTPTR_TYPE__)data);`,
      ),
      this.define(
        suffixOf("out"),
        buffer,
        `objmock_set_out(${ruleFor("output")}, (__UINTPTR_TYPE__)data, size);`,
      ),
      hook("out_copy", destination),
    ];
  }

  private setsMode(suffix: string, parameters: Parameter[], statement: string): ApiFunction {
    return { ...this.define(suffix, parameters, lines(this.expecting.install, statement)), notesLine: true };
  }

  private define(
    suffix: string,
    parameters: Parameter[],
    body: string,
    { result = VOID as CType, variadic = false } = {},
  ): ApiFunction {
    const name = this.nameOf(suffix);
    return {
      name,
      head: this.mock.declare({ ...functionType(result, parameters), variadic }, name),
      body: block(body),
    };
  }

  private nameOf(suffix: string): string {
    return `${this.mock.name}_mock${suffix}`;
  }
}
