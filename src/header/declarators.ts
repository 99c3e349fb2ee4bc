// The part of a declaration around one name: pointers, arrays and parameter lists.
import { type Attribute, attributes, conventionsIn, startsAttribute } from "./attributes.js";
import { checkComplexity } from "./complexity.js";
import { checkNesting, type Cursor, SyntaxProblem } from "./cursor.js";
import { ASM, QUALIFIERS } from "./keywords.js";
import { changedBy, specifiers, startsType } from "./specifiers.js";
import { spell, type Token } from "./tokens.js";
import {
  basic,
  type CType,
  type FunctionType,
  isVoid,
  type Parameter,
  pointerTo,
  qualified,
} from "./types.js";

type Step = (type: CType) => CType;

export interface Declarator {
  name: string | undefined;
  nameToken: Token | undefined;
  derive: Step;
  attributes: Attribute[];
  /** The bare names of an old-style parameter list. */
  parameterNames: string[];
}

// declarator = ( "*" qualifiers )* ( "(" declarator ")" | name? ) suffix*
//
// In `int (*handler)(void)` we meet the star before the function type that it points to. So each
// part becomes a step from type to type, and the innermost step runs last.
export function declarator(cursor: Cursor): Declarator {
  const list = attributes(cursor);
  const steps: Step[] = [];
  while (cursor.accept("*") || cursor.accept("^")) {
    const qualifiers = qualifierList(cursor, list);
    steps.push((type) => qualified(pointerTo(type), qualifiers));
  }

  let inner: Declarator = {
    name: undefined,
    nameToken: undefined,
    derive: (type) => type,
    attributes: [],
    parameterNames: [],
  };
  if (opensGroup(cursor)) {
    cursor.expect("(");
    inner = cursor.nested(() => declarator(cursor));
    cursor.expect(")");
  } else if (cursor.isWord() && !startsAttribute(cursor) && !isLabel(cursor)) {
    inner.nameToken = cursor.next();
    inner.name = inner.nameToken.text;
  }

  const suffixes: Step[] = [];
  for (
    list.push(...attributes(cursor));
    cursor.peek() === "[" || cursor.peek() === "(";
    list.push(...attributes(cursor))
  ) {
    checkNesting(suffixes.length);
    suffixes.unshift(
      cursor.peek() === "["
        ? arraySuffix(cursor)
        : cursor.nested(() => functionSuffix(cursor, inner.parameterNames)),
    );
  }
  const all = [...steps, ...suffixes, inner.derive];
  return {
    ...inner,
    derive: (base) => all.reduce((type, step) => step(type), base),
    attributes: [...list, ...inner.attributes],
  };
}

// type-name = specifiers declarator
export function typeName(cursor: Cursor): CType {
  return parameter(cursor).type;
}

/** Applies the declarator, and the attributes that belong to the type. */
export function withAttributes(derive: Step, base: CType, list: Attribute[], outer: Attribute[] = []): CType {
  const type = checkComplexity(derive(changedBy(base, list)));
  return withConventions(type, conventionsIn([...outer, ...list]));
}

function withConventions(type: CType, conventions: string[]): CType {
  if (conventions.length === 0) return type;
  if (type.kind === "pointer") return { ...type, target: withConventions(type.target, conventions) };
  return type.kind === "function" ? { ...type, conventions } : type;
}

export function isLabel(cursor: Cursor): boolean {
  return ASM.test(cursor.peek()) && cursor.peek(1) === "(" && cursor.peek(2).startsWith('"');
}

function qualifierList(cursor: Cursor, list: Attribute[]): string[] {
  const qualifiers: string[] = [];
  for (list.push(...attributes(cursor)); QUALIFIERS.has(cursor.peek()); list.push(...attributes(cursor))) {
    qualifiers.push(QUALIFIERS.get(cursor.next().text)!);
  }
  return qualifiers.filter(Boolean);
}

/** Where the name may be missing, `(` opens either a nested declarator or a parameter list. */
function opensGroup(cursor: Cursor): boolean {
  if (cursor.peek() !== "(") return false;
  const start = cursor.position++;
  attributes(cursor);
  const opensParameters = cursor.peek() === ")" || cursor.peek() === "..." || startsType(cursor);
  cursor.position = start;
  return !opensParameters;
}

// array-suffix = "[" ( qualifier | "static" )* ( expression | "*" )? "]"
function arraySuffix(cursor: Cursor): Step {
  const tokens = cursor.bracketed();
  const first = tokens.findIndex(({ text }) => text !== "static" && !QUALIFIERS.has(text));
  const expression = first < 0 ? [] : tokens.slice(first);
  const isVariable = cursor.parameters.length > 0 && expression.some(({ text }) => cursor.objectNamed(text));
  const length = isVariable ? "*" : spell(expression);
  return (element) => ({ kind: "array", element, length, qualifiers: [] });
}

// function-suffix = "(" ( ( parameter | "..." ) ","? )* ")" | "(" ( name ","? )* ")"
function functionSuffix(cursor: Cursor, bareNames: string[]): Step {
  const outer = cursor.parameters;
  const type: Omit<FunctionType, "result"> = {
    kind: "function",
    parameters: [],
    variadic: false,
    hasPrototype: false,
    conventions: [],
    qualifiers: [],
  };
  // The placeholder marks that we are inside a prototype, where arrays may have variable lengths.
  cursor.parameters = [...outer, { name: undefined, type: basic("void") }];
  try {
    cursor.expect("(");
    while (!cursor.accept(")")) {
      if (cursor.accept("...")) {
        type.variadic = type.hasPrototype = true;
      } else if (startsType(cursor)) {
        type.hasPrototype = true;
        type.parameters.push(parameter(cursor));
        cursor.parameters.push(type.parameters.at(-1)!);
      } else if (cursor.isWord() && !type.hasPrototype && [",", ")"].includes(cursor.peek(1))) {
        bareNames.push(cursor.next().text);
      } else {
        throw new SyntaxProblem(`expected a parameter's type before '${cursor.peek()}'`);
      }
      // GNU C lets a parameter be declared ahead, before a semicolon.
      if (cursor.accept(";")) type.parameters = [];
      else if (cursor.peek() !== ")") cursor.expect(",");
    }
  } finally {
    cursor.parameters = outer;
  }
  if (type.parameters.length === 1 && isVoid(type.parameters[0]!.type)) type.parameters = [];
  return (result) => ({ ...type, result });
}

// parameter = specifiers declarator
function parameter(cursor: Cursor): Parameter {
  const base = specifiers(cursor);
  const { name, derive, attributes: list } = declarator(cursor);
  return { name, type: withAttributes(derive, base.type, list, base.attributes) };
}
