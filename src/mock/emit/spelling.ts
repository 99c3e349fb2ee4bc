// The C names and declarations of one mock.
import { declare } from "../../header/print.js";
import type { CType, FunctionType, Parameter } from "../../header/types.js";
import type { Prelude } from "../prelude/prelude.js";
import type { Prototype } from "../select/model.js";
import { type Signature, signatureOf } from "../select/signature.js";
import { comment } from "./c-text.js";

export class Spelling {
  readonly name: string;
  readonly signature: Signature;

  constructor(
    readonly prototype: Prototype,
    private readonly prelude: Prelude,
  ) {
    this.name = prototype.declaration.name;
    this.signature = signatureOf(prototype.type, prelude.style);
  }

  /** The role comes first, so that no two functions' names can make the same identifier. */
  id(role: string): string {
    return `objmock_${role}_of_${this.name}`;
  }

  /** For the macros of runtime/mock: whether it has arguments, and whether it has a result. */
  get parts(): string {
    const word = (isThere: boolean): string => (isThere ? "OBJMOCK_HAS" : "OBJMOCK_LACKS");
    return `${word(this.signature.parameters.length > 0)}, ${word(this.signature.result !== undefined)}`;
  }

  get argumentNames(): string[] {
    return this.signature.parameters.map((_, index) => `arg${index}`);
  }

  /** The prototype as the user wrote it. */
  get heading(): string {
    const { declaration, type } = this.prototype;
    return comment(`${declaration.isStatic ? "static " : ""}${declare(type, this.name)}`);
  }

  /** The arguments, as a function of the mock's API takes them. */
  get plainParameters(): Parameter[] {
    return this.signature.parameters.map(({ passed }, index) => ({ name: `arg${index}`, type: passed }));
  }

  /** The names in `definitionType`. They are the `argumentNames`, unless a parameter is _Atomic. */
  get parameterNames(): string[] {
    return this.signature.parameters.map(({ atomic }, index) => `${atomic ? "atomic" : "arg"}${index}`);
  }

  /** The type of a function that stands in for this one. Its body starts with `plainCopies`. */
  get definitionType(): FunctionType {
    const { type, parameters } = this.signature;
    const names = this.parameterNames;
    return {
      ...type,
      hasPrototype: true,
      parameters: parameters.map(({ passed, atomic }, index) => ({
        name: names[index],
        type: atomic ?? passed,
      })),
    };
  }

  /** Statements that put each _Atomic parameter in a plain variable, which any expression can use. */
  get plainCopies(): string[] {
    return this.signature.parameters.flatMap(({ passed, atomic }, index) =>
      atomic ? [`${this.declare(passed, `arg${index}`)};`, `OBJMOCK_COPY(arg${index}, atomic${index});`] : [],
    );
  }

  /** The value of `call`, which is of a function with this one's result, without any _Atomic. */
  plainResultOf(call: string): string {
    return this.signature.result?.atomic ? `OBJMOCK_WITHOUT_ATOMIC(${this.id("result")}, ${call})` : call;
  }

  declare(type: CType, name = ""): string {
    // The name is put in afterwards, since it may equal that of a type that is renamed.
    return this.prelude.rename(this.prototype.origin, declare(type, name && "@")).replace("@", () => name);
  }
}
