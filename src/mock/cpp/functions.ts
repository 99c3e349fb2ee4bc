// The functions that a C++ object defines or calls, and what is known of each before the compiler is asked.
import { plainNameOf } from "../../analysis/program/names.js";
import { isMangled } from "../../cpp/demangle.js";
import { type CppSignature, signaturesOf, withoutArguments } from "../../cpp/signature.js";
import { groupBy } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { isSupportCall } from "../select/library-calls.js";
import { plainName } from "../../cpp/patterns.js";
import type { ClassFacts } from "./object-facts.js";

export interface CppFunction extends CppSignature {
  /** A constructor or a destructor has two. */
  symbols: string[];
  /** Its symbol tells nothing of its type, and may even be a variable's. */
  hasCLinkage: boolean;
  isSystem: boolean;
  neverReturns: boolean;
}

/** What is needed of a unit's text to tell these things. */
export interface UnitWords {
  /** The global names that system headers declare, and those that the project does. */
  system: string[];
  project: string[];
  neverReturning: string[];
  /** Of the functions with C linkage that are declared inside a namespace. */
  namespaces: [name: string, namespaces: string[]][];
}

/** They start and end the program. A deleting destructor only calls another one, and frees the object. */
const NEVER_MOCKED =
  /^(main|_GLOBAL__\w+|__cxx_global_\w+|__clang_\w+|__tcf_\d+|__tls_init|_*objmock_\w+|__(wrap|real)_\w+|_Z\d+__static_initialization_\w+|_ZN\w+D0Ev)$/;

const OPERATOR_WORDS: Record<string, string> = {
  ...{
    "+": "plus",
    "-": "minus",
    "*": "times",
    "/": "divide",
    "%": "modulo",
    "++": "increment",
    "--": "decrement",
  },
  ...{
    "==": "equal",
    "!=": "not_equal",
    "<": "less",
    ">": "greater",
    "<=": "less_equal",
    ">=": "greater_equal",
  },
  ...{
    "&": "bit_and",
    "|": "bit_or",
    "^": "bit_xor",
    "~": "bit_not",
    "<<": "shift_left",
    ">>": "shift_right",
  },
  ...{ "&&": "and", "||": "or", "!": "not", "=": "assign", "()": "call", "[]": "index", "->": "arrow" },
  ...{
    "<=>": "compare",
    ",": "comma",
    "->*": "arrow_star",
    "new[]": "new_array",
    "delete[]": "delete_array",
  },
};

export function wordsOfUnit({ outline, declarations }: TranslationUnit): UnitWords {
  const declaredBy = (isSystem: boolean): string[] => [
    ...new Set(
      outline!.globalWords.flatMap(({ text, inclusion }) => (inclusion.isSystem === isSystem ? text : [])),
    ),
  ];
  const inNamespaces = [...declarations].filter(
    ([key, { name, namespaces, token }]) =>
      key === name && namespaces!.length > 0 && !token.inclusion.isSystem,
  );
  return {
    system: declaredBy(true),
    project: declaredBy(false),
    neverReturning: [...outline!.neverReturning],
    namespaces: inNamespaces.map(([name, { namespaces }]) => [name, namespaces!]),
  };
}

/** Lambdas and what the compiler adds are left out: they count as a part of the function that has them. */
export function functionsAmong(symbols: string[], words: UnitWords): CppFunction[] {
  const wanted = symbols.filter(
    (symbol) => !NEVER_MOCKED.test(symbol) && !isSupportCall(symbol) && !symbol.includes("."),
  );
  const [system, project, namespaces] = [
    new Set(words.system),
    new Set(words.project),
    new Map(words.namespaces),
  ];
  const signatures = [
    ...signaturesOf(wanted).filter(({ isLocal }) => !isLocal),
    ...wanted.filter((symbol) => !isMangled(symbol)).map((symbol) => withCLinkage(symbol, namespaces)),
  ];
  const keyOf = ({ symbol, kind, shown }: CppSignature): string =>
    kind.endsWith("structor") ? shown : symbol;
  return [...groupBy(signatures, keyOf).values()].map((forms) => {
    const [found] = forms as [CppSignature];
    const parts = [...found.scope, found.name].map(withoutArguments);
    const hasCLinkage = !isMangled(found.symbol);
    // The project may overload a name of the C library.
    const isOverload = !hasCLinkage && parts.length === 1 && project.has(parts[0]!);
    // The C++ library calls some functions as built-ins, with no declaration.
    const isUndeclared = hasCLinkage && !project.has(parts[0]!);
    return {
      ...found,
      symbols: forms.map(({ symbol }) => symbol),
      hasCLinkage,
      isSystem: (system.has(parts[0]!) && !isOverload) || isUndeclared || /^(std|__\w+)$/.test(parts[0]!),
      neverReturns: words.neverReturning.includes(parts.join("::")),
    };
  });
}

function withCLinkage(symbol: string, namespaces: Map<string, string[]>): CppSignature {
  const name = plainNameOf(symbol) ?? symbol;
  const scope = namespaces.get(name) ?? [];
  const shown = [...scope, name].join("::");
  return {
    symbol,
    scope,
    name,
    kind: "function",
    parameters: [],
    isVariadic: false,
    qualifiers: "",
    isLocal: false,
    shown,
  };
}

export function isStructor({ kind }: CppSignature): boolean {
  return kind === "constructor" || kind === "destructor";
}

export function startsReal({ kind, isSystem }: CppFunction): boolean {
  return kind !== "function" || isSystem;
}

/** The names that lead to its mock, as in `objmock.plant.Motor.ramp`. */
export function pathOf(found: CppSignature): string[] {
  return [...found.scope.map(withoutArguments), lastNameOf(found)];
}

function lastNameOf({ name, kind }: CppSignature): string {
  if (kind === "function") return withoutArguments(name);
  if (kind === "constructor" || kind === "destructor") return kind;
  const sign = withoutArguments(name).slice("operator".length).trim();
  const compound = Object.hasOwn(OPERATOR_WORDS, sign) ? undefined : OPERATOR_WORDS[sign.replace(/=$/, "")];
  const asWords = sign.replaceAll("*", " pointer").replaceAll("&", " reference").match(/\w+/g)?.join("_");
  return `operator_${compound ? `${compound}_assign` : (OPERATOR_WORDS[sign] ?? asWords)}`;
}

/** Its second form has a further parameter, which no source shows. */
export function buildsVirtualBase(found: CppFunction, classes: ClassFacts[]): boolean {
  const owner = plainName(found).replace(/::[^:]*$/, "");
  const plain = (name: string): string =>
    name.includes("<") ? plain(name.replace(/<[^<>]*>|<[^>]*$/, "")) : name;
  return (
    isStructor(found) && classes.some(({ name, hasVirtualBase }) => hasVirtualBase && plain(name) === owner)
  );
}
