// What a test can call for one mocked function. Each part is a macro, which adds the line, and a function behind it.
import { declare } from "../../../header/print.js";
import { basic, type CType, functionType, isVoid, type Parameter, pointerTo } from "../../../header/types.js";
import { block, lines } from "../../../mock/emit/c-text.js";
import type { MockConfig } from "./config.js";
import type { Argument, MockedFunction } from "./function.js";

export interface ApiPart {
  /** For the header. */
  declarations: string;
  definition: string;
}

const RESULT = "cmock_retval";
const LINE = { name: "cmock_line", type: basic("UNITY_LINE_TYPE") };

export function isOutput({ pointee }: Argument): boolean {
  return pointee !== undefined && !pointee.qualifiers.includes("const");
}

export class Api {
  private readonly name: string;
  private readonly queue: string;
  private readonly andReturn: string;
  /** The result as a last parameter, if there is one. */
  private readonly results: Parameter[];

  constructor(
    private readonly mocked: MockedFunction,
    private readonly config: MockConfig,
  ) {
    this.name = mocked.name;
    this.queue = `&cmock.of_${mocked.name}.queue`;
    this.andReturn = mocked.result ? "AndReturn" : "";
    this.results = mocked.result ? [{ name: RESULT, type: mocked.result }] : [];
  }

  parts(): ApiPart[] {
    const { parameters } = this.mocked;
    const has = (plugin: MockConfig["plugins"][number]): boolean => this.config.plugins.includes(plugin);
    return [
      this.expect(),
      ...(has("expect_any_args") && parameters.length > 0 ? [this.expectAny()] : []),
      ...(has("array") && parameters.some(({ pointee }) => pointee) ? [this.expectWithArray()] : []),
      ...(has("cexception") ? [this.expectAndThrow()] : []),
      ...(has("ignore") || has("ignore_stateless")
        ? [this.ignore(has("ignore_stateless")), this.stopIgnoring()]
        : []),
      ...(has("ignore_arg") ? parameters.map((argument) => this.ignoreArgument(argument)) : []),
      ...(has("return_thru_ptr")
        ? parameters.filter(isOutput).map((output) => this.returnThrough(output))
        : []),
      ...(has("callback") ? this.callbacks() : []),
    ];
  }

  private expect(): ApiPart {
    const parameters = [...this.mocked.parameters, ...this.results];
    const part = this.withMacro(`Expect${this.andReturn}`, parameters, [
      ...this.queueing(this.plainCount),
      ...this.keepingResult(),
    ]);
    const names = this.mocked.parameters.map(({ name }) => name);
    const wrongForm = this.mocked.result
      ? this.macro("Expect", names, `TEST_FAIL_MESSAGE("${this.name} requires _ExpectAndReturn")`)
      : this.macro(
          "ExpectAndReturn",
          [...names, RESULT],
          `TEST_FAIL_MESSAGE("${this.name} requires _Expect (not AndReturn)")`,
        );
    return { ...part, declarations: lines(part.declarations, wrongForm) };
  }

  private expectAny(): ApiPart {
    return this.withMacro(`ExpectAnyArgs${this.andReturn}`, this.results, [
      this.newCall("cmock_expect"),
      ...this.mocked.parameters.map(({ name }) => `cmock_call->ignores_${name} = 1;`),
      ...this.keepingResult(),
    ]);
  }

