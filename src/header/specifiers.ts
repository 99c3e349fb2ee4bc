// The part of a declaration before the names: storage class, qualifiers and the base type.
import * as keyword from "./keywords.js";
import { type Attribute, attributes, hasAttribute, startsAttribute, typeChangesIn } from "./attributes.js";
import { type Cursor, SyntaxProblem } from "./cursor.js";
import { declarator, typeName, withAttributes } from "./declarators.js";
import { spell } from "./tokens.js";
import {
  basic,
  type CType,
  type Member,
  pointerTo,
  qualified,
  type TagDefinition,
  underlying,
} from "./types.js";

export interface Specifiers {
  type: CType;
  storage: Set<string>;
  attributes: Attribute[];
  /** C23's `auto`, or GNU's `__auto_type`: the initialiser gives the type. */
  isInferred?: boolean;
  /** The tokens of a struct, union or enum that is declared here. */
  tagRange: { start: number; end: number } | undefined;
}

// specifiers = ( storage-class | qualifier | attributes | alignas | type-word | type )*
//
// With no type at all it is `int`, as in C89.
export function specifiers(cursor: Cursor): Specifiers {
  const found: Specifiers = { type: basic("int"), storage: new Set(), attributes: [], tagRange: undefined };
  const qualifiers: string[] = [];
  const words: string[] = [];
  let named: CType | undefined;

  for (;;) {
    const word = cursor.peek();
    const start = cursor.position;
    const hasType = named !== undefined || words.length > 0;
    const takesOptionalWord = !named && words.every((earlier) => /complex/i.test(earlier));
    if (startsAttribute(cursor)) found.attributes.push(...attributes(cursor));
    else if (!cursor.isWord() || isUsedAsName(cursor)) break;
    else if (keyword.STORAGE.has(word)) found.storage.add(keyword.STORAGE.get(cursor.next().text)!);
    else if (keyword.ALIGNAS.test(word) && cursor.peek(1) === "(") withParentheses(cursor);
    else if (word === "_Atomic" && cursor.peek(1) === "(")
      named = qualified(parenthesisedType(cursor), [word]);
    else if (keyword.QUALIFIERS.has(word)) qualifiers.push(keyword.QUALIFIERS.get(cursor.next().text)!);
    else if (keyword.TYPE_MODIFIERS.has(word) || keyword.TYPE_WORDS.has(word)) words.push(cursor.next().text);
    else if (keyword.BIT_INTEGER.test(word)) words.push(withParentheses(cursor));
    else if (keyword.TAG_KEYWORDS.has(word)) {
      named = cursor.nested(() => taggedType(cursor));
      found.tagRange = { start, end: cursor.position };
    } else if (!hasType && cursor.typedefNamed(word)) {
      named = {
        kind: "typedef",
        name: word,
        target: cursor.typedefNamed(cursor.next().text)!,
        qualifiers: [],
      };
    } else if (!hasType && keyword.TYPEOF.test(word) && cursor.peek(1) === "(") named = typeOf(cursor);
    else if (!hasType && keyword.VA_LIST.test(word)) named = { ...basic(cursor.next().text), isOpaque: true };
    else if (takesOptionalWord && keyword.OPTIONAL_TYPE_WORDS.test(word)) words.push(cursor.next().text);
    else break;
  }

  const isAuto = found.storage.has("auto") || found.storage.has("constexpr");
  found.isInferred = words.includes("__auto_type") || (isAuto && !named && words.length === 0);
  const base = named ?? basic(words.join(" ") || "int");
  found.type = qualified(changedBy(base, found.attributes), qualifiers.filter(Boolean));
  return found;
}

export function startsType(cursor: Cursor): boolean {
  const word = cursor.peek();
  if (startsAttribute(cursor)) return true;
  if (!cursor.isWord() || isUsedAsName(cursor)) return false;
  const sets = [
    keyword.STORAGE,
    keyword.QUALIFIERS,
    keyword.TYPE_MODIFIERS,
    keyword.TYPE_WORDS,
    keyword.TAG_KEYWORDS,
  ];
  const patterns = [
    keyword.OPTIONAL_TYPE_WORDS,
    keyword.VA_LIST,
    keyword.TYPEOF,
    keyword.BIT_INTEGER,
    keyword.ALIGNAS,
  ];
  return (
    sets.some((set) => set.has(word)) ||
    cursor.typedefNamed(word) !== undefined ||
    patterns.some((p) => p.test(word))
  );
}

/** `int __attribute__((vector_size(16)))` is not an `int`. `typeof` keeps the attribute with it in any declarator. */
export function changedBy(type: CType, list: Attribute[]): CType {
  const changes = typeChangesIn(list);
  if (changes.length === 0 || (type.kind !== "basic" && type.kind !== "typedef")) return type;
  return { ...basic(`__typeof__(${type.name} ${changes.join(" ")})`), qualifiers: type.qualifiers };
}

