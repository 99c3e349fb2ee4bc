// Narmock's MOCK(f) API. MOCK(f) points at a struct with what was recorded, and with pointers to
// functions that return that struct again, so that calls chain: MOCK(f)->mock_errno(EIO)->mock_return(-1).
import { basic, functionType, type FunctionType, type Parameter, pointerTo } from "../../header/types.js";
import { block, ifStatement, lines, paragraphs } from "../../mock/emit/c-text.js";
import { joinLayers, type Layer } from "../../mock/emit/layer.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { defineDispatcher, installDispatcher, plainResult } from "../../mock/expect/dispatcher.js";
import { packageText } from "../../support/package-files.js";

/** With a function's name, it names that struct and its one instance. */
export const STATE_PREFIX = "objmock_narmock_of_";

interface Method {
  name: string;
  parameters: Parameter[];
  body: (string | undefined)[];
}

/** `keepsNames` chooses the functions whose `last_call` has the parameters' own names. */
export function narmockLayer(mocks: Spelling[], keepsNames: (name: string) => boolean): Layer {
  const shared: Layer = {
    header: [
      lines(
        `#define MOCK(function) ((const struct ${STATE_PREFIX}##function *)&${STATE_PREFIX}##function)`,
        "/* By this macro, Narwhal knows to call the function below around each test. */",
        "#define _NARMOCK_RESET_ALL_MOCKS 1",
        "void narmock_reset_all_mocks(void);",
      ),
    ],
    source: [
      packageText("runtime/mock/pass-on.c"),
      lines("void narmock_reset_all_mocks(void)", block("objmock_reset();")),
    ],
    needsStartUp: true,
  };
  return joinLayers(shared, ...mocks.map((mock) => new NarmockWriter(mock, keepsNames(mock.name)).layer()));
}

class NarmockWriter {
  private readonly state: string;
  /** The variable with the function that calls go to. If it is NULL they return what mock_return gave. */
  private readonly implementation: string;
  /** The variable with what mock_errno gave. */
  private readonly errno: string;
  private readonly lastCallType: string;
  /** The names of the arguments in `last_call`. */
  private readonly memberNames: string[];

  constructor(
    private readonly mock: Spelling,
    keepsNames: boolean,
  ) {
    this.state = STATE_PREFIX + mock.name;
    this.implementation = mock.id("implementation");
    this.errno = mock.id("errno");
    this.lastCallType = `struct ${mock.id("last_call")}`;
    this.memberNames = mock.prototype.type.parameters.map(({ name }, index) =>
      keepsNames && name ? name : `arg${index + 1}`,
    );
  }

  layer(): Layer {
    const methods = this.methods();
    return {
      header: [this.header(methods)],
      source: [this.source(methods)],
      atReset: [`${this.mock.id("reset")}();`],
    };
  }

  private header(methods: Method[]): string {
    const { mock, state, lastCallType } = this;
    const { parameters, result } = mock.signature;
    const lastCallMembers = block(
      parameters.map(({ stored }, index) => `${mock.declare(stored, this.memberNames[index])};`),
      result && `${mock.id("result")} return_value;`,
      "int errsv;",
    );
    const stateMembers = block(
      methods.map((method) => `${mock.declare(pointerTo(this.typeOf(method)), method.name)};`),
      "int call_count;",
      `const ${lastCallType} *last_call;`,
    );
    return lines(
      mock.heading,
      `${lastCallType} ${lastCallMembers};`,
      `extern struct ${state} ${stateMembers} ${state};`,
    );
  }

  private source(methods: Method[]): string {
    const { mock, state } = this;
    const definitions = methods.map((method) =>
      lines(
        `static ${mock.declare(this.typeOf(method), mock.id(method.name))}`,
        block(
          "const int locked = objmock_lock();",
          method.body,
          "objmock_unlock(locked);",
          `return &${state};`,
        ),
      ),
    );
    const pointers = methods.map(({ name }) => `.${name} = ${mock.id(name)},`);
    return paragraphs(
      lines(mock.heading, `static ${mock.id("type")} *${this.implementation};`, `static int ${this.errno};`),
      this.dispatcher(),
      definitions,
      `struct ${state} ${state} = ${block(pointers)};`,
    );
  }

  private methods(): Method[] {
    const { mock, state, implementation, errno } = this;
    const { result } = mock.signature;
    const disable = [`${implementation} = objmock_real(${mock.name});`, `${errno} = 0;`];
    return [
      {
        name: "mock_return",
        parameters: result ? [{ name: "value", type: result.passed }] : [],
        body: [result && `OBJMOCK_COPY(${plainResult(mock)}, value);`, `${implementation} = 0;`],
      },
      {
        name: "mock_implementation",
        parameters: [{ name: "implementation", type: pointerTo(basic(mock.id("type"))) }],
        body: [`${implementation} = implementation;`],
      },
      {
        name: "mock_errno",
        parameters: [{ name: "value", type: basic("int") }],
        body: [`${errno} = value;`],
      },
      {
        name: "disable_mock",
        parameters: [],
        body: disable,
      },
      {
        name: "reset",
        parameters: [],
        body: [installDispatcher(mock), `${state}.call_count = 0;`, `${state}.last_call = 0;`, ...disable],
      },
    ];
  }

  private typeOf({ parameters }: Method): FunctionType {
    return functionType(pointerTo(basic(`const struct ${this.state}`)), parameters);
  }

  /** Calls are recorded after they return, with their result and errno. */
  private dispatcher(): string {
    const { mock, state } = this;
    const { result, type } = mock.signature;
    const rest = type.variadic ? ["OBJMOCK_REST(all)"] : [];
    const call = `implementation(${[...mock.argumentNames, ...rest].join(", ")})`;
    const takeRest = lines(
      "struct objmock_rest all;",
      "__builtin_va_list rest;",
      `__builtin_va_start(rest, ${mock.parameterNames.at(-1)});`,
      "objmock_take_rest(&all, &rest);",
      "__builtin_va_end(rest);",
    );
    return defineDispatcher(
      mock,
      `static ${this.lastCallType} last;`,
      type.variadic && takeRest,
      "int locked = objmock_lock();",
      `${mock.id("type")} *const implementation = ${this.implementation};`,
      result && `${mock.id("result")} given = ${plainResult(mock)};`,
      "objmock_unlock(locked);",
      "",
      result
        ? `${mock.id("result")} result = implementation ? ${mock.plainResultOf(call)} : given;`
        : ifStatement("implementation", `${call};`),
      "",
      "locked = objmock_lock();",
      ifStatement(`${this.errno} != 0`, `errno = ${this.errno};`),
      "last.errsv = errno;",
      this.memberNames.map((name, index) => `OBJMOCK_COPY(last.${name}, arg${index});`),
      result && "OBJMOCK_COPY(last.return_value, result);",
      `${state}.last_call = &last;`,
      `objmock_count(&${state}.call_count, 1);`,
      "objmock_unlock(locked);",
      result && "return result;",
    );
  }
}
