// Finds the loops in a function, each with the local variables that live from one turn to the next.
import { Cursor, SyntaxProblem } from "../../header/cursor.js";
import { declarator } from "../../header/declarators.js";
import { specifiers, startsType } from "../../header/specifiers.js";
import { functionTypeOf } from "../../header/types.js";
import type { Source, SourceFunction } from "../source/source.js";

export interface Loop {
  /** The positions of its first token and of its last. */
  start: number;
  end: number;
  /** Its condition follows this token, and ends before that one. */
  beforeCondition: number;
  afterCondition: number;
  hasEmptyBody: boolean;
  /** It has a `break` of its own, a `return` or a `goto`. */
  hasJumpOut: boolean;
  /** A label in it may let code in past its start. */
  hasLabel: boolean;
  /** The local variables that are in scope at its condition. */
  locals: string[];
}

export interface FunctionLoops {
  loops: Loop[];
  /** The names of all its parameters and local variables. */
  locals: Set<string>;
}

/** Nothing if the function cannot be followed. */
export function findLoops(source: Source, found: SourceFunction): FunctionLoops | undefined {
  const parameters = functionTypeOf(found.declaration)!.parameters.flatMap(({ name }) => name ?? []);
  const walker = new Walker(source, found.open, parameters);
  try {
    walker.statement();
  } catch (error) {
    if (error instanceof SyntaxProblem) return undefined;
    throw error;
  }
  return { loops: walker.loops.sort((a, b) => a.start - b.start), locals: walker.everyLocal };
}

class Walker {
  readonly loops: Loop[] = [];
  readonly everyLocal: Set<string>;
  private readonly cursor: Cursor;
  /** The loops and switches that the cursor is in, the innermost last. */
  private readonly enclosing: (Loop | "switch")[] = [];

  constructor(
    private readonly source: Source,
    start: number,
    /** The variables that are in scope. */
    private readonly locals: string[],
  ) {
    // A function's own types must not join those of the file.
    const { scope } = source.unit;
    this.cursor = new Cursor(source.tokens, {
      ...scope,
      typedefs: new Overlay(scope.typedefs),
      tags: new Overlay(scope.tags),
    });
    this.cursor.position = start;
    this.everyLocal = new Set(locals);
  }

  // statement = block | "if" "(" … ")" statement ( "else" statement )? | "switch" "(" … ")" statement
  //           | loop | label ":" statement | declaration | … ";"
  statement(): void {
    const { cursor } = this;
    while (cursor.accept("__extension__"));
    if (cursor.peek() === "{") return cursor.nested(() => this.block());
    if (/^(while|for|do)$/.test(cursor.peek())) return cursor.nested(() => this.loop());
    if (cursor.peek() === "if") return this.ifChain();
    if (cursor.accept("switch")) {
      this.skipParentheses();
      return this.inside("switch", () => this.statement());
    }
    if (cursor.peek() === "case" || (cursor.isWord() && cursor.peek(1) === ":")) return this.labelled();
    if (startsType(cursor) && !this.locals.includes(cursor.peek())) return this.declaration();
    this.skipUntil(";");
    cursor.expect(";");
  }

  private block(): void {
    const outer = this.locals.length;
    this.cursor.expect("{");
    while (!this.cursor.accept("}")) this.statement();
    this.locals.length = outer;
  }

  private ifChain(): void {
    const { cursor } = this;
    while (cursor.accept("if")) {
      this.skipParentheses();
      cursor.nested(() => this.statement());
      if (!cursor.accept("else")) return;
    }
    cursor.nested(() => this.statement());
  }

  private labelled(): void {
    const { cursor } = this;
    const isOfSwitch = /^(case|default)$/.test(cursor.peek());
    const entered = this.enclosing.slice(isOfSwitch ? this.enclosing.lastIndexOf("switch") + 1 : 0);
    for (const loop of entered) if (loop !== "switch") loop.hasLabel = true;
    cursor.until(":");
    cursor.expect(":");
    if (cursor.peek() !== "}") cursor.nested(() => this.statement());
  }

  // loop = "while" "(" condition ")" statement | "do" statement "while" "(" condition ")" ";"
  //      | "for" "(" ( declaration | … ";" ) condition ";" … ")" statement
  private loop(): void {
    const { cursor } = this;
    const start = cursor.position;
    const keyword = cursor.next().text;
    const outer = this.locals.length;
    const flags = { hasEmptyBody: false, hasJumpOut: false, hasLabel: false };
    const loop: Loop = { start, end: start, beforeCondition: 0, afterCondition: 0, locals: [], ...flags };
    this.inside(loop, () => {
      if (keyword === "do") {
        this.body(loop);
        cursor.expect("while");
      }
      cursor.expect("(");
      if (keyword === "for") this.statement();
      loop.locals = [...this.locals];
      loop.beforeCondition = cursor.position - 1;
      this.skipUntil(keyword === "for" ? ";" : ")");
      loop.afterCondition = cursor.position;
      this.skipUntil(")");
      cursor.expect(")");
      if (keyword === "do") cursor.expect(";");
      else this.body(loop);
    });
    loop.end = cursor.position - 1;
    this.locals.length = outer;
    this.loops.push(loop);
  }

  private body(loop: Loop): void {
    const start = this.cursor.position;
    this.statement();
    loop.hasEmptyBody = this.source.tokens
      .slice(start, this.cursor.position)
      .every(({ text }) => /^([{};]|continue)$/.test(text));
  }

  // declaration = specifiers ( declarator … ","? )* ";"
  private declaration(): void {
    const { cursor } = this;
    const base = specifiers(cursor);
    while (!cursor.accept(";")) {
      const { name, derive } = declarator(cursor);
      if (!name || cursor.peek() === "{") throw new SyntaxProblem("it is no plain declaration");
      const type = derive(base.type);
      if (base.storage.has("typedef")) cursor.scope.typedefs.set(name, type);
      else if (!functionTypeOf({ type })) {
        if (!base.storage.has("extern")) this.locals.push(name);
        this.everyLocal.add(name);
      }
      this.skipUntil(",", ";");
      cursor.accept(",");
    }
  }

  private skipParentheses(): void {
    this.cursor.expect("(");
    this.skipUntil(")");
    this.cursor.expect(")");
  }

  /** An expression may hold statements, in `({ })`. Any jump among them is taken to leave the loop. */
  private skipUntil(...ends: string[]): void {
    const loops = this.enclosing.filter((outer) => outer !== "switch");
    for (const { text } of this.cursor.until(...ends)) {
      const innermost = this.enclosing.at(-1);
      if (text === "break" && typeof innermost === "object") innermost.hasJumpOut = true;
      if (text === "return" || text === "goto") for (const loop of loops) loop.hasJumpOut = true;
    }
  }

  private inside(construct: Loop | "switch", parse: () => void): void {
    this.enclosing.push(construct);
    parse();
    this.enclosing.pop();
  }
}

/** A map that falls back on another, which would be slow to copy for each function. */
class Overlay<Value> extends Map<string, Value> {
  constructor(private readonly outer: Map<string, Value>) {
    super();
  }

  override get(key: string): Value | undefined {
    return super.get(key) ?? this.outer.get(key);
  }
}
