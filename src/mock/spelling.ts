// The C names and declarations of one mock.
import { declare } from "../header/print.js";
import type { CType, FunctionType } from "../header/types.js";
import { comment } from "./c-text.js";
import type { Prototype } from "./model.js";
import type { Prelude } from "./prelude.js";
import { type Signature, signatureOf } from "./signature.js";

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

  get argumentNames(): string[] {
    return this.signature.parameters.map((_, index) => `arg${index}`);
  }

  /** The prototype as the user wrote it. */
  get heading(): string {
    const { declaration, type } = this.prototype;
    return comment(`${declaration.isStatic ? "static " : ""}${declare(type, this.name)}`);
  }

  /** The type of a function that takes the arguments under their names. */
  get definitionType(): FunctionType {
    const { type, parameters } = this.signature;
    return {
      ...type,
      hasPrototype: true,
      parameters: parameters.map(({ passed }, index) => ({ name: `arg${index}`, type: passed })),
    };
  }

  declare(type: CType, name = ""): string {
    // The name is put in afterwards, since it may equal that of a type that is renamed.
    return this.prelude.rename(this.prototype.origin, declare(type, name && "@")).replace("@", () => name);
  }
}
