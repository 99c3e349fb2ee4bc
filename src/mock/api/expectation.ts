// Connects a mock to the expectation core in runtime/mock/expect.c: its table of parameters, and its dispatcher.
import { basic, type CType, type FunctionType, underlying } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines, paragraphs, stringLiteral } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import type { Layer } from "./layer.js";
import { isString, kindOf, memberComparer, structMembers } from "./values.js";

/** What reaching the real function does: call it, call F_mock_va_arg_real if there is one, or fail. */
export type RealPolicy = "call" | "through-va-list" | "fail";

export const VA_LIST = basic("__builtin_va_list");

export function expectationCore(): Layer {
  return {
    header: [packageText("runtime/mock/expect.h")],
    source: ["expect-state.h", "message.c", "expect.c", "pass-on.c"].map((file) =>
      packageText(`runtime/mock/${file}`),
    ),
    atReset: ["objmock_forget_expectations();"],
    atVerify: ["objmock_verify_expectations();"],
  };
}

export class Expecting {
  /** The address of its `struct objmock_function`. */
  readonly state: string;
  /** The statement that routes its calls to the core. */
  readonly install: string;
  readonly isVariadic: boolean;

  constructor(
    readonly mock: Spelling,
    readonly parameterNames: string[],
  ) {
    this.state = `&${mock.id("expectations")}`;
    this.install = `objmock.${mock.name}.func = ${mock.id("dispatcher")};`;
    this.isVariadic = mock.signature.type.variadic;
  }

  /** A variadic function's callbacks get a va_list in place of the dots. */
  callbackType(result: CType): FunctionType {
    const { parameters, conventions } = this.mock.signature.type;
    const rest = this.isVariadic ? [{ name: undefined, type: VA_LIST }] : [];
    return {
      ...this.mock.signature.type,
      result,
      conventions,
      parameters: [...parameters, ...rest],
      variadic: false,
      hasPrototype: true,
    };
  }

  /** Declares `arguments`, from the C names of the values, or 0 for those that it does not have. */
  argumentsFrom(values: (string | undefined)[]): string {
    if (values.length === 0) return "char arguments = 0;";
    const given = values.flatMap((value, index) => (value ? [`.arg${index} = ${value}`] : []));
    return given.length > 0
      ? `struct ${this.mock.id("args")} arguments = {${given.join(", ")}};`
      : `static struct ${this.mock.id("args")} arguments;`;
  }

  source(defaultMode: "OBJMOCK_CALL_REAL" | "OBJMOCK_FORBID", real: RealPolicy): string {
    const { mock } = this;
    const { parameters, result } = mock.signature;
    const rows = parameters.map((_, index) => this.parameterRow(index));
    const fields = [
      `.name = ${stringLiteral(mock.name)},`,
      rows.length > 0 && `.parameters = ${mock.id("parameters")},`,
      `.parameter_count = ${rows.length},`,
      rows.length > 0 && `.arguments_size = sizeof(struct ${mock.id("args")}),`,
      result && `.result_size = sizeof(${mock.id("result")}),`,
      `.default_mode = ${defaultMode},`,
    ];
    return paragraphs(
      mock.heading,
      rows.map(({ comparer }) => comparer),
      rows.length > 0 &&
        `static const struct objmock_parameter ${mock.id("parameters")}[] = ${block(rows.map(({ row }) => row))};`,
      `static struct objmock_function ${mock.id("expectations")} = ${block(fields)};`,
      this.dispatcher(real),
    );
  }

  private parameterRow(index: number): { row: string; comparer: string | undefined } {
    const { mock } = this;
    const written = mock.prototype.type.parameters[index]!.type;
    const { stored } = mock.signature.parameters[index]!;
    const kind = kindOf(written);
    const passing = isString(written)
      ? "STRING"
      : kind === "record" || kind === "opaque"
        ? "BYTES"
        : kind.toUpperCase();

    // A typedef of a pointer hides its struct, as in Nala.
    const member = `((struct ${mock.id("args")} *)0)->arg${index}`;
    const pointee =
      written.kind !== "typedef" && stored.kind === "pointer" && underlying(stored.target).kind === "tagged"
        ? stored.target
        : undefined;
    const members = structMembers(pointee ?? written);
    const struct = pointee ? `*${member}` : member;
    const name = `${mock.id(`members_${index}`)}`;
    const comparison = members ? `${name}, sizeof ${struct}` : "0, 0";
    const place = `__builtin_offsetof(struct ${mock.id("args")}, arg${index}), sizeof ${member}`;
    return {
      row: `{${stringLiteral(this.parameterNames[index]!)}, ${place}, OBJMOCK_AS_${passing}, ${comparison}},`,
      comparer: members && memberComparer(name, struct, members),
    };
  }

  private dispatcher(real: RealPolicy): string {
    const { mock, isVariadic } = this;
    const { result, type } = mock.signature;
    const names = mock.argumentNames;
    const withRest = [...names, ...(isVariadic ? ["rest"] : [])].join(", ");
    const give = (call: string): string => (result ? `return ${call};` : `{ ${call}; return; }`);
    const cast = (returned: CType): string =>
      `(${mock.declare({ kind: "pointer", target: this.callbackType(returned), qualifiers: [] })})`;
    const userReal = `${mock.name}_mock_va_arg_real`;

    const callReal = {
      call: isVariadic
        ? block(
            "struct objmock_rest all;",
            "objmock_take_rest(&all, &rest);",
            give(`objmock_real(${mock.name})(${names.join(", ")}, OBJMOCK_REST(all))`),
          )
        : give(`objmock_real(${mock.name})(${withRest})`),
      "through-va-list": give(`${userReal}(${withRest})`),
      fail: `objmock_fail("Mocked @() has no real implementation to call.", ${stringLiteral(mock.name)});`,
    };
    const hasUserReal = real === "through-va-list";
    return lines(
      hasUserReal &&
        `extern ${mock.declare(this.callbackType(type.result), userReal)} __attribute__((__weak__));`,
      `static ${mock.declare(mock.definitionType, mock.id("dispatcher"))}`,
      block(
        this.argumentsFrom(names),
        "const struct objmock_expectation *met;",
        isVariadic &&
          [
            "__builtin_va_list rest, unread;",
            `__builtin_va_start(rest, ${names.at(-1)});`,
            "__builtin_va_copy(unread, rest);",
          ].join("\n"),
        `met = objmock_meet(${this.state}, &arguments, ${isVariadic ? "&unread" : "0"});`,
        hasUserReal &&
          `if (met->mode == OBJMOCK_CALL_REAL && ${userReal})\n    ${callReal["through-va-list"]}`,
        `if (met->mode == OBJMOCK_CALL_REAL${real === "fail" ? " && objmock_expectations.suspended == 0" : ""})\n    ${callReal[hasUserReal ? "call" : real]}`,
        real === "fail" && `if (met->mode == OBJMOCK_CALL_REAL)\n    ${callReal.call}`,
        `if (met->mode == OBJMOCK_CALL_IMPLEMENTATION)\n    ${give(`(${cast(type.result)}met->implementation)(${withRest})`)}`,
        `if (met->callback)\n    (${cast(basic("void"))}met->callback)(${withRest});`,
        result && `return met->result ? *(${mock.id("result")} *)met->result : objmock.${mock.name}.retval;`,
      ),
    );
  }
}
