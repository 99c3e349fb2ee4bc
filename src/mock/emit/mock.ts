// The C code of one mock.
import { mockNameOf, realNameOf } from "../../analysis/program/names.js";
import { basic, type FunctionType } from "../../header/types.js";
import type { Prelude } from "../prelude/prelude.js";
import { extraArgumentsOf } from "../select/library-calls.js";
import type { FileStyle, Mock } from "../select/model.js";
import { block, ifStatement, lines, paragraphs, stringLiteral } from "./c-text.js";
import type { Layer } from "./layer.js";
import type { Libraries } from "./libraries.js";
import { Spelling } from "./spelling.js";

export interface SourceOptions {
  /** Define each function itself, and not `__wrap_F`. */
  replace: boolean;
  libraries: Libraries;
  layer: Layer;
  files: FileStyle;
}

export class MockWriter {
  readonly isOpenEnded: boolean;
  private readonly mock: Spelling;
  private readonly quotedName: string;
  /** Its declaration, with @ for the name. */
  private readonly entryHead: string;

  constructor(
    private readonly model: Mock,
    private readonly prelude: Prelude,
    private readonly options: SourceOptions,
  ) {
    this.mock = new Spelling(model, prelude);
    this.quotedName = stringLiteral(this.mock.name);
    this.entryHead = this.mock.declare(this.mock.definitionType, "@");
    this.isOpenEnded = this.mock.signature.isOpenEnded;
  }

  /** Mocks that have the same one can share all their code but a call. */
  get shape(): string | undefined {
    const { mock, model } = this;
    const isPlain = !this.isOpenEnded && !model.declaration.neverReturns && !this.prelude.style.isWatched;
    return isPlain && mock.plainCopies.length === 0 && !mock.signature.result?.atomic
      ? this.entryHead
      : undefined;
  }

  /** `first` is the first of several mocks of its shape, and has the code for all. */
  write(first?: MockWriter): string {
    const { mock, model } = this;
    const { linkName } = model.declaration;
    const entry = this.entryName(linkName);
    const named = (name: string): string => this.entryHead.replace("@", () => name);
    const data = lines(
      mock.heading,
      `${named(entry)}${this.labelFor(linkName)};`,
      `OBJMOCK_MOCK(${mock.name}, ${entry}, ${mock.parts});`,
      this.realFunction(),
    );
    const code = this.isOpenEnded
      ? this.forwardingMock()
      : lines(
          first === this && this.sharedCode(),
          named(entry),
          first ? first.callOfShared(mock) : this.body(),
        );
    return `${data}\n${code}${model.fortified ? `\n\n${this.fortifiedEntry(model.fortified)}` : ""}`;
  }

  private sharedCode(): string {
    const { mock } = this;
    const type = mock.definitionType;
    const ours = [
      { name: "mock", type: basic("const struct objmock_mock *") },
      ...(this.prelude.style.isTraced ? [{ name: "caller", type: basic("void *") }] : []),
    ];
    return lines(
      "/* It serves all mocks of this type. */",
      `static ${mock.declare({ ...type, parameters: [...ours, ...type.parameters] }, mock.id("kind"))}`,
      this.body("mock", "caller"),
    );
  }

  private callOfShared(user: Spelling): string {
    const given = [
      `&${user.id("mock")}`,
      ...(this.prelude.style.isTraced ? ["OBJMOCK_CALLER"] : []),
      ...user.argumentNames,
    ];
    return block(`${user.signature.result ? "return " : ""}${this.mock.id("kind")}(${given.join(", ")});`);
  }

  /** Defines the symbol by which calls of `linkName` arrive. */
  private entry(linkName: string, type: FunctionType, body: string): string {
    const head = this.mock.declare(type, this.entryName(linkName));
    return lines(`${head}${this.labelFor(linkName)};`, head, body);
  }

  private labelFor(linkName: string): string {
    const symbol = this.symbolFor(linkName);
    return this.entryName(linkName) === symbol ? "" : ` __asm__(${stringLiteral(symbol)})`;
  }

  private symbolFor(linkName: string): string {
    return this.options.replace ? linkName : mockNameOf(linkName);
  }

  /** The function's own name would clash with the header's macros and attributes. */
  private entryName(linkName: string): string {
    return `${this.options.replace ? "objmock_in_place_of_" : "__wrap_"}${linkName.replace(/[^\w\u0080-\uffff]/g, "_")}`;
  }

  private body(description = `&${this.mock.id("mock")}`, caller = "OBJMOCK_CALLER"): string {
    const { mock } = this;
    const { isTraced, isWatched } = this.prelude.style;
    const stores = mock.signature.parameters.map(({ needsByteCopy }, index) =>
      needsByteCopy
        ? `OBJMOCK_COPY(call.args.arg${index}, arg${index});`
        : `call.args.arg${index} = arg${index};`,
    );
    const beginning = ["&turn", description, "&call", ...(isTraced ? [caller, this.shown()] : [])];
    return block(
      mock.plainCopies,
      this.options.layer.needsStartUp && "objmock_start();",
      isWatched && `objmock_before_mock(${mayDoMore(mock)});`,
      "struct objmock_turn turn;",
      `struct ${mock.id("call")} call;`,
      "OBJMOCK_CLEAR(call);",
      stores,
      `${mock.id("type")} *const func = (${mock.id("type")} *)objmock_begin(${beginning.join(", ")});`,
      this.answer(),
    );
  }

