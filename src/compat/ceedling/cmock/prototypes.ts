// Finds the prototypes in a header's own text. CMock goes by how types are spelled, and its script gets no include
// path. So this never looks up a type: any name that stands where one must is taken for one.
import * as keyword from "../../../header/keywords.js";
import { Cursor, type Scope, SyntaxProblem } from "../../../header/cursor.js";
import { declarator } from "../../../header/declarators.js";
import { specifiers } from "../../../header/specifiers.js";
import type { Token } from "../../../header/tokens.js";
import { basic, type CType, type FunctionType } from "../../../header/types.js";
import type { Warn } from "../../../warnings/codes.js";
import { closingOf, tokensOf } from "../text/c-files.js";
import type { MockConfig } from "./config.js";

export interface Prototype {
  name: string;
  type: FunctionType;
}

const WITH_ARGUMENTS = /^(__attribute(__)?|__declspec|(__)?asm(__)?|_Pragma|__pragma)$/;
const ALWAYS_DROPPED =
  /^(__ramfunc|__irq|__fiq|register|__stdcall|__cdecl|__fastcall|_Noreturn|noreturn|__extension__)$/;
const NO_PROTOTYPE = /^(typedef|static|(__)?inline(__)?|=|template|_Static_assert|static_assert)$/;

export function prototypesIn(code: string, file: string, config: MockConfig, warn: Warn): Prototype[] {
  const stripped = config.strippables.reduce(
    (text, pattern) => text.replace(new RegExp(pattern, "g"), " "),
    code,
  );
  const voids = [
    ...config.treatAsVoid,
    ...[...code.matchAll(/\btypedef\s+void\s+(\w+)\s*;/g)].map(([, name]) => name!),
  ];
  const tokens = withoutAttributes(tokensOf(stripped, file), config).map((token) =>
    voids.includes(token.text) ? { ...token, text: "void" } : token,
  );

  const found = new Map<string, Prototype>();
  for (const statement of statementsIn(tokens)) {
    const words = statement.map(({ text }) => text);
    const name = nameIn(statement);
    if (name < 0 || words.some((word) => NO_PROTOTYPE.test(word))) continue;
    if (found.has(words[name]!) || (words.includes("extern") && !config.mocksExterns)) continue;
    try {
      for (const prototype of parse(withoutMacros(statement, name))) found.set(prototype.name, prototype);
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      warn({
        code: "unreadable-declaration",
        file: `${file}:${statement[name]!.line}`,
        message: `${words[name]} gets no mock: ${error.message}`,
        remedy: "list the macros in its prototype under :strippables:, or turn on :use_test_preprocessor:",
      });
    }
  }
  return [...found.values()];
}

function withoutAttributes(tokens: Token[], { droppedWords }: MockConfig): Token[] {
  const kept: Token[] = [];
  for (let position = 0; position < tokens.length; position++) {
    const { text } = tokens[position]!;
    const isDropped =
      ALWAYS_DROPPED.test(text) || (droppedWords.includes(text) && !/^(extern|const)$/.test(text));
    if (WITH_ARGUMENTS.test(text) && tokens[position + 1]?.text === "(")
      position = closingOf(tokens, position + 1);
    else if (!isDropped) kept.push(tokens[position]!);
  }
  return kept;
}

/** Only those that end in a semicolon and have no braces. */
function statementsIn(tokens: Token[]): Token[][] {
  const statements: Token[][] = [];
  let [start, hasBraces] = [0, false];
  for (let position = 0; position < tokens.length; position++) {
    const { text } = tokens[position]!;
    const previous = tokens[position - 1]?.text ?? "";
    let isEnd = text === ";" || text === "}" || (text === "{" && previous.startsWith('"'));
    if (text === "{" && !isEnd) {
      position = closingOf(tokens, position);
      [isEnd, hasBraces] = [previous === ")", true];
    }
    if (text === ";" && !hasBraces) statements.push(tokens.slice(start, position));
    if (isEnd) [start, hasBraces] = [position + 1, false];
  }
  return statements;
}