  /** The function takes a count for each pointer. The macros leave out some, by the version of CMock. */
  private expectWithArray(): ApiPart {
    const { parameters } = this.mocked;
    const countName = ({ name }: Argument): string => `${name}_Depth`;
    const counted = parameters.flatMap((argument) =>
      argument.pointee ? [argument, { name: countName(argument), type: basic("int") }] : argument,
    );
    const role = `ExpectWithArray${this.andReturn}`;
    const part = this.function(
      `CMock${role}`,
      [LINE, ...counted, ...this.results],
      [...this.queueing(countName), ...this.keepingResult()],
    );
    const macro = (name: string, fixedCount: (argument: Argument) => string | undefined): string => {
      const words = (isPassed: boolean): string[] => [
        ...parameters.flatMap((argument) => {
          const fixed = fixedCount(argument);
          const count = fixed === undefined ? [countName(argument)] : isPassed ? [`(int)(${fixed})`] : [];
          return [argument.name, ...(argument.pointee ? count : [])];
        }),
        ...this.results.map(() => RESULT),
      ];
      return this.macro(name, words(false), `${this.name}_CMock${role}(__LINE__, ${words(true).join(", ")})`);
    };
    const macros = lines(
      "#if CMOCK_IS_2_7",
      macro(role, ({ sizeIn27 }) => sizeIn27),
      macro(`ExpectWithArrayExtended${this.andReturn}`, () => undefined),
      "#else",
      macro(role, ({ isString }) => (isString ? "0" : undefined)),
      "#endif",
    );
    return { ...part, declarations: lines(macros, part.declarations) };
  }

  private expectAndThrow(): ApiPart {
    const thrown = { name: "cmock_to_throw", type: basic("CEXCEPTION_T") };
    return this.withMacro(
      "ExpectAndThrow",
      [...this.mocked.parameters, thrown],
      [
        ...this.queueing(this.plainCount),
        "cmock_call->throws = 1;",
        "cmock_call->exception = cmock_to_throw;",
      ],
    );
  }

  private ignore(isStateless: boolean): ApiPart {
    const state = `cmock.of_${this.name}`;
    const start = [`${state}.queue.is_ignoring = ${state}.queue.is_in_use = 1;`];
    const emptying = isStateless ? [`${state}.queue.oldest = CMOCK_GUTS_NONE;`] : [];
    if (this.mocked.result && !isStateless)
      return this.withMacro("IgnoreAndReturn", this.results, [
        this.newCall("cmock_append"),
        ...this.keepingResult(),
        ...start,
      ]);
    const keeping = this.results.map(() => `CMOCK_STORE(${state}.last_result, ${RESULT});`);
    const role = `Ignore${this.andReturn}`;
    const part = this.function(`CMock${role}`, this.results, [...emptying, ...keeping, ...start]);
    const names = this.results.map(() => RESULT);
    return {
      ...part,
      declarations: lines(
        this.macro(role, names, `${this.name}_CMock${role}(${names.join()})`),
        part.declarations,
      ),
    };
  }

  private stopIgnoring(): ApiPart {
    const flag = `cmock.of_${this.name}.queue.is_ignoring`;
    const dropping = this.results.map(() => `if (${flag})\n    cmock_take(${this.queue});`);
    const part = this.function("CMockStopIgnore", [], [...dropping, `${flag} = 0;`]);
    return {
      ...part,
      declarations: lines(this.macro("StopIgnore", [], `${this.name}_CMockStopIgnore()`), part.declarations),
    };
  }

  private ignoreArgument({ name }: Argument): ApiPart {
    return this.withMacro(
      `IgnoreArg_${name}`,
      [],
      [this.newestCall("IgnoreArg"), `cmock_call->ignores_${name} = 1;`],
    );
  }

  private returnThrough({ name, pointee }: Argument): ApiPart {
    const data = { name, type: pointerTo(basic("const volatile void")) };
    const behind = `CMockReturnMemThruPtr_${name}`;
    const part = this.function(
      behind,
      [LINE, data, { name: "cmock_size", type: basic("size_t") }],
      [
        this.newestCall("ReturnThruPtr"),
        `cmock_call->output_${name}.data = ${name};`,
        `cmock_call->output_${name}.bytes = cmock_size;`,
      ],
    );
    const passing = (bytes: string): string => `${this.name}_${behind}(__LINE__, cmock_data, ${bytes})`;
    const one = isVoid(pointee!) ? "sizeof *(cmock_data)" : `sizeof(${declare(pointee!)})`;
    const macros = [
      this.macro(`ReturnThruPtr_${name}`, ["cmock_data"], passing(one)),
      this.macro(
        `ReturnArrayThruPtr_${name}`,
        ["cmock_data", "cmock_count"],
        passing("(size_t)(cmock_count) * sizeof *(cmock_data)"),
      ),
      this.macro(`ReturnMemThruPtr_${name}`, ["cmock_data", "cmock_size"], passing("(size_t)(cmock_size)")),
    ];
    return { ...part, declarations: lines(macros, part.declarations) };
  }