/** A C89 program may call a variable `inline`, and a C17 one `constexpr`. */
function isUsedAsName(cursor: Cursor): boolean {
  const endsDeclarator = [";", "=", ",", ")", ":", "["].includes(cursor.peek(1));
  const isQualifier = cursor.peek() === "restrict" && !cursor.scope.objects.has("restrict");
  return (
    keyword.NEWER_KEYWORDS.has(cursor.peek()) && endsDeclarator && !(isQualifier && cursor.peek(1) !== ";")
  );
}

function withParentheses(cursor: Cursor): string {
  return `${cursor.next().text}(${spell(cursor.bracketed())})`;
}

function parenthesisedType(cursor: Cursor): CType {
  cursor.next();
  cursor.expect("(");
  const type = cursor.nested(() => typeName(cursor));
  cursor.expect(")");
  return type;
}

// typeof = "typeof" "(" ( type-name | expression ) ")"
//
// Of expressions we know only names, with `*` or `&`. Those are the ones that declare functions.
function typeOf(cursor: Cursor): CType {
  const start = cursor.position;
  const dropsQualifiers = cursor.peek().includes("unqual");
  cursor.position += 2;
  const isType = startsType(cursor) && cursor.peek() !== "__extension__";
  cursor.position = start;

  let type = isType ? parenthesisedType(cursor) : undefined;
  if (!type) {
    cursor.next();
    const expression = spell(cursor.bracketed());
    const [, operator, name = ""] = /^[(\s]*([*&]?)[(\s]*([\w$]+)[)\s]*$/.exec(expression) ?? [];
    type = applyOperator(operator, cursor.objectNamed(name));
    if (!type) return { ...basic(`__typeof__(${expression})`), isOpaque: true };
  }
  return dropsQualifiers ? { ...type, qualifiers: [] } : type;
}

function applyOperator(operator: string | undefined, type: CType | undefined): CType | undefined {
  if (!type || !operator) return type;
  if (operator === "&") return pointerTo(type);
  const found = underlying(type);
  if (found.kind === "pointer") return found.target;
  return found.kind === "array" ? found.element : found.kind === "function" ? type : undefined;
}

// tagged-type = ( "struct" | "union" | "enum" ) attributes tag? ( ":" specifiers )? ( "{" body "}" attributes )?
function taggedType(cursor: Cursor): CType {
  const kind = cursor.next().text as TagDefinition["keyword"];
  const list = attributes(cursor);
  const tag = cursor.isWord() ? cursor.next().text : undefined;
  if (kind === "enum" && cursor.peek() === ":") enumBase(cursor);

  const definition = (tag && cursor.scope.tags.get(tag)) || { keyword: kind, tag };
  if (tag) cursor.scope.tags.set(tag, definition);
  if (cursor.accept("{")) {
    if (kind === "enum") definition.enumerators = enumerators(cursor);
    else definition.members = members(cursor);
    if (tag) cursor.defined.push(`${kind} ${tag}`);
    if (hasAttribute([...list, ...attributes(cursor)], "transparent_union")) definition.isTransparent = true;
  } else if (!tag) {
    throw new SyntaxProblem(`expected a tag or '{' after '${kind}'`);
  }
  return { kind: "tagged", definition, qualifiers: [] };
}

/** After `enum mode :` comes either C23's underlying type, or the width of a bit-field. */
function enumBase(cursor: Cursor): void {
  cursor.next();
  if (startsType(cursor)) specifiers(cursor);
  else cursor.position--;
}

// enumerators = ( name attributes ( "=" expression )? ","? )* "}"
function enumerators(cursor: Cursor): string[] {
  const found: string[] = [];
  while (!cursor.accept("}")) {
    const tokens = cursor.until(",", "}");
    if (!tokens[0]?.isWord) throw new SyntaxProblem("expected the name of an enumerator");
    cursor.defined.push(tokens[0].text);
    found.push(spell(tokens));
    cursor.accept(",");
  }
  return found;
}

// members = ( specifiers ( declarator? ( ":" width )? ","? )* ";" | static-assert )* "}"
function members(cursor: Cursor): Member[] {
  const found: Member[] = [];
  while (!cursor.accept("}")) {
    if (keyword.STATIC_ASSERT.test(cursor.peek())) cursor.until(";");
    if (cursor.accept(";")) continue;
    const { type: base } = specifiers(cursor);
    do {
      const { name, derive, attributes: list } = declarator(cursor);
      const bits = cursor.accept(":") ? spell(cursor.until(",", ";", "}", "__attribute__")) : undefined;
      found.push({ name, type: withAttributes(derive, base, [...list, ...attributes(cursor)]), bits });
    } while (cursor.accept(","));
    // gcc forgives a missing last semicolon.
    if (cursor.peek() !== "}") cursor.expect(";");
  }
  return found;
}
