// The C++ functions that `objmock generate` mocks, with types that a test can name.
import fs from "node:fs";
import { functionsMeant, plainName } from "../../../cpp/patterns.js";
import { unique } from "../../../support/collections.js";
import { realPath } from "../../../support/files/paths.js";
import type { Warning } from "../../../warnings/codes.js";
import { idleOption } from "../../../warnings/no-effect.js";
import type { CompiledUnit } from "../../select/called.js";
import { fileOf } from "../../select/inputs.js";
import { ask, type Context } from "../ask.js";
import type { CppMock } from "../emit.js";
import {
  buildsVirtualBase,
  type CppFunction,
  functionsAmong,
  isStructor,
  startsReal,
  type UnitWords,
  wordsOfUnit,
} from "../functions.js";
import { type TypedFunction, UNNAMEABLE, withTypes } from "../types.js";
import { type CppSource, debugFactsOf } from "./sources.js";

export interface Request {
  sources: CppSource[];
  compiled: CompiledUnit[];
  headers: string[];
  only: string[];
  exclude: string[];
  /** What the test will see: the headers, and nothing private. */
  outside: Context;
  /** For warnings. */
  file: string;
}

export function noMockFor({ shown }: CppFunction, reason: string, file: string): Warning {
  const remedy = "mock the functions that it calls, or name it with --exclude to say that this is meant";
  return {
    code: "no-mock",
    file,
    message: `${shown} has no mock, so its calls stay real: ${reason}`,
    remedy,
  };
}

export async function chooseCppMocks(request: Request): Promise<{ mocks: CppMock[]; warnings: Warning[] }> {
  const { sources, only, exclude, file } = request;
  const all = await candidatesOf(request);
  const meant = (patterns: string[]): CppFunction[] =>
    patterns.flatMap((pattern) => [
      ...functionsMeant(pattern, all),
      ...all.filter(({ symbols }) => symbols.includes(pattern)),
    ]) as CppFunction[];
  const excluded = new Set(meant(exclude));
  const chosen = unique(only.length > 0 ? meant(only) : all.filter((found) => !startsReal(found))).filter(
    (found) => !excluded.has(found),
  );
  const idle = (option: string, patterns: string[]): Warning[] =>
    patterns
      .filter((pattern) => meant([pattern]).length === 0)
      .map((pattern) =>
        idleOption(
          `${option} ${pattern}`,
          "it matches no function that the files have or call",
          "check the name with `objmock inspect`",
        ),
      );

  const facts = chosen.some(isStructor) ? await Promise.all(sources.map(debugFactsOf)) : [];
  const classes = facts.flatMap((one) => one.classes(() => true));
  const reasons = new Map(chosen.map(({ symbol }) => [symbol, UNNAMEABLE]));
  let open = chosen.filter((found) => !buildsVirtualBase(found, classes));
  for (const found of chosen.filter((one) => !open.includes(one)))
    reasons.set(found.symbol, "its class has a virtual base");
  const typed: TypedFunction[] = [];
  for (const { context } of sources) {
    typed.push(...(await withTypes(open, context)));
    open = open.filter(({ symbol }) => !typed.some((found) => found.symbol === symbol));
  }
  for (const { symbol } of typed)
    reasons.set(symbol, "it takes or returns a value whose type the headers keep private");

  const mocks = (await seenFromOutside(typed, request.outside)).map((found, index) => ({
    ...found,
    number: index + 1,
    hasControl: true,
    startsReal: startsReal(found),
    isLacking: false,
  }));
  const failed = chosen.filter(({ symbol }) => !mocks.some((mock) => mock.symbol === symbol));
  const warnings = failed.map((found) => noMockFor(found, reasons.get(found.symbol)!, file));
  return {
    mocks,
    warnings: [
      ...idle("--only", only),
      ...idle(
        "--exclude",
        exclude.filter((name) => !name.includes("*")),
      ),
      ...warnings,
    ],
  };
}

/** What the objects have or call. Without objects, what the named headers declare and do not define. */
async function candidatesOf({ sources, compiled, headers }: Request): Promise<CppFunction[]> {
  const each = sources.map(({ unit }) => wordsOfUnit(unit));
  const joined = <Key extends keyof UnitWords>(key: Key): UnitWords[Key] =>
    each.flatMap((one) => one[key] as never[]);
  const words = {
    system: joined("system"),
    project: joined("project"),
    neverReturning: joined("neverReturning"),
    namespaces: joined("namespaces"),
  };
  if (compiled.length > 0)
    return functionsAmong(
      unique(compiled.flatMap(({ called, defined }) => [...defined, ...called.keys()])),
      words,
    );

  const source = sources.at(-1)!;
  const isNamed = (path: string): boolean =>
    headers.length === 0 ||
    headers.some((header) =>
      fs.existsSync(header) ? fileOf(source.unit, path) === realPath(header) : path.endsWith(`/${header}`),
    );
  const prototypes = source.unit.outline!.prototypes.filter(({ token }) => isNamed(token.inclusion.path));
  const names = new Set(prototypes.map(({ scope, token }) => [...scope, token.text].join("::")));
  const facts = await debugFactsOf(source);
  const symbols = unique([...facts.needed, ...facts.classes(() => true).flatMap(({ members }) => members)]);
  return functionsAmong(symbols, words).filter((found) => names.has(plainName(found)));
}

/** A pointer or a reference to a type that the test cannot name becomes a `void *`. */
async function seenFromOutside(functions: TypedFunction[], outside: Context): Promise<TypedFunction[]> {
  const types = unique(
    functions.flatMap(({ self, spelled }) => [self ?? "void", spelled.result, ...spelled.parameters]),
  );
  const answers = await ask(
    types.map((type) => ({ type })),
    outside,
  );
  const known = new Set(types.filter((_, index) => answers[index] !== undefined));
  const visible = (type: string): string | undefined =>
    known.has(type) ? type : /[*&]$/.test(type) ? "void *" : undefined;
  return functions.flatMap((found) => {
    const [result, ...parameters] = [found.spelled.result, ...found.spelled.parameters].map(visible);
    if (result === undefined || parameters.includes(undefined)) return [];
    // A stub must not give a null pointer for a reference.
    if (result !== found.spelled.result && found.spelled.result.endsWith("&")) return [];
    return {
      ...found,
      result,
      resultNamespaces: [],
      parameters: parameters as string[],
      ...(found.self && { self: visible(found.self)! }),
    };
  });
}
