// Finds the functions in preprocessed C++ by their brackets alone. It knows no types, which the compiler is asked for.
import type { ParsedUnit, SourceDeclaration } from "./parse.js";
import { spell, type Token, tokenize } from "./tokens.js";
import { basic, functionType } from "./types.js";

export interface Outline {
  /** The words outside all namespaces, classes and parentheses. */
  globalWords: Token[];
  /** The names of the functions that are declared never to return, with their namespaces and classes. */
  neverReturning: Set<string>;
  /** The project's functions that are declared without a body, with the last word of each parameter, and their whole text. */
  prototypes: { scope: string[]; token: Token; isMember: boolean; names: string[]; parameters: string }[];
}

interface Place {
  scope: string[];
  isClass: boolean;
}

/** A statement up to its first brace or its semicolon. */
interface Head {
  start: number;
  end: number;
  /** The words outside all brackets. */
  words: Token[];
  /** Where a function's parameters open. */
  parameters: number | undefined;
}

const RAW_STRING = /(?<![\w"])(?:u8|[uUL])?R"([^\s()\\"]{0,16})\([^]*?\)\1"/g;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
/** Parentheses after these are no parameters. */
const TAKES_OPERAND =
  /^(__attribute(__)?|__declspec|(__)?decltype|(__)?typeof(__)?|alignas|_Alignas|explicit|requires|static_assert|sizeof|noexcept|throw|(__)?asm(__)?|void)$/;

export function outlineOf(text: string, mainPath: string): ParsedUnit {
  // Both keep each token where it is in the text.
  const plain = text.replace(RAW_STRING, (found) => found.replace(/[^\n]/g, " ")).replaceAll("<::", "< :");
  const declarations = new Map<string, SourceDeclaration>();
  const unit: ParsedUnit = {
    ...tokenize(plain, mainPath),
    declarations,
    scope: { typedefs: new Map(), tags: new Map(), objects: declarations },
    statements: [],
    unreadable: [],
    outline: { globalWords: [], neverReturning: new Set(), prototypes: [] },
  };
  new Outliner(unit).readScope(0, unit.tokens.length, { scope: [], isClass: false });
  return unit;
}

class Outliner {
  private readonly closers = new Map<number, number>();

  constructor(private readonly unit: ParsedUnit) {
    const opened: number[] = [];
    for (const [position, { text, isWord }] of unit.tokens.entries()) {
      if (isWord) continue;
      if (Object.hasOwn(CLOSERS, text)) opened.push(position);
      else if (text === CLOSERS[this.textAt(opened.at(-1) ?? -1)]) this.closers.set(opened.pop()!, position);
    }
  }

  readScope(start: number, end: number, place: Place): void {
    for (let position = start; position < end;) {
      const head = this.headAt(position, end);
      const close = this.closers.get(head.end) ?? head.end;
      if (place.scope.length === 0 && !place.isClass) this.unit.outline!.globalWords.push(...head.words);
      if (head.parameters !== undefined) this.addFunction(head, close, place);
      const inner =
        head.parameters === undefined && close > head.end ? this.placeOpenedBy(head, place) : undefined;
      if (inner) this.readScope(head.end + 1, close, inner);
      position = close + 1;
    }
  }

  private headAt(start: number, end: number): Head {
    const head: Head = { start, end: start, words: [], parameters: undefined };
    let [hasValue, hasInitialisers] = [false, false];
    for (; head.end < end; head.end = (this.closers.get(head.end) ?? head.end) + 1) {
      const token = this.unit.tokens[head.end]!;
      const [before, after] = [this.textAt(head.end - 1), this.textAt(head.end + 1)];
      // As in `Motor() : speed{0} {`.
      const isMembersValue = hasInitialisers && !/^([)}]|\.\.\.)$/.test(before);
      if (token.text === ";" || (token.text === "{" && !hasValue && !isMembersValue)) break;
      if (token.isWord) head.words.push(token);
      if (token.text === "template" && after === "<") head.end = this.endOfAngles(head.end + 1, end);
      else if (head.parameters !== undefined)
        hasInitialisers ||= token.text === ":" && before !== ":" && after !== ":";
      else if (token.text === "=") hasValue ||= !head.words.some(({ text }) => text === "operator");
      else if (token.text === "(" && !hasValue && !TAKES_OPERAND.test(before)) head.parameters = head.end;
    }
    return head;
  }

  private endOfAngles(open: number, end: number): number {
    let position = open;
    for (let depth = 0; position < end; position = (this.closers.get(position) ?? position) + 1) {
      const text = this.textAt(position);
      depth += Number(text === "<") - Number(text === ">");
      if (depth === 0) return position;
      // A comparison was taken for a bracket.
      if (text === ";") break;
    }
    return position - 1;
  }

  private placeOpenedBy({ words, start, end }: Head, { scope }: Place): Place | undefined {
    const texts = words
      .map(({ text }) => text)
      .filter((text) => !TAKES_OPERAND.test(text) && text !== "final");
    if (texts.includes("namespace"))
      return { scope: [...scope, ...texts.slice(texts.indexOf("namespace") + 1)], isClass: false };
    if (texts.includes("extern") && this.textAt(end - 1).startsWith('"')) return { scope, isClass: false };
    const keyword = texts.findIndex((text) => /^(class|struct|union)$/.test(text));
    if (keyword < 0 || texts.includes("enum") || start === end) return undefined;
    return { scope: [...scope, texts[keyword + 1] ?? ""], isClass: true };
  }

  private addFunction({ start, end, parameters }: Head, close: number, { scope, isClass }: Place): void {
    const { tokens, declarations, statements, outline } = this.unit;
    const token = tokens[parameters! - 1];
    if (!token) return;
    const has = (word: RegExp): boolean => tokens.slice(start, end).some(({ text }) => word.test(text));
    if (has(/^_*noreturn_*$/i)) outline!.neverReturning.add([...scope, token.text].join("::"));

    const isDefined = close > end;
    const isMember = isClass || this.textAt(parameters! - 2) === ":";
    const known = declarations.get(token.text);
    if (!isDefined && token.isWord && !token.inclusion.isSystem)
      outline!.prototypes.push({
        scope,
        token,
        isMember,
        names: this.parameterNames(parameters!),
        parameters: spell(this.withoutDefaults(parameters!)),
      });
    if (!isDefined && (isMember || known)) return;
    if (isDefined) statements.push({ start, end: close + 1, defines: [], typeRange: undefined });
    // Members and overloads need keys of their own.
    declarations.set(isMember || known?.isDefined ? `${token.text} ${start}` : token.text, {
      name: token.text,
      linkName: token.text,
      namespaces: scope,
      file: token.file,
      line: token.line,
      type: functionType(
        basic("void"),
        this.parameterNames(parameters!).map((name) => ({ name, type: basic("int") })),
      ),
      isStatic: false,
      isDefined,
      isInline: false,
      neverReturns: false,
      isThreadLocal: false,
      isConstant: has(/^const(expr|eval)$/),
      attributes: has(/^_*naked_*$/) ? [{ name: "naked", text: "naked" }] : [],
      token,
      files: new Set([token.file]),
      definition: isDefined ? token : undefined,
      body: tokens.slice(end + 1, close),
    });
  }

  /** The tokens of the parameters that open there. */
  private withoutDefaults(open: number): Token[] {
    const kept: Token[] = [];
    let isDefault = false;
    for (let position = open + 1; position < (this.closers.get(open) ?? open);) {
      const next = (this.closers.get(position) ?? position) + 1;
      isDefault = this.textAt(position) === "=" || (isDefault && this.textAt(position) !== ",");
      if (!isDefault) kept.push(...this.unit.tokens.slice(position, next));
      position = next;
    }
    return kept;
  }

  private parameterNames(open: number): string[] {
    const inside = this.withoutDefaults(open);
    const isLast = (_: Token, index: number): boolean => (inside[index + 1]?.text ?? ",") === ",";
    return inside.filter(isLast).flatMap(({ text }) => (text === "void" ? [] : text));
  }

  private textAt(position: number): string {
    return this.unit.tokens[position]?.text ?? "";
  }
}
