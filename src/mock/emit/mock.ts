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

  constructor(
    private readonly model: Mock,
    private readonly prelude: Prelude,
    private readonly options: SourceOptions,
  ) {
    this.mock = new Spelling(model, prelude);
    this.quotedName = stringLiteral(this.mock.name);
    this.isOpenEnded = this.mock.signature.isOpenEnded;
  }

  write(): string {
    const { mock, model } = this;
    return paragraphs(
      lines(
        mock.heading,
        `static struct ${mock.id("call")} ${mock.id("calls")}[OBJMOCK_HISTORY];`,
        mock.signature.result && `static ${mock.id("result")} ${mock.id("results")}[OBJMOCK_HISTORY];`,
      ),
      this.prelude.style.isTraced && this.funcOfTest(),
      this.isOpenEnded
        ? this.forwardingMock()
        : this.entry(model.declaration.linkName, mock.definitionType, this.body()),
      model.fortified && this.fortifiedEntry(model.fortified),
      this.realFunction(),
      [model, ...model.aliases].flatMap((prototype) => this.accessors(new Spelling(prototype, this.prelude))),
    );
  }

  forget(): string {
    return `if (objmock.${this.mock.name}.call_count != 0)\n    OBJMOCK_CLEAR(${this.mock.id("calls")});`;
  }

  passthrough(): string {
    return `objmock.${this.mock.name}.func = ${this.mock.id("real")}();`;
  }

  /** In a test that compares F with the unit's pointers, `F` is the mock, and `func = F` must not loop. */
  private funcOfTest(): string {
    const { mock } = this;
    const { linkName } = this.model.declaration;
    const func = `objmock.${mock.name}.func`;
    const entry = this.entryName(linkName);
    return lines(
      this.entryDeclaration(linkName, mock.definitionType),
      `static ${mock.id("type")} *${mock.id("func")}(void)`,
      block(
        ifStatement(`${func} == (${mock.id("type")} *)${entry}`, `${func} = ${mock.id("real")}();`),
        `return ${func};`,
      ),
    );
  }

  /** Defines the symbol by which calls of `linkName` arrive. */
  private entry(linkName: string, type: FunctionType, body: string): string {
    return lines(
      this.entryDeclaration(linkName, type),
      this.mock.declare(type, this.entryName(linkName)),
      body,
    );
  }

  private entryDeclaration(linkName: string, type: FunctionType): string {
    const name = this.entryName(linkName);
    const label =
      name === this.symbolFor(linkName) ? "" : ` __asm__(${stringLiteral(this.symbolFor(linkName))})`;
    return `${this.mock.declare(type, name)}${label};`;
  }

  private symbolFor(linkName: string): string {
    return this.options.replace ? linkName : mockNameOf(linkName);
  }

  /** The function's own name would clash with the header's macros and attributes. */
  private entryName(linkName: string): string {
    return `${this.options.replace ? "objmock_in_place_of_" : "__wrap_"}${linkName.replace(/[^\w\u0080-\uffff]/g, "_")}`;
  }

  /** It records the call under the lock, and lets go of that before any other code runs. */
  private body(): string {
    const { mock } = this;
    const stores = mock.signature.parameters.map(({ needsByteCopy }, index) =>
      needsByteCopy
        ? `OBJMOCK_COPY(call->args.arg${index}, arg${index});`
        : `call->args.arg${index} = arg${index};`,
    );
    return block(
      mock.plainCopies,
      this.options.layer.needsStartUp && "objmock_start();",
      this.prelude.style.isWatched && `objmock_before_mock(${mayDoMore(mock)});`,
      "const int locked = objmock_lock();",
      `struct ${mock.id("control")} *const mock = &objmock.${mock.name};`,
      `struct ${mock.id("call")} *const call = &${mock.id("calls")}[OBJMOCK_SLOT(objmock_count(&mock->call_count, 1))];`,
      `const int order = objmock_note_call(${this.quotedName});`,
      `${mock.id("type")} *const func = ${this.prelude.style.isTraced ? `${mock.id("func")}()` : "mock->func"};`,
      "",
      "OBJMOCK_CLEAR(*call);",
      "call->order = order;",
      stores,
      stores.length > 0 && "OBJMOCK_COPY(mock->args, call->args);",
      this.prelude.style.isTraced && this.trace(),
      `objmock_count_down(&mock->objmock_calls_left, ${this.quotedName});`,
      this.answer(),
    );
  }

  private trace(): string {
    const values = this.mock.argumentNames.map((name) => `OBJMOCK_ARGUMENT(mock->args.${name})`);
    const list = values.length > 0 ? `(const struct objmock_value[]){${values.join(", ")}}` : "0";
    return `objmock_trace(${this.quotedName}, __builtin_return_address(0), ${list}, ${values.length});`;
  }

  private answer(): string {
    const { mock, quotedName, isOpenEnded } = this;
    const { result } = mock.signature;
    const resultType = mock.id("result");
    const callOfFunc = `func(${mock.argumentNames.join(", ")})`;
    const unlock = "objmock_unlock(locked);";
    const setErrno = `objmock_set_errno(${quotedName}, mock->set_errno);`;
    // The entry of an open-ended mock calls `func` itself, once the call is recorded here.
    const runFunc = isOpenEnded ? "(void)func;" : ifStatement("func", `${callOfFunc};`);

    if (this.model.declaration.neverReturns) {
      const stop = `objmock_never_return(${quotedName});`;
      return isOpenEnded
        ? lines(unlock, ifStatement("!func", stop), result && "return mock->retval;")
        : lines(unlock, runFunc, stop);
    }
    if (!result) return lines(unlock, runFunc, setErrno);

    const fromFunc = isOpenEnded
      ? [`${resultType} unused = call->retval;`, unlock, setErrno, "return unused;"]
      : [
          unlock,
          `${resultType} result = ${mock.plainResultOf(callOfFunc)};`,
          "/* Calls that came in the meantime may have used the slot again. */",
          "OBJMOCK_LOCKED(if (call->order == order) OBJMOCK_COPY(call->retval, result));",
          setErrno,
          "return result;",
        ];
    const fromStub = [
      "const int queued = objmock_take_from_queue(&mock->queue);",
      `${resultType} result = queued >= 0 ? ${mock.id("results")}[queued] : mock->retval;`,
      "OBJMOCK_COPY(call->retval, result);",
      unlock,
      setErrno,
      "return result;",
    ];
    return `if (func) ${block(fromFunc)} else ${block(fromStub)}`;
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

  /** `__real_F` comes first, because with -Wl,--wrap=F the name `F` leads back to the mock. */
  private realFunction(): string {
    const { mock, options } = this;
    const { linkName, isStatic } = this.model.declaration;
    const ifLinked = (role: string, symbol: string): string =>
      `static void ${mock.id(role)}(void) OBJMOCK_IF_LINKED(${stringLiteral(symbol)});`;
    const isProvided = options.libraries.provided.has(linkName);
    const linked = isProvided
      ? `extern void ${mock.id("linked")}(void) __asm__(${stringLiteral(linkName)});`
      : ifLinked("linked", linkName);
    const roles = options.replace ? [] : isStatic ? ["original"] : ["original", "linked"];
    const choice = roles.reduceRight(
      (rest, role) => `objmock_either(${mock.id(role)}, ${rest})`,
      mock.id("absent"),
    );
    return paragraphs(
      lines(
        roles.includes("original") && ifLinked("original", realNameOf(linkName)),
        roles.includes("linked") && linked,
      ),
      lines(`static void ${mock.id("absent")}(void)`, block(`objmock_no_real_function(${this.quotedName});`)),
      lines(`static objmock_any_function *${mock.id("find")}(void)`, block(`return ${choice};`)),
    );
  }

  /** `view` is the mock under one of its C names. */
  private accessors(view: Spelling): (string | undefined)[] {
    const { mock, quotedName } = this;
    const control = `objmock.${mock.name}`;
    const asView = view.name === mock.name ? "" : "(const void *)";
    return [
      lines(
        `${view.id("type")} *${view.id("real")}(void)`,
        block(`return (${view.id("type")} *)${mock.id("find")}();`),
      ),
      lines(
        `const struct ${view.id("call")} *${view.id("history")}(int index)`,
        block(
          "unsigned slot;",
          `OBJMOCK_LOCKED(slot = objmock_find_call(${quotedName}, index, ${control}.call_count, OBJMOCK_HISTORY));`,
          `return ${asView}&${mock.id("calls")}[slot];`,
        ),
      ),
      view.signature.result &&
        mock.signature.result &&
        lines(
          `void ${view.id("queue")}(const ${view.id("result")} *results, __SIZE_TYPE__ count)`,
          block(
            "const int locked = objmock_lock();",
            `for (; count > 0; count--, results++) ${block(
              `OBJMOCK_COPY(${mock.id("results")}[objmock_end_of_queue(${quotedName}, &${control}.queue)], *results);`,
              `${control}.queue.added++;`,
            )}`,
            "objmock_unlock(locked);",
          ),
        ),
    ];
  }
}

/** C that says whether the mock's next call may do more than give the same result again. */
export function mayDoMore(mock: Spelling): string {
  const control = `objmock.${mock.name}`;
  // The unit's own functions are watched like the rest of it.
  const isNotOwn = mock.prototype.declaration.isDefined ? ` && ${control}.func != ${mock.id("real")}()` : "";
  const conditions = [
    `(${control}.func${isNotOwn})`,
    `${control}.objmock_calls_left`,
    ...(mock.signature.result ? [`${control}.queue.taken != ${control}.queue.added`] : []),
  ];
  return conditions.join("\n    || ");
}
