// Connects a mock to the expectation core in runtime/expect/expect.c: its table of parameters, and its dispatcher.
import { basic, type CType, type FunctionType, pointerTo, underlying } from "../../header/types.js";
import { packageText } from "../../support/package-files.js";
import { block, ifStatement, lines, paragraphs, stringLiteral } from "../emit/c-text.js";
import type { Layer } from "../emit/layer.js";
import type { Spelling } from "../emit/spelling.js";
import { defineDispatcher, installDispatcher, locked, plainResult } from "./dispatcher.js";
import { memberComparer, type Struct, structMembers } from "./structs.js";
import { isString, kindOf, type ValueKind } from "./values.js";

/** What reaching the real function does: call it, call F_mock_va_arg_real if there is one, or fail. */
export type RealPolicy = "call" | "through-va-list" | "fail";

/** Each uses those before it. */
const CORE_FILES = [
  "compare/bytes.h",
  "expect/state.h",
  "expect/types.h",
  "expect/pool.c",
  "expect/message.c",
  "expect/complaints.c",
  "expect/arguments.c",
  "expect/queue.c",
  "expect/expect.c",
  "mock/pass-on.c",
];

const PASSING: Record<ValueKind, string> = {
  signed: "OBJMOCK_AS_SIGNED",
  unsigned: "OBJMOCK_AS_UNSIGNED",
  real: "OBJMOCK_AS_REAL",
  pointer: "OBJMOCK_AS_POINTER",
  record: "OBJMOCK_AS_BYTES",
  bytes: "OBJMOCK_AS_BYTES",
  opaque: "OBJMOCK_AS_BYTES",
};

const WANTS_REAL = "met->mode == OBJMOCK_CALL_REAL";

export function expectationCore(): Layer {
  return {
    header: [packageText("runtime/expect/expect.h")],
    source: CORE_FILES.map((file) => packageText(`runtime/${file}`)),
    atReset: ["objmock_forget_expectations();"],
    atVerify: ["objmock_verify_expectations();"],
  };
}

function pointsAtPointer(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind === "pointer";
}

/** A mock that has expectations. */
export class Expecting {
  /** The address of its `struct objmock_function`. */
  readonly state: string;
  /** The statement that routes its calls to the core. */
  readonly install: string;
  readonly isVariadic: boolean;
  private readonly argumentsType: string;

  constructor(
    readonly mock: Spelling,
    readonly parameterNames: string[],
  ) {
    this.state = `&${mock.id("expectations")}`;
    this.install = locked(installDispatcher(mock));
    this.isVariadic = mock.signature.type.variadic;
    this.argumentsType = `struct ${mock.id("args")}`;
  }

  /** `defaultMode` is what a call does while the function has no expectation. */
  source(defaultMode: "OBJMOCK_CALL_REAL" | "OBJMOCK_FORBID", real: RealPolicy): string {
    const { mock } = this;
    const { parameters, result } = mock.signature;
    const hasParameters = parameters.length > 0;
    const description = block(
      `.name = ${stringLiteral(mock.name)},`,
      hasParameters && `.parameters = ${mock.id("parameters")},`,
      `.parameter_count = ${parameters.length},`,
      hasParameters && `.arguments_size = sizeof(${this.argumentsType}),`,
      result && `.result_size = sizeof(${mock.id("result")}),`,
      `.default_mode = ${defaultMode},`,
    );
    return paragraphs(
      mock.heading,
      hasParameters && this.parameterTable(),
      `static struct objmock_function ${mock.id("expectations")} = ${description};`,
      real === "through-va-list" && this.declareUserReal(),
      this.dispatcher(real),
    );
  }

  /** A variadic function's callbacks get a va_list in place of the dots. */
  callbackType(result: CType): FunctionType {
    const { type } = this.mock.signature;
    const rest = this.isVariadic ? [{ name: undefined, type: basic("__builtin_va_list") }] : [];
    return {
      ...type,
      result,
      parameters: [...type.parameters, ...rest],
      variadic: false,
      hasPrototype: true,
    };
  }

  /** Declares `arguments`, from the C names of the values. Those that it does not get are zero. */
  argumentsFrom(values: (string | undefined)[]): string {
    if (values.length === 0) return "char arguments = 0;";
    const given = values.flatMap((value, index) => (value ? [`.arg${index} = ${value}`] : []));
    // C has no empty initializer, but a static needs none.
    if (given.length === 0) return `static ${this.argumentsType} arguments;`;
    return `${this.argumentsType} arguments = {${given.join(", ")}};`;
  }

