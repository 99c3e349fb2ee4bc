import { LIMITS } from "../support/limits.js";
import type { Token } from "./tokens.js";
import type { CType, TagDefinition } from "./types.js";

/** A declaration that we cannot read. It costs that declaration alone. */
export class SyntaxProblem extends Error {}

/** The names that the declarations so far have introduced. */
export interface Scope {
  typedefs: Map<string, CType>;
  tags: Map<string, TagDefinition>;
  /** Functions and variables. */
  objects: Map<string, { type: CType }>;
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

export function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting) throw new SyntaxProblem(`it nests more than ${LIMITS.nesting} levels deep`);
}

export class Cursor {
  position = 0;
  /** The parameters of the prototypes that are being read. They hide other names. */
  parameters: { name: string | undefined; type: CType }[] = [];
  /** The tags and enumerators that the current declaration has defined. */
  defined: string[] = [];
  private depth = 0;

  constructor(
    readonly tokens: Token[],
    readonly scope: Scope,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): string {
    return this.tokens[this.position + ahead]?.text ?? "";
  }

  isWord(ahead = 0): boolean {
    return this.tokens[this.position + ahead]?.isWord ?? false;
  }

  next(): Token {
    const token = this.tokens[this.position++];
    if (!token) throw new SyntaxProblem("the file ends inside it");
    return token;
  }

  accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw new SyntaxProblem(`expected '${text}' before '${this.peek()}'`);
  }

  /** Passes a bracket and its partner, and returns what was between them. */
  bracketed(): Token[] {
    const start = this.position;
    const opener = this.next().text;
    const closer = Object.hasOwn(CLOSERS, opener) ? CLOSERS[opener] : undefined;
    if (!closer) throw new SyntaxProblem(`expected '(' before '${opener}'`);
    for (let depth = 1; depth > 0;) {
      const { text } = this.next();
      if (text === opener) depth++;
      if (text === closer) depth--;
    }
    return this.tokens.slice(start + 1, this.position - 1);
  }

  /** Passes an expression or an initialiser, up to one of `ends`. */
  until(...ends: string[]): Token[] {
    const start = this.position;
    while (!ends.includes(this.peek())) {
      if (Object.hasOwn(CLOSERS, this.peek())) this.bracketed();
      else this.next();
    }
    return this.tokens.slice(start, this.position);
  }

  nested<T>(parse: () => T): T {
    checkNesting(this.depth + 1);
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  typedefNamed(name: string): CType | undefined {
    const type = this.scope.typedefs.get(name);
    return type && !this.parameters.some((parameter) => parameter.name === name) ? type : undefined;
  }

  objectNamed(name: string): CType | undefined {
    return (this.parameters.findLast((parameter) => parameter.name === name) ?? this.scope.objects.get(name))
      ?.type;
  }
}
