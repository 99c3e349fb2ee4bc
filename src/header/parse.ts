// Reads the declarations of a preprocessed file. Function bodies and initialisers are skipped, but
// for the names in them.
import { type Attribute, attributes, hasAttribute, startsAttribute } from "./attributes.js";
import { Cursor, type Scope, SyntaxProblem } from "./cursor.js";
import { type Declarator, declarator, isLabel, withAttributes } from "./declarators.js";
import { ASM, STATIC_ASSERT } from "./keywords.js";
import { type Specifiers, specifiers, startsType } from "./specifiers.js";
import { spell, type Token, type Tokenized, unescapeString } from "./tokens.js";
import {
  basic,
  type CType,
  type Declaration,
  type FunctionType,
  functionTypeOf,
  type Position,
  type TagDefinition,
  type TaggedType,
  underlying,
} from "./types.js";
import type { Outline } from "./outline.js";

export interface Range {
  start: number;
  end: number;
}

/** One declaration or definition at file scope. */
export interface Statement extends Range {
  /** The typedef names, tags (as `struct x`) and enumerators that it defines. */
  defines: string[];
  /** The tokens that define those. They leave out any variable that is declared along with them. */
  typeRange: Range | undefined;
  /** A struct, union or enum with no name, that is the type of what the statement declares. */
  unnamedType?: TagDefinition | undefined;
}

type Types = Pick<Statement, "typeRange" | "unnamedType">;

export interface SourceDeclaration extends Declaration {
  /** Those of all its declarations. */
  attributes: Attribute[];
  isThreadLocal: boolean;
  /** Only a function declares it, so its name means nothing outside. */
  isInBlock?: boolean;
  /** It is a C23 `constexpr`, which is as much a part of the unit's types as an enumerator is. */
  isConstant?: boolean;
  /** In C++, the namespaces and classes around it. */
  namespaces?: string[];
  /** The token of its first declaration. */
  token: Token;
  /** Every file that declares it. */
  files: Set<string>;
  /** Where it is defined, if it is. */
  definition: Token | undefined;
  /** A function's body, or a variable's initialiser. */
  body: Token[];
}

export interface Unreadable extends Position {
  reason: string;
  words: Set<string>;
  /** The function that it seems to declare, if any. */
  functionName: string | undefined;
}

export interface ParsedUnit extends Tokenized {
  declarations: Map<string, SourceDeclaration>;
  scope: Scope;
  statements: Statement[];
  unreadable: Unreadable[];
  /** Only C++ has this, and its declarations have no real types. */
  outline?: Outline;
}

export function parseUnit(tokenized: Tokenized): ParsedUnit {
  const declarations = new Map<string, SourceDeclaration>();
  const scope: Scope = { typedefs: new Map(), tags: new Map(), objects: declarations };
  const unit: ParsedUnit = { ...tokenized, declarations, scope, statements: [], unreadable: [] };
  const cursor = new Cursor(unit.tokens, scope);

  while (!cursor.atEnd) {
    const start = cursor.position;
    cursor.defined = [];
    let types: Types = { typeRange: undefined };
    try {
      types = statement(cursor, unit);
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      const { file, line } = unit.tokens[Math.min(cursor.position, unit.tokens.length - 1)]!;
      cursor.position = endOfStatement(unit.tokens, start);
      const words = new Set(unit.tokens.slice(start, cursor.position).map(({ text }) => text));
      const functionName = likelyFunctionName(cursor, start);
      unit.unreadable.push({ file, line, reason: error.message, words, functionName });
    }
    unit.statements.push({ start, end: cursor.position, defines: cursor.defined, ...types });
  }
  applyPragmas(unit);
  return unit;
}

/** In the statement that ends at the cursor, the first name before a parameter list. */
function likelyFunctionName(outer: Cursor, start: number): string | undefined {
  const cursor = new Cursor(outer.tokens.slice(start, outer.position), outer.scope);
  // The parentheses after a keyword hold its operand, and braces hold members or a body.
  for (let depth = 0; !cursor.atEnd; cursor.next()) {
    const word = cursor.peek();
    if (word === "typedef" || word === "=") return undefined;
    if (word === "{" || (word === "(" && depth > 0)) depth++;
    if (word === "}" || (word === ")" && depth > 0)) depth--;
    if (depth > 0 || !cursor.isWord() || cursor.peek(1) !== "(" || cursor.peek(2) === "*") continue;
    if (!startsType(cursor) && !ASM.test(word) && !STATIC_ASSERT.test(word)) return word;
    cursor.next();
    depth++;
  }
  return undefined;
}