  private parameterTable(): string {
    const { mock } = this;
    const comparers: string[] = [];
    const rows = mock.prototype.type.parameters.map(({ type }, index) => {
      const struct = this.structOf(index);
      const comparer = mock.id(`members_${index}`);
      if (struct) comparers.push(memberComparer(comparer, struct));
      const row = block(
        `.name = ${stringLiteral(this.parameterNames[index]!)},`,
        `OBJMOCK_PLACE_IN(${this.argumentsType}, arg${index}),`,
        `.passing = ${isString(type) ? "OBJMOCK_AS_STRING" : PASSING[kindOf(type)]},`,
        struct && [`.compare_item = ${comparer},`, `.item_size = sizeof ${struct.typeName},`],
        pointsAtPointer(mock.signature.parameters[index]!.stored) && [
          ".compare_item = objmock_same_stored_pointer,",
          ".item_size = sizeof(void *),",
        ],
      );
      return `${row},`;
    });
    const table = `static const struct objmock_parameter ${mock.id("parameters")}[] = ${block(rows)};`;
    return paragraphs(comparers, table);
  }

  /** The struct that a parameter is or points at. It may have no name, so an expression stands for it. */
  private structOf(index: number): Struct | undefined {
    const written = this.mock.prototype.type.parameters[index]!.type;
    const { stored } = this.mock.signature.parameters[index]!;
    const argument = `((${this.argumentsType} *)0)->arg${index}`;
    // A typedef of a pointer hides its struct.
    const pointsAtStruct =
      written.kind !== "typedef" && stored.kind === "pointer" && underlying(stored.target).kind === "tagged";
    const members = structMembers(pointsAtStruct ? stored.target : written);
    return members && { typeName: pointsAtStruct ? `*${argument}` : argument, members };
  }

  private dispatcher(real: RealPolicy): string {
    const { mock, isVariadic } = this;
    const { result, type } = mock.signature;
    // Checking uses up a va_list, so the core gets a copy.
    const startRest = [
      "__builtin_va_list rest, unread;",
      `__builtin_va_start(rest, ${mock.parameterNames.at(-1)});`,
      "__builtin_va_copy(unread, rest);",
    ];
    const callHook = (member: string, returned: CType): string =>
      this.callWithVaList(`((${mock.declare(pointerTo(this.callbackType(returned)))})met->${member})`);

    return defineDispatcher(
      mock,
      this.argumentsFrom(mock.argumentNames),
      "const struct objmock_expectation *met;",
      isVariadic && lines(startRest),
      `met = objmock_meet(${this.state}, &arguments, ${isVariadic ? "&unread" : "0"});`,
      this.insteadOfReal(real),
      ifStatement(WANTS_REAL, ...this.callReal()),
      ifStatement(
        "met->mode == OBJMOCK_CALL_IMPLEMENTATION",
        ...this.returning(callHook("implementation", type.result)),
      ),
      ifStatement("met->callback", `${callHook("callback", basic("void"))};`),
      result && `return met->result ? *(${mock.id("result")} *)met->result : ${plainResult(mock)};`,
    );
  }

  private insteadOfReal(real: RealPolicy): string | undefined {
    switch (real) {
      case "call":
        return undefined;
      case "through-va-list":
        return ifStatement(
          `${WANTS_REAL} && ${this.userReal}`,
          ...this.returning(this.callWithVaList(this.userReal)),
        );
      case "fail":
        // A test framework that has suspended the mocks must still reach libc.
        return ifStatement(
          `${WANTS_REAL} && !objmock_all_are_suspended()`,
          `objmock_fail("Mocked @() has no real implementation to call.", ${stringLiteral(this.mock.name)});`,
        );
    }
  }

  private callReal(): string[] {
    const real = `objmock_real(${this.mock.name})`;
    const fixed = this.mock.argumentNames.join(", ");
    if (!this.isVariadic) return this.returning(`${real}(${fixed})`);
    return [
      "struct objmock_rest all;",
      "objmock_take_rest(&all, &rest);",
      ...this.returning(`${real}(${fixed}, OBJMOCK_REST(all))`),
    ];
  }

  /** The function that a test may define to stand for a variadic one. */
  private get userReal(): string {
    return `${this.mock.name}_mock_va_arg_real`;
  }

  private declareUserReal(): string {
    const type = this.callbackType(this.mock.signature.type.result);
    return `extern ${this.mock.declare(type, this.userReal)} __attribute__((__weak__));`;
  }

  private callWithVaList(callee: string): string {
    const rest = this.isVariadic ? ["rest"] : [];
    return `${callee}(${[...this.mock.argumentNames, ...rest].join(", ")})`;
  }

  /** C cannot return the result of a void function. */
  private returning(call: string): string[] {
    return this.mock.signature.result
      ? [`return ${this.mock.plainResultOf(call)};`]
      : [`${call};`, "return;"];
  }
}
