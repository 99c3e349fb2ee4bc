// What a piece of code may call. A loop can be proved endless only if all that it runs is code that the runtime
// watches: the file's own functions, and mocks. Anything else, such as the real clock, could end it.
import { hasAttribute } from "../../header/attributes.js";
import { Cursor } from "../../header/cursor.js";
import { ASM } from "../../header/keywords.js";
import type { SourceDeclaration } from "../../header/parse.js";
import { startsType } from "../../header/specifiers.js";
import { functionTypeOf, underlying } from "../../header/types.js";
import { remembered } from "../../support/collections.js";
import type { Source, SourceFunction } from "../source/source.js";
import type { FunctionLoops } from "./find.js";

export interface Reach {
  /** It may run code that is not watched. */
  isOpen: boolean;
  /** The functions that it may call, directly or not. */
  callees: SourceDeclaration[];
}

export interface Surroundings {
  /** The functions that are compiled to be watched. */
  watched: Map<SourceFunction, FunctionLoops | undefined>;
  /** A call of this function, which is not one of those, reaches a mock. */
  hasMock(declaration: SourceDeclaration): boolean;
  /** The positions of the assembly that does nothing. */
  idleAssembly: Set<number>;
}

const NOT_A_CALL =
  /^(if|else|while|for|do|switch|case|return|sizeof|_Generic|_Static_assert|_Alignof|alignof|__alignof(__)?|__extension__)$/;
const PURE_BUILT_IN =
  /^__builtin_(expect|constant_p|offsetof|choose_expr|types_compatible_p|unreachable|bswap\d+|(clz|ctz|ffs|popcount|parity)l{0,2})$/;

export class Reaches {
  private readonly byName: Map<string, SourceFunction>;
  private readonly ofFunction = new Map<SourceFunction, Reach>();
  private readonly cursor: Cursor;

  constructor(
    private readonly source: Source,
    private readonly surroundings: Surroundings,
  ) {
    this.byName = new Map([...surroundings.watched.keys()].map((found) => [found.declaration.name, found]));
    this.cursor = new Cursor(source.tokens, source.unit.scope);
  }

  /** Of the tokens from `start` to `end`, which are in `holder`. */
  of(holder: SourceFunction, start: number, end: number): Reach {
    const own = this.directly(holder, start, end);
    const callees = new Set(own.callees);
    let { isOpen } = own;
    // The loop also visits the callees that it adds.
    for (const callee of callees) {
      if (isOpen) break;
      const found = this.byName.get(callee.name);
      if (!found) {
        isOpen = !this.surroundings.hasMock(callee);
        continue;
      }
      const inner = remembered(this.ofFunction, found, () => this.directly(found, found.open, found.close));
      // Another file may replace a weak function. And gcc does not report the store of a struct that a call returns.
      isOpen =
        inner.isOpen ||
        (hasAttribute(callee.attributes, "weak") && !this.surroundings.hasMock(callee)) ||
        returnsStruct(callee);
      for (const further of inner.callees) callees.add(further);
    }
    return { isOpen, callees: [...callees] };
  }

  private directly(holder: SourceFunction, start: number, end: number): Reach {
    const { source } = this;
    const locals = this.surroundings.watched.get(holder)?.locals;
    const reach: Reach = { isOpen: locals === undefined, callees: [] };
    for (let position = start; position <= end && !reach.isOpen; position++) {
      const text = source.textAt(position);
      if (ASM.test(text)) {
        reach.isOpen = !this.surroundings.idleAssembly.has(position);
        // Its own parentheses are no call, nor are those after a constraint.
        position = source.find(["("], position, end);
      } else if (/^__attribute(__)?$/.test(text)) {
        const close = source.partnerOf(position + 1);
        reach.isOpen = source.tokens.slice(position, close).some((token) => token.text.includes("cleanup"));
        position = close;
      } else if (text === "(" && this.opensArguments(position)) {
        const name = source.textAt(position - 1);
        const callee =
          locals?.has(name) || this.isMember(position - 1) ? undefined : source.unit.declarations.get(name);
        if (callee && functionTypeOf(callee)) reach.callees.push(callee);
        else reach.isOpen = !PURE_BUILT_IN.test(name);
      }
    }
    return reach;
  }

  private opensArguments(position: number): boolean {
    const { source } = this;
    const previous = position - 1;
    if (source.isWordAt(previous))
      return (
        !NOT_A_CALL.test(source.textAt(previous)) && (this.isMember(previous) || !this.isTypeAt(previous))
      );
    if (source.textAt(previous) !== ")") return source.textAt(previous) === "]";
    const open = source.partnerOf(previous);
    const isCondition = /^(if|while|for|switch)$/.test(source.textAt(open - 1));
    return !isCondition && !this.isTypeAt(open + 1);
  }

  private isTypeAt(position: number): boolean {
    this.cursor.position = position;
    return this.source.textAt(position) !== "__extension__" && startsType(this.cursor);
  }

  private isMember(position: number): boolean {
    const { source } = this;
    return (
      source.textAt(position - 1) === "." ||
      source.textAt(position - 2) + source.textAt(position - 1) === "->"
    );
  }
}

function returnsStruct(declaration: SourceDeclaration): boolean {
  const result = underlying(functionTypeOf(declaration)!.result);
  return result.kind === "tagged" && result.definition.keyword !== "enum";
}