// statement = ";" | asm ";" | static-assert ";" | specifiers ( init-declarator ","? )* ( ";" | function-body )
// init-declarator = declarator label? attributes ( "=" initialiser )?
function statement(cursor: Cursor, unit: ParsedUnit): Types {
  const start = cursor.position;
  while (cursor.accept("__extension__"));
  if (STATIC_ASSERT.test(cursor.peek()) || ASM.test(cursor.peek())) cursor.until(";");
  if (cursor.accept(";")) return { typeRange: undefined };

  const base = specifiers(cursor);
  const isTypedef = base.storage.has("typedef");
  while (!cursor.accept(";")) {
    const named = declarator(cursor);
    const linkName = label(cursor);
    const list = [...named.attributes, ...attributes(cursor)];
    if (!named.name) throw new SyntaxProblem(`expected a name before '${cursor.peek()}'`);
    let type = withAttributes(named.derive, base.type, list, base.attributes);

    const hasBody =
      type.kind === "function" &&
      (cursor.peek() === "{" || (named.parameterNames.length > 0 && startsType(cursor)));
    if (hasBody) type = oldStyleParameters(cursor, type as FunctionType, named.parameterNames);
    const hasInitialiser = !hasBody && cursor.accept("=");
    const body = hasBody ? cursor.bracketed() : hasInitialiser ? cursor.until(",", ";") : undefined;
    if (!hasBody && cursor.peek() !== ";") cursor.expect(",");
    if (hasInitialiser && base.isInferred) type = inferredType(body!, type.qualifiers);

    if (isTypedef) defineType(cursor, named.name, type, [...base.attributes, ...list]);
    else declareObject(unit, { named, type, base, list, linkName, body });
    if (hasBody && !named.nameToken!.inclusion.isSystem) declarationsInBody(body!, unit);
    if (hasBody) break;
  }
  if (isTypedef) return { typeRange: { start, end: cursor.position - 1 } };
  const isUnnamed = base.type.kind === "tagged" && base.tagRange && !base.type.definition.tag;
  return {
    typeRange: base.tagRange,
    unnamedType: isUnnamed ? (base.type as TaggedType).definition : undefined,
  };
}

/** The type of `auto x = 1.5` is its initialiser's, with arrays and functions as pointers. */
function inferredType(initialiser: Token[], qualifiers: string[]): CType {
  return { ...basic(`__typeof__(((void)0, ${spell(initialiser)}))`), qualifiers, isOpaque: true };
}

// label = "__asm__" "(" string+ ")"
function label(cursor: Cursor): string | undefined {
  if (!isLabel(cursor)) return undefined;
  cursor.next();
  const text = cursor.bracketed().map((token) => unescapeString(token.text.slice(1, -1)));
  // A leading star tells gcc to add no prefix, which ELF targets never do.
  return text.join("").replace(/^\*/, "");
}

// old-style-parameters = ( specifiers ( declarator ","? )* ";" )*
//
// Callers have no prototype, so they pass small integers as `int` and floats as `double`.
function oldStyleParameters(cursor: Cursor, type: FunctionType, names: string[]): FunctionType {
  if (type.hasPrototype) return type;
  const types = new Map<string | undefined, CType>();
  while (cursor.peek() !== "{") {
    const base = specifiers(cursor);
    do {
      const { name, derive } = declarator(cursor);
      types.set(name, promoted(derive(base.type)));
    } while (cursor.accept(","));
    cursor.expect(";");
  }
  return {
    ...type,
    hasPrototype: true,
    parameters: names.map((name) => ({ name, type: types.get(name) ?? basic("int") })),
  };
}

export function promoted(type: CType): CType {
  const found = underlying(type);
  if (found.kind !== "basic" || found.isOpaque) return type;
  if (found.name === "float") return basic("double");
  return /\b(char|short|_Bool|bool)\b/.test(found.name) ? basic("int") : type;
}

function defineType(cursor: Cursor, name: string, type: CType, list: Attribute[]): void {
  if (type.kind === "tagged" && hasAttribute(list, "transparent_union")) type.definition.isTransparent = true;
  // `typedef T T;` is allowed, and must not make the name its own target.
  if (!cursor.scope.typedefs.has(name)) cursor.scope.typedefs.set(name, type);
  cursor.defined.push(name);
}

interface Declared {
  named: Declarator;
  type: CType;
  base: Specifiers;
  list: Attribute[];
  linkName: string | undefined;
  body: Token[] | undefined;
}

