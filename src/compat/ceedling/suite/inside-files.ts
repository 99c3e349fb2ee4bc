// Writes the header and the mocks through which a test reaches inside one source.
import path from "node:path";
import { mockNameOf, realNameOf } from "../../../analysis/program/names.js";
import type { SourceDeclaration } from "../../../header/parse.js";
import { declare } from "../../../header/print.js";
import { spell } from "../../../header/tokens.js";
import { functionTypeOf } from "../../../header/types.js";
import { buildPrelude } from "../../../mock/prelude/prelude.js";
import { unique } from "../../../support/collections.js";
import { Refusal } from "../../../support/errors.js";
import type { TranslationUnit } from "../../../toolchain/preprocess.js";
import type { MockConfig } from "../cmock/config.js";
import { writeMocks } from "../cmock/files.js";
import { describeFunction } from "../cmock/function.js";
import { isMockedBy, type Partial } from "./partials.js";

export interface Wishes {
  toMock: string[];
  /** The header is to declare these. */
  used: string[];
  /** The test declares these itself. */
  declared: string[];
  partial?: Partial | undefined;
}

export interface InsideFiles {
  header: string;
  source: string;
  mocked: string[];
  /** Those of `mocked` that a header defines, so that each source has its own copy. */
  inHeaders: string[];
  statics: string[];
}

export function writeInsideFiles(
  unit: TranslationUnit,
  wishes: Wishes,
  config: MockConfig,
  file: string,
): InsideFiles {
  const { partial } = wishes;
  const defined = [...unit.declarations.values()].filter(({ isDefined, isStatic }) => isDefined || isStatic);
  const isInSource = ({ definition, token }: SourceDeclaration): boolean =>
    (definition ?? token).inclusion === unit.main;
  const isStrict = (found: SourceDeclaration): boolean =>
    partial !== undefined &&
    path.parse((found.definition ?? found.token).file).name === partial.module &&
    isMockedBy(partial, found.name, found.isStatic || found.isInline);

  const mocks = defined.flatMap((declaration) => {
    const type = functionTypeOf(declaration);
    return type && (isStrict(declaration) || wishes.toMock.includes(declaration.name))
      ? { declaration, type, origin: unit }
      : [];
  });
  const functions = mocks.map(({ declaration, type }) => {
    const { name } = declaration;
    if (type.variadic && !isStrict(declaration))
      throw new Refusal(
        `${name} is variadic, so it has no _Expect`,
        "mock it in a test that includes objmock.h",
        unit.source,
      );
    const real = { mock: mockNameOf(name), symbol: isStrict(declaration) ? undefined : realNameOf(name) };
    return { ...describeFunction({ name, type }, config), real };
  });

  const used = defined.filter((found) => isInSource(found) && wishes.used.includes(found.name));
  const locals = (partial?.locals ?? []).flatMap(
    ([holder, name]) => localDeclaration(unit.declarations.get(holder), name) ?? [],
  );
  const declarations = unique([
    ...used.map(({ type, name }) => declare(type, name)),
    ...locals.map(({ text }) => text),
  ]);
  const externs = declarations.map((text) => `extern ${text};`).join("\n");
  const style = partial ? ({ privateTypes: "all", allMacros: true } as const) : {};
  const prelude = buildPrelude([unit], mocks, path.dirname(file), { ...style, alsoNeeded: externs });
  const [header, source] = writeMocks(
    { name: path.basename(file), original: `${prelude.text}\n${externs}`, functions },
    config,
    path.dirname(file),
  );

  const wanted = [...used, ...defined.filter(({ name }) => wishes.declared.includes(name))];
  return {
    header,
    source,
    mocked: functions.map(({ name }) => name),
    inHeaders: mocks
      .filter(({ declaration }) => !isInSource(declaration))
      .map(({ declaration }) => declaration.name),
    statics: unique([...wanted.filter(({ isStatic }) => isStatic), ...locals].map(({ name }) => name)),
  };
}

/** The text after `static` that declares the variable in a function's body, without its initialiser. */
function localDeclaration(
  holder: SourceDeclaration | undefined,
  name: string,
): { name: string; text: string } | undefined {
  const body = holder?.body ?? [];
  for (const [start, { text }] of body.entries()) {
    const end =
      text === "static"
        ? body.findIndex((token, index) => index > start && /^[=;]$/.test(token.text))
        : start;
    const tokens = body.slice(start + 1, end);
    if (tokens.some((token) => token.text === name)) return { name, text: spell(tokens) };
  }
  return undefined;
}
