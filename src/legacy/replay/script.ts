// The statements of a test, while they are being written.
import { declare } from "../../header/print.js";
import { type CType, underlying } from "../../header/types.js";
import type { Shape } from "../shapes.js";
import type { Memory } from "./memory.js";
import type { IncomingCall } from "./trace.js";

export interface Statement {
  text: string;
  /** A check that may go if it does not hold, as on memory that nothing has set. */
  isOptional?: boolean;
}

/** The statements for one call into the unit. */
export interface Step {
  call: IncomingCall;
  statements: Statement[];
  /** Words for the name of a test. */
  title: string;
}

/** What the trials of the test file have shown. */
export interface Choices {
  /** The parameters, as `function:parameter`, whose data the test need not set, since the unit only writes it. */
  outputs: Set<string>;
  /** Optional statements, each after the number of its call. */
  dropped: Set<string>;
  /** The calls whose outgoing calls do not have all their buffers checked. */
  lenient: Map<number, "constants" | "none">;
}

export class CannotReplay extends Error {}

export class Names {
  private readonly used = new Set<string>();

  constructor(private readonly isTaken: (name: string) => boolean) {}

  has(name: string): boolean {
    return this.used.has(name) || this.isTaken(name);
  }

  fresh(wanted: string): string {
    const stem = wanted.replace(/\d+$/, "") || "value";
    let name = stem;
    for (let number = 2; this.has(name); number++) name = `${stem}_${number}`;
    this.used.add(name);
    return name;
  }
}

/** One series of calls that share their memory. */
export class Script {
  statements: Statement[] = [];
  /** For a long one, whose parts are functions. */
  readonly statics: string[] = [];
  /** How often the unit has called free. */
  frees = 0;

  constructor(
    readonly memory: Memory,
    private readonly names: Names,
    private readonly isLong: boolean,
  ) {}

  add(text: string, isOptional = false): void {
    this.statements.push({ text, isOptional });
  }

  /** Gives the variable's name. Without a value it is zero. */
  variable(type: CType, label: string, value?: string, isLarge = false): string {
    const name = this.names.fresh(label);
    const declaration = declare(withoutConst(type), name);
    if (this.isLong) this.statics.push(`static ${declaration};`);
    if (this.isLong && value !== undefined) this.add(`${name} = ${value};`);
    if (!this.isLong)
      this.add(
        isLarge
          ? `static ${declaration};`
          : `${declaration} = ${value ?? "{0}"};`.replace(/^([^[]*) = \{0\};$/, (all, start: string) =>
              isScalar(type) ? `${start} = 0;` : all,
            ),
      );
    return name;
  }
}

export function arrayOf({ type }: Shape, count: number): CType {
  return { kind: "array", element: type, length: String(count), qualifiers: [] };
}

function isScalar(type: CType): boolean {
  const found = underlying(type);
  return found.kind === "tagged" ? found.definition.keyword === "enum" : found.kind !== "array";
}

function withoutConst(type: CType): CType {
  if (type.kind === "array") return { ...type, element: withoutConst(type.element) };
  return { ...type, qualifiers: type.qualifiers.filter((word) => !/const|restrict/.test(word)) };
}