  private callbacks(): ApiPart[] {
    const { name, mocked, config } = this;
    const typeName = `CMOCK_${name}_CALLBACK`;
    const counter = config.countsCallbacks ? [{ name: "cmock_num_calls", type: basic("int") }] : [];
    const type = pointerTo(functionType(mocked.type.result, [...mocked.type.parameters, ...counter]));
    const installing = (role: string, checksFirst: number): ApiPart =>
      this.function(
        role,
        [{ name: "cmock_callback", type: basic(typeName) }],
        [`cmock_use_callback(${this.queue}, ${checksFirst});`, `cmock.of_${name}.callback = cmock_callback;`],
      );
    const alias = `#define ${name}_StubWithCallback ${name}_${config.checksBeforeCallback ? "AddCallback" : "Stub"}`;
    return [
      { declarations: lines(`typedef ${declare(type, typeName)};`, alias), definition: "" },
      installing("AddCallback", 1),
      installing("Stub", 0),
      this.function("CallCount", [], [`return cmock.of_${name}.queue.callback_calls;`], basic("int")),
    ];
  }

  private readonly plainCount = ({ isString, size = "1", sizeIn27 = "1" }: Argument): string => {
    if (isString) return "0";
    return size === sizeIn27 ? `(int)${size}` : `CMOCK_IS_2_7 ? (int)${sizeIn27} : (int)${size}`;
  };

  private queueing(countOf: (argument: Argument) => string): string[] {
    const { parameters } = this.mocked;
    const counted = this.config.plugins.includes("array") ? parameters.filter(({ pointee }) => pointee) : [];
    return [
      this.newCall("cmock_expect"),
      ...parameters.map(({ name }) => `CMOCK_STORE(cmock_call->expected_${name}, ${name});`),
      ...counted.map((argument) => `cmock_call->count_${argument.name} = ${countOf(argument)};`),
      ...(parameters.length + this.results.length === 0 ? ["(void)cmock_call;"] : []),
    ];
  }

  private keepingResult(): string[] {
    return this.results.map(() => `CMOCK_STORE(cmock_call->result, ${RESULT});`);
  }

  private newCall(maker: string): string {
    return `${callDeclaration(this.name)}${maker}(${this.queue}, sizeof *cmock_call, cmock_line);`;
  }

  private newestCall(role: string): string {
    return `${callDeclaration(this.name)}cmock_newest(${this.queue}, cmock_line, "${role} called before Expect.");`;
  }

  private withMacro(role: string, parameters: Parameter[], body: string[]): ApiPart {
    const names = parameters.map(({ name }) => name!);
    const part = this.function(`CMock${role}`, [LINE, ...parameters], body);
    const macro = this.macro(role, names, `${this.name}_CMock${role}(${["__LINE__", ...names].join(", ")})`);
    return { ...part, declarations: lines(macro, part.declarations) };
  }

  private macro(role: string, parameters: string[], body: string): string {
    return `#define ${this.name}_${role}(${parameters.join(", ")}) ${body}`;
  }

  private function(
    role: string,
    parameters: Parameter[],
    body: string[],
    result: CType = basic("void"),
  ): ApiPart {
    const head = declare(functionType(result, parameters), `${this.name}_${role}`);
    return { declarations: `${head};`, definition: lines(head, block(body)) };
  }
}

/** It is followed by the call that gives the value. */
export function callDeclaration(name: string): string {
  return `struct cmock_call_of_${name} *cmock_call = (struct cmock_call_of_${name} *)`;
}
