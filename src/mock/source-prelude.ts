// What mocks.h must repeat of a source or header so that its prototypes compile: the #include lines,
// the macros that stood before them, and the types that no header has.
import fs from "node:fs";
import path from "node:path";
import { lastAtOrBefore, remembered } from "../collections.js";
import type { SourceDeclaration, Statement } from "../header/parse.js";
import { includeSpelling, type TranslationUnit } from "../header/preprocess.js";
import { declare } from "../header/print.js";
import { type Directive, type Inclusion, spell, type Token } from "../header/tokens.js";
import { functionTypeOf } from "../header/types.js";
import { fileOf, realPath } from "./inputs.js";
import { namesIn, type Piece } from "./prelude.js";

export class SourcePrelude {
  private readonly privacy = new Map<Inclusion, boolean>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly outDir: string,
  ) {}

  /** The types that the included headers define. */
  publicNames(): string[] {
    return this.unit.statements
      .filter((statement) => !this.isPrivateStatement(statement))
      .flatMap(({ defines }) => defines);
  }

  /** A header that defines a variable or a function would do so again in every file that includes mocks.h. */
  definitionsInHeaders(): string[] {
    return [...this.unit.declarations.values()]
      .filter(
        ({ definition, isStatic, isInline }) =>
          definition && !isStatic && !isInline && !this.isPrivate(definition.inclusion),
      )
      .map(({ name }) => name);
  }

  /** `needed` is C text whose types must be defined. Without it, all private types are. */
  pieces(needed: string | undefined): Piece[] {
    const types = this.privateTypes(needed);
    const directives = this.unit.directives.filter(
      (directive) => !directive.isPredefined && this.isPrivate(directive.inclusion),
    );
    const includes = new Set(directives.filter((directive) => this.isRepeatedInclude(directive)));
    const lastInclude = directives.findLastIndex((directive) => includes.has(directive));

    let isPacked = false;
    const lines = directives.flatMap((directive, index) => {
      const { text, position } = directive;
      const macro = /^#\s*define\s+([\w$]+)/.exec(text)?.[1];
      if (includes.has(directive)) return [{ position, text: this.includeLine(directive), defines: [] }];
      if (/^#\s*pragma\s+(pack|scalar_storage_order)\b/.test(text)) isPacked = true;
      else if (!/^#\s*(define|undef)\b/.test(text) || (needed !== undefined && index > lastInclude))
        return [];
      return [{ position, text: macro ? `#ifndef ${macro}\n${text}\n#endif` : text, defines: [] }];
    });
    const pieces = [...lines, ...types].sort((a, b) => a.position - b.position);
    // The unit may leave its packing on, but the controls must have one layout in every file.
    return isPacked ? [...pieces, { text: "#pragma pack()", defines: [] }] : pieces;
  }

  private privateTypes(needed: string | undefined): (Piece & { position: number })[] {
    const { statements, tokens, declarations } = this.unit;
    const candidates = statements.filter(
      (statement) => statement.typeRange && this.isPrivateStatement(statement),
    );
    const byName = new Map(
      candidates.flatMap((statement) => statement.defines.map((name) => [name, statement] as const)),
    );
    const chosen = new Set<Statement | SourceDeclaration>(needed === undefined ? byName.values() : []);
    const choose = (text: string, hasExpressions: boolean): void => {
      for (const name of namesIn(text)) {
        const object = hasExpressions ? declarations.get(name) : undefined;
        const found =
          byName.get(name) ??
          (object?.definition && this.isPrivate(object.definition.inclusion) ? object : undefined);
        if (found) chosen.add(found);
      }
    };

    const hasExpressions = (text: string): boolean => /sizeof|typeof/.test(text);
    choose(needed ?? "", false);
    for (const inside of needed?.match(/(sizeof|__typeof__)\b.*/g) ?? []) choose(inside, true);
    const pieces: (Piece & { position: number })[] = [];
    for (const item of chosen) {
      const piece = "defines" in item ? typePiece(item, tokens) : objectPiece(item, tokens);
      choose(piece.text, hasExpressions(piece.text));
      pieces.push(piece);
    }
    return pieces;
  }

  /** The source itself, a C file that it includes, or a fragment that it includes inside a declaration. */
  private isPrivate(inclusion: Inclusion): boolean {
    const { parent, start, end } = inclusion;
    if (!parent) return true;
    return remembered(this.privacy, inclusion, () => {
      const isFragment = !this.isBetweenStatements(start) || !this.isBetweenStatements(end);
      return this.isPrivate(parent) && (isFragment || inclusion.path.endsWith(".c"));
    });
  }

  private isPrivateStatement({ start }: Statement): boolean {
    return this.isPrivate(this.unit.tokens[start]!.inclusion);
  }

  private isRepeatedInclude({ text, position, opened }: Directive): boolean {
    return (
      /^#\s*include\b/.test(text) && this.isBetweenStatements(position) && !(opened && this.isPrivate(opened))
    );
  }

  private isBetweenStatements(position: number): boolean {
    const { statements } = this.unit;
    const statement = statements[lastAtOrBefore(statements, position, ({ start }) => start)];
    return !statement || statement.start === position || statement.end <= position;
  }

  /** A header beside the source is not on the include path, so it is named from where mocks.h is. */
  private includeLine({ text, inclusion, opened }: Directive): string {
    const { unit } = this;
    const quoted = /^#\s*include\s*"(.*)"/.exec(text)?.[1];
    const beside = quoted && path.resolve(unit.compilation.folder, path.dirname(inclusion.path), quoted);
    const elsewhere =
      unit.compilation.folder !== process.cwd() && opened && !opened.isSystem
        ? fileOf(unit, opened.path)
        : undefined;
    const file = beside && fs.existsSync(beside) ? realPath(beside) : elsewhere;
    return file ? `#include ${includeSpelling(path.relative(realPath(this.outDir), file))}` : text;
  }
}

function typePiece({ typeRange, defines, start }: Statement, tokens: Token[]): Piece & { position: number } {
  return {
    position: start + 0.5,
    text: `${layOut(tokens.slice(typeRange!.start, typeRange!.end))};`,
    defines,
  };
}

/** A type may take the size of one of the unit's variables. A declaration under another name serves that. */
function objectPiece(object: SourceDeclaration, tokens: Token[]): Piece & { position: number } {
  const { name, type, body, definition } = object;
  const isSizedByInitialiser = type.kind === "array" && type.length === "" && !functionTypeOf(object);
  const declaration = isSizedByInitialiser
    ? declare({ ...type, length: elementCount(body) }, name)
    : declare(type, name);
  return {
    position: tokens.indexOf(definition!),
    text: `extern ${declaration};`,
    defines: [name],
    isStandIn: true,
  };
}

function elementCount(initialiser: Token[]): string {
  if (initialiser[0]?.text !== "{")
    return `sizeof(${spell(initialiser)}) / sizeof((${spell(initialiser)})[0])`;
  let depth = 0;
  const separators = initialiser.filter(({ text }, index) => {
    if ("{([".includes(text)) depth++;
    if ("})]".includes(text)) depth--;
    return depth === 1 && text === "," && initialiser[index + 1]?.text !== "}";
  });
  return String(separators.length + 1);
}

/** One member a line, as a person would write it. */
function layOut(tokens: Token[]): string {
  let depth = 0;
  let parentheses = 0;
  const isEnum = tokens.some(({ text }) => text === "enum") && !tokens.some(({ text }) => text === ";");
  return tokens.reduce((text, token, index) => {
    const previous = tokens[index - 1]?.text;
    if (token.text === "}") depth--;
    const endsItem =
      previous === ";" || previous === "{" || (isEnum && previous === "," && depth > 0 && parentheses === 0);
    const gap =
      endsItem || token.text === "}"
        ? `\n${"    ".repeat(Math.max(depth, 0))}`
        : token.isSpaced && index > 0
          ? " "
          : "";
    if (token.text === "{") depth++;
    if (token.text === "(") parentheses++;
    if (token.text === ")") parentheses--;
    return text + gap + token.text;
  }, "");
}