/** Later declarations of a name add to the first. */
function declareObject(
  { declarations }: ParsedUnit,
  { named, type, base, list, linkName, body }: Declared,
): void {
  const token = named.nameToken!;
  const all = [...base.attributes, ...list];
  // Several functions share such a name, under mangled symbols.
  if (hasAttribute(all, "overloadable")) return;
  const isFunction = functionTypeOf({ type }) !== undefined;
  const defines = body !== undefined || (!isFunction && !base.storage.has("extern"));
  const old = declarations.get(token.text);
  const oldType = old && (functionTypeOf(old)?.hasPrototype ?? !defines) ? old.type : undefined;

  declarations.set(token.text, {
    name: token.text,
    linkName: linkName ?? old?.linkName ?? token.text,
    type: oldType ? withParameterNames(oldType, type) : type,
    file: old?.file ?? token.file,
    line: old?.line ?? token.line,
    files: (old?.files ?? new Set<string>()).add(token.inclusion.path),
    isConstant: base.storage.has("constexpr"),
    isStatic: base.storage.has("static") || base.storage.has("constexpr") || (old?.isStatic ?? false),
    token: old?.token ?? token,
    isThreadLocal: base.storage.has("thread"),
    isInline: base.storage.has("inline") || (old?.isInline ?? false),
    isDefined: defines || (old?.isDefined ?? false),
    neverReturns:
      base.storage.has("noreturn") ||
      hasAttribute(all, "noreturn", "_Noreturn") ||
      (old?.neverReturns ?? false),
    attributes: [...(old?.attributes ?? []), ...all],
    definition: defines ? token : old?.definition,
    body: body ?? old?.body ?? [],
  });
}

/** A definition has names where a prototype may have none. */
function withParameterNames(type: CType, other: CType): CType {
  if (type.kind !== "function" || other.kind !== "function") return type;
  return {
    ...type,
    parameters: type.parameters.map((parameter, index) => ({
      ...parameter,
      name: parameter.name ?? other.parameters[index]?.name,
    })),
  };
}

/** Older code declares the functions that it calls inside its own, and other files' variables too. */
function declarationsInBody(body: Token[], unit: ParsedUnit): void {
  const cursor = new Cursor(body, unit.scope);
  for (let start = 0; start < body.length; start++) {
    cursor.position = start;
    if (
      (start > 0 && !["{", "}", ";"].includes(body[start - 1]!.text)) ||
      !startsType(cursor) ||
      startsAttribute(cursor)
    )
      continue;
    let end = start;
    while (end < body.length && ![";", "{", "="].includes(body[end]!.text)) end++;
    const tokens = body.slice(start, end + 1);
    if (body[end]?.text !== ";" || !tokens.some(({ text }) => text === "(" || text === "extern")) continue;

    const inner = { ...unit, declarations: new Map<string, SourceDeclaration>() };
    try {
      statement(new Cursor(tokens, { ...unit.scope, typedefs: copyIfDefining(tokens, unit.scope) }), inner);
    } catch (error) {
      // It uses a type of its function's own, which no mock could name.
      if (!(error instanceof SyntaxProblem)) throw error;
    }
    for (const [name, found] of inner.declarations) {
      const isFree = !unit.declarations.has(name) && !unit.scope.typedefs.has(name);
      const isOuter = functionTypeOf(found) || (!found.isDefined && hasOuterType(found.type));
      if (isFree && isOuter) unit.declarations.set(name, { ...found, isInBlock: true });
    }
  }
}

/** A struct that is not complete here may be one that the function has defined for itself. */
function hasOuterType(type: CType): boolean {
  if (type.kind === "array") return hasOuterType(type.element);
  return type.kind !== "tagged" || Boolean(type.definition.members ?? type.definition.enumerators);
}

function copyIfDefining(tokens: Token[], { typedefs }: Scope): Scope["typedefs"] {
  return tokens.some(({ text }) => text === "typedef") ? new Map(typedefs) : typedefs;
}

/** At a semicolon outside all brackets, or after a function's body. */
function endOfStatement(tokens: Token[], start: number): number {
  let depth = 0;
  let isBody = false;
  for (let at = start; at < tokens.length; at++) {
    const { text } = tokens[at]!;
    if (text === "{" && depth === 0) isBody = at === start || tokens[at - 1]!.text === ")";
    if (text === "{" || text === "(") depth++;
    if (text === "}" || text === ")") depth = Math.max(0, depth - 1);
    if (depth === 0 && (text === ";" || (text === "}" && isBody))) return at + 1;
  }
  return tokens.length;
}

function applyPragmas({ directives, declarations }: ParsedUnit): void {
  for (const { text } of directives) {
    const [, name = "", linkName] = /^#\s*pragma\s+redefine_extname\s+(\S+)\s+(\S+)/.exec(text) ?? [];
    const declaration = declarations.get(name);
    if (declaration && linkName) declaration.linkName = linkName;
  }
}
