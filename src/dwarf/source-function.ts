// What the debug information tells about one function's parameters and result.
import type { ValueShape } from "../../arch/common/architecture.js";
import { AT, CONVENTION_NOCALL, TAG } from "./constants.js";
import type { Entry } from "./entry.js";
import { comesFromCaller } from "./locations.js";
import { isPointer, shapeOfTypeOf } from "./shapes.js";

export interface Signature {
  result: ValueShape;
  parameters: ValueShape[];
  variadic: boolean;
}

/** A function that the source defines. The optimiser may have left no code for it. */
export class SourceFunction {
  constructor(
    readonly name: string,
    private readonly entry: Entry,
    /** With -g1 or -gline-tables-only, entries have no types, and a function may have no entry at all. */
    readonly isFullyDescribed: boolean,
  ) {}

  get address(): number | undefined {
    return this.entry.address(AT.lowPc);
  }

  /** A function in two parts has ranges and no single address. In split DWARF 5, clang gives most functions those. */
  get hasCode(): boolean {
    return Boolean(this.address) || this.entry.has(AT.ranges);
  }

  /** clang says this only of the functions that it optimised. */
  get describesAllCalls(): boolean {
    return this.entry.flag(AT.callAllCalls) || this.entry.flag(AT.gnuAllCallSites);
  }

  /** Before DWARF 4 there is no way to say that. */
  get couldDescribeAllCalls(): boolean {
    return this.isFullyDescribed && this.entry.unit.version >= 4;
  }

  get wordSize(): number {
    return this.entry.unit.addressSize;
  }

  get isDeclaredNoreturn(): boolean {
    return this.entry.origin.flag(AT.noreturn);
  }

  get breaksConvention(): boolean {
    return this.entry.number(AT.callingConvention) === CONVENTION_NOCALL;
  }

  get signature(): Signature | undefined {
    const { origin } = this.entry;
    const result = shapeOfTypeOf(origin);
    const parameters = origin.childrenWith(TAG.formalParameter).map((parameter) => shapeOfTypeOf(parameter));
    if (!this.isFullyDescribed || !result || !parameters.every((shape) => shape !== undefined))
      return undefined;
    return { result, parameters, variadic: origin.childrenWith(TAG.unspecifiedParameters).length > 0 };
  }

  /** It has local variables, and no parameter or variable that is not static has a location. */
  get locatesNoVariable(): boolean {
    const variables = variablesIn(this.entry);
    const isLocated = (variable: Entry): boolean =>
      variable.tag === TAG.formalParameter ? variable.has(AT.location) : comesFromCaller(variable);
    return variables.some(({ tag }) => tag === TAG.variable) && !variables.some(isLocated);
  }

  /** The names of the parameters that are pointers, or structs large enough to be passed through one. */
  get indirectParameters(): string[] {
    return this.entry.origin.childrenWith(TAG.formalParameter).flatMap((parameter, index) => {
      const isLarge = (shapeOfTypeOf(parameter)?.size ?? 0) > 2 * this.wordSize;
      return isLarge || isPointer(parameter) ? [parameter.name ?? `${index + 1}`] : [];
    });
  }

  /** The names of the parameters whose values the compiled function does not get from its caller. */
  get lostParameters(): string[] {
    const arriving = this.entry.childrenWith(TAG.formalParameter).filter(comesFromCaller);
    const found = new Set(arriving.map((parameter) => parameter.origin));
    return this.entry.origin.childrenWith(TAG.formalParameter).flatMap((parameter, index) => {
      const isLost = !found.has(parameter) && shapeOfTypeOf(parameter)?.size !== 0;
      return isLost ? [parameter.name ?? `${index + 1}`] : [];
    });
  }
}

/** The parameters and variables of a function, with those of its blocks. */
function variablesIn({ children }: Entry): Entry[] {
  return children.flatMap((child) => {
    if (child.tag === TAG.lexicalBlock) return variablesIn(child);
    return child.tag === TAG.variable || child.tag === TAG.formalParameter ? [child] : [];
  });
}