  private shown(): string {
    const values = this.mock.argumentNames.map((name) => `OBJMOCK_ARGUMENT(call.args.${name})`);
    return values.length > 0 ? `OBJMOCK_SHOWING(${values.length}, ${values.join(", ")})` : "0, 0";
  }

  private answer(): (string | false | undefined)[] {
    const { mock, quotedName } = this;
    const { result } = mock.signature;
    const { neverReturns } = this.model.declaration;
    const stop = `objmock_never_return(${quotedName});`;
    // The entry of an open-ended mock calls `func` itself, once the call is recorded here.
    if (this.isOpenEnded)
      return [
        neverReturns ? ifStatement("!func", stop) : ifStatement("func", "objmock_end(&turn, 0);"),
        result && "return call.retval;",
      ];

    const callOfFunc = `func(${mock.argumentNames.join(", ")})`;
    if (neverReturns) return [ifStatement("func", `${callOfFunc};`), stop];
    if (!result) return [ifStatement("func", `${callOfFunc};`, "objmock_end(&turn, 0);")];
    return [
      ifStatement("!func", "return call.retval;"),
      `${mock.id("result")} result = ${mock.plainResultOf(callOfFunc)};`,
      "objmock_end(&turn, &result);",
      "return result;",
    ];
  }

  private forwardingMock(): string {
    const { mock, model } = this;
    const { neverReturns, linkName } = model.declaration;
    const sizes = mock.signature.parameters.map(
      ({ stored, atomic }) => `OBJMOCK_ARGUMENT_BYTES(${mock.declare(atomic ?? stored)})`,
    );
    const fields = [
      `&objmock.${mock.name}.func,`,
      `(objmock_any_function *)${mock.id("record")},`,
      `OBJMOCK_FIXED_BYTES(${sizes.join(" + ") || "0"}),`,
      neverReturns ? `${mock.id("stop")},` : "0,",
    ];
    return paragraphs(
      lines(`static ${mock.declare(mock.definitionType, mock.id("record"))}`, this.body()),
      neverReturns &&
        lines(`static void ${mock.id("stop")}(void)`, block(`objmock_never_return(${this.quotedName});`)),
      lines(
        `OBJMOCK_FORWARDING(${mock.id("forwarding")}) = ${block(fields)};`,
        `OBJMOCK_FORWARDING_ENTRY(${stringLiteral(this.symbolFor(linkName))}, ${mock.id("forwarding")})`,
      ),
    );
  }

  private fortifiedEntry(linkName: string): string {
    const { mock } = this;
    const type = mock.definitionType;
    const extras = extraArgumentsOf(mock.name, type.parameters.length);
    for (const position of extras)
      type.parameters.splice(position, 0, { name: `check${position}`, type: basic("__SIZE_TYPE__") });
    const call = `${this.entryName(this.model.declaration.linkName)}(${mock.parameterNames.join(", ")});`;
    const body = block(
      extras.map((position) => `(void)check${position};`),
      mock.signature.result ? `return ${call}` : call,
    );
    return lines("/* What _FORTIFY_SOURCE calls in its place. */", this.entry(linkName, type, body));
  }

  private realFunction(): string {
    const { mock, options } = this;
    const { linkName, isStatic } = this.model.declaration;
    const ifLinked = (role: string, symbol: string): string =>
      `static void ${mock.id(role)}(void) OBJMOCK_IF_LINKED(${stringLiteral(symbol)});`;
    const [hasOriginal, hasLinked] = [!options.replace, !options.replace && !isStatic];
    const fields = [
      `&${mock.id("mock")}`,
      hasOriginal ? mock.id("original") : "0",
      hasLinked ? mock.id("linked") : "0",
    ];
    return lines(
      hasOriginal && ifLinked("original", realNameOf(linkName)),
      hasLinked &&
        (options.libraries.provided.has(linkName)
          ? `extern void ${mock.id("linked")}(void) __asm__(${stringLiteral(linkName)});`
          : ifLinked("linked", linkName)),
      `const struct objmock_real ${mock.id("real")} = {${fields.join(", ")}};`,
    );
  }
}

/** C that says whether the mock's next call may do more than give the same result again. */
export function mayDoMore(mock: Spelling): string {
  const control = `objmock.${mock.name}`;
  // The unit's own functions are watched like the rest of it.
  const isNotOwn = mock.prototype.declaration.isDefined
    ? ` && ${control}.func != objmock_real(${mock.name})`
    : "";
  const conditions = [
    `(${control}.func${isNotOwn})`,
    `${control}.objmock_calls_left`,
    ...(mock.signature.result ? [`${control}.queue.taken != ${control}.queue.added`] : []),
  ];
  return conditions.join("\n    || ");
}
