// Narmock's MOCK(f) API.
import { basic, type CType, functionType, type Parameter, pointerTo } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines, paragraphs } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import { joinLayers, type Layer } from "./layer.js";

export const STATE_PREFIX = "objmock_narmock_of_";

/** `keepsNames` chooses the functions whose `last_call` has the parameters' own names. */
export function narmockLayer(mocks: Spelling[], keepsNames: (name: string) => boolean): Layer {
  const shared: Layer = {
    header: [
      lines(
        `#define MOCK(function) ((const struct ${STATE_PREFIX}##function *)&${STATE_PREFIX}##function)`,
        "void narmock_reset_all_mocks(void);",
      ),
    ],
    source: [
      packageText("runtime/mock/pass-on.c"),
      lines("void narmock_reset_all_mocks(void)", block("objmock_reset();")),
    ],
    needsStartUp: true,
  };
  return joinLayers(shared, ...mocks.map((mock) => layerFor(mock, keepsNames(mock.name))));
}

function layerFor(mock: Spelling, keepsNames: boolean): Layer {
  const { parameters, result } = mock.signature;
  const state = STATE_PREFIX + mock.name;
  const self = pointerTo(basic(`const struct ${state}`));
  const memberNames = parameters.map(
    (_, index) => (keepsNames && mock.prototype.type.parameters[index]!.name) || `arg${index + 1}`,
  );
  const control = `objmock.${mock.name}`;
  const chosen = mock.id("implementation");

  const methods: [name: string, parameters: Parameter[], body: (string | undefined)[]][] = [
    [
      "mock_return",
      result ? [{ name: "value", type: result.passed }] : [],
      [result && `OBJMOCK_COPY(${control}.retval, value);`, `${chosen} = 0;`],
    ],
    [
      "mock_implementation",
      [{ name: "implementation", type: pointerTo(basic(mock.id("type")) as CType) }],
      [`${chosen} = implementation;`],
    ],
    ["mock_errno", [{ name: "value", type: basic("int") }], [`${mock.id("errno")} = value;`]],
    ["disable_mock", [], [`${chosen} = objmock_real(${mock.name});`, `${mock.id("errno")} = 0;`]],
    [
      "reset",
      [],
      [
        `${control}.func = ${mock.id("dispatcher")};`,
        `${state}.call_count = 0;`,
        `${state}.last_call = 0;`,
        `${mock.id("disable_mock")}();`,
      ],
    ],
  ];
  const lastCall = [
    ...parameters.map(({ stored }, index) => `${mock.declare(stored, memberNames[index])};`),
    result && `${mock.id("result")} return_value;`,
    "int errsv;",
  ];
  const members = methods.map(
    ([name, list]) => `${mock.declare(pointerTo(functionType(self, list)), name)};`,
  );

  return {
    header: [
      lines(
        mock.heading,
        `struct ${mock.id("last_call")} ${block(lastCall)};`,
        `extern struct ${state} ${block(members, "int call_count;", `const struct ${mock.id("last_call")} *last_call;`)} ${state};`,
      ),
    ],
    source: [
      paragraphs(
        lines(mock.heading, `static ${mock.id("type")} *${chosen};`, `static int ${mock.id("errno")};`),
        dispatcher(mock, memberNames),
        methods.map(([name, list, body]) =>
          lines(
            `static ${mock.declare(functionType(self, list), mock.id(name))}`,
            block(body, `return &${state};`),
          ),
        ),
        `struct ${state} ${state} = {${methods.map(([name]) => mock.id(name)).join(", ")}, 0, 0};`,
      ),
    ],
    atReset: [`${mock.id("reset")}();`],
  };
}

/** Calls are recorded after they return, with their result and errno. */
function dispatcher(mock: Spelling, memberNames: string[]): string {
  const { result, type } = mock.signature;
  const state = STATE_PREFIX + mock.name;
  const chosen = mock.id("implementation");
  const names = mock.argumentNames;
  const call = `${chosen}(${[...names, ...(type.variadic ? ["OBJMOCK_REST(all)"] : [])].join(", ")})`;
  const rest = [
    "struct objmock_rest all;",
    "__builtin_va_list rest;",
    `__builtin_va_start(rest, ${names.at(-1)});`,
    "objmock_take_rest(&all, &rest);",
    "__builtin_va_end(rest);",
  ];
  return lines(
    `static ${mock.declare(mock.definitionType, mock.id("dispatcher"))}`,
    block(
      `static struct ${mock.id("last_call")} last;`,
      type.variadic ? rest : [],
      result
        ? `${mock.id("result")} result = ${chosen} ? ${call} : objmock.${mock.name}.retval;`
        : `if (${chosen})\n    ${call};`,
      `if (${mock.id("errno")} != 0)\n    errno = ${mock.id("errno")};`,
      "last.errsv = errno;",
      memberNames.map((name, index) => `OBJMOCK_COPY(last.${name}, arg${index});`),
      result && "OBJMOCK_COPY(last.return_value, result);",
      `${state}.last_call = &last;`,
      `${state}.call_count++;`,
      result && "return result;",
    ),
  );
}