/** The position of the function's name, or -1. A macro's call has no type before it, or a literal in it. */
function nameIn(statement: Token[]): number {
  for (let position = 1; position < statement.length; position++) {
    const [before, token, next, first] = statement.slice(position - 1, position + 3) as [
      Token,
      Token,
      Token?,
      Token?,
    ];
    if (!token.isWord || next?.text !== "(" || !first || first.text === "*") continue;
    const hasType = before.isWord || before.text === "*";
    if (hasType && !isKeyword(token.text) && !/^["\d]/.test(first.text)) return position;
    position = closingOf(statement, position + 1);
  }
  return -1;
}

/** Of the names before the function's, only one can be its result's type. The others are macros, as are any after it. */
function withoutMacros(statement: Token[], name: number): Token[] {
  const head = statement.slice(
    statement.findLastIndex(({ text }, at) => text === ")" && at < name) + 1,
    name,
  );
  const isType = (text: string): boolean => keyword.TYPE_WORDS.has(text) || keyword.TYPE_MODIFIERS.has(text);
  const isUnknown = ({ isWord, text }: Token): boolean => isWord && !isKeyword(text);
  const tag = head.findIndex(({ text }) => keyword.TAG_KEYWORDS.has(text));
  const star = head.findIndex(({ text }) => text === "*");
  const names = head.slice(0, star < 0 ? undefined : star).filter(isUnknown);
  const likely = names.findLast(({ text }) => /[a-z]/.test(text)) ?? names.at(-1);
  const typeName = tag >= 0 ? head[tag + 1] : head.some(({ text }) => isType(text)) ? undefined : likely;
  const close = closingOf(statement, name + 1);
  const end = statement[close + 1]?.isWord ? close + 1 : undefined;
  return [
    ...head.filter((token) => token === typeName || !isUnknown(token)),
    ...withJoinedTypes(statement.slice(name, end)),
  ];
}

/** In a parameter such as `IN T *p` or `T FAR *p`, any word may be the macro. So all of them together name its type. */
function withJoinedTypes(tokens: Token[]): Token[] {
  const joined: Token[] = [];
  for (let start = 0; start < tokens.length;) {
    let end = start;
    while (tokens[end]?.isWord) end++;
    const before = tokens[start - 1]?.text;
    const words = tokens.slice(start, end).filter(({ text }) => !keyword.QUALIFIERS.has(text));
    const qualifiers = tokens.slice(start, end).filter((token) => !words.includes(token));
    const hasName =
      !/^[*(]$/.test(tokens[end]?.text ?? "") && words.length > 1 && !isKeyword(words.at(-1)!.text);
    const type = hasName ? words.slice(0, -1) : words;
    const parts = type.filter((_, index) => !keyword.TAG_KEYWORDS.has(type[index - 1]?.text ?? ""));
    if ((before === "(" || before === ",") && parts.length > 1 && parts.some(({ text }) => !isKeyword(text)))
      joined.push(
        ...qualifiers,
        { ...type[0]!, text: type.map(({ text }) => text).join(" ") },
        ...words.slice(type.length),
      );
    else if (before === "*") joined.push(...qualifiers, ...words.slice(-1));
    else joined.push(...tokens.slice(start, end));
    joined.push(...tokens.slice(end, end + 1));
    start = end + 1;
  }
  return joined;
}

function isKeyword(text: string): boolean {
  const sets = [
    keyword.TYPE_WORDS,
    keyword.TYPE_MODIFIERS,
    keyword.QUALIFIERS,
    keyword.STORAGE,
    keyword.TAG_KEYWORDS,
  ];
  return sets.some((set) => set.has(text));
}

class AnyNameIsType extends Map<string, CType> {
  override get(name: string): CType | undefined {
    return /^[A-Za-z_$]/.test(name) && !isKeyword(name) ? basic("int") : undefined;
  }
}

function parse(tokens: Token[]): Prototype[] {
  const scope: Scope = { typedefs: new AnyNameIsType(), tags: new Map(), objects: new Map() };
  const cursor = new Cursor(tokens, scope);
  const base = specifiers(cursor).type;
  const prototypes: Prototype[] = [];
  do {
    const { name, derive } = declarator(cursor);
    const type = derive(base);
    if (name && type.kind === "function") prototypes.push({ name, type });
  } while (cursor.accept(","));
  if (!cursor.atEnd) throw new SyntaxProblem(`its prototype has a stray ${cursor.peek()}`);
  return prototypes;
}
