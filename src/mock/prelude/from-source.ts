// What mocks.h must repeat of a source or header so that its prototypes compile: the #include lines,
// the macros that stood before them, and the types that no header has.
import fs from "node:fs";
import path from "node:path";
import type { SourceDeclaration, Statement } from "../../header/parse.js";
import { declare } from "../../header/print.js";
import { type Directive, type Inclusion, spell, type Token } from "../../header/tokens.js";
import { type CType, underlying } from "../../header/types.js";
import { lastAtOrBefore, remembered } from "../../support/collections.js";
import { realPath, resolvePath } from "../../support/files/paths.js";
import { splitOperands } from "../../support/operands.js";
import { includeSpelling, type TranslationUnit } from "../../toolchain/preprocess.js";
import { fileOf } from "../select/inputs.js";
import type { Style } from "../select/model.js";
import { namesIn, type Piece } from "./prelude.js";

export class SourcePrelude {
  private readonly privacy = new Map<Inclusion, boolean>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly outDir: string,
    /** What the units before this one put in mocks.h: their files, and the file that defines each type. */
    private readonly earlier = { files: new Set<string>(), types: new Map<string, string>() },
  ) {
    // Two headers that define one name cannot both be included, so this one's types are copied and renamed.
    for (const { start, defines } of earlier.types.size > 0 ? unit.statements : []) {
      const { inclusion } = unit.tokens[start]!;
      const isOthers = (name: string): boolean =>
        earlier.types.has(name) && earlier.types.get(name) !== fileOf(unit, inclusion.path);
      if (inclusion.isSystem || !defines.some(isOthers)) continue;
      for (let outer: Inclusion | undefined = inclusion; outer; outer = outer.parent)
        this.privacy.set(outer, true);
    }
    for (const statement of unit.statements) {
      const { unnamedType, defines, start } = statement;
      if (!unnamedType || unnamedType.alias || !this.isPrivateStatement(statement)) continue;
      unnamedType.alias = `objmock_type_at_line_${unit.tokens[start]!.line}_${start}`;
      defines.push(unnamedType.alias);
    }
  }

  /** The functions and variables that no included header declares. */
  privateObjects(): SourceDeclaration[] {
    return [...this.unit.declarations.values()].filter(
      ({ token, isConstant }) => this.isPrivate(token.inclusion) && !isConstant,
    );
  }

  /** Adds what the included headers define to what a later unit must allow for. */
  addPublicTo({ files, types }: SourcePrelude["earlier"]): void {
    const { unit } = this;
    const paths = new Map<Inclusion, string>();
    for (const inclusion of unit.inclusions.filter((candidate) => !this.isPrivate(candidate))) {
      paths.set(inclusion, inclusion.isSystem ? inclusion.path : fileOf(unit, inclusion.path));
      files.add(paths.get(inclusion)!);
    }
    for (const { start, defines } of unit.statements) {
      const file = paths.get(unit.tokens[start]!.inclusion);
      if (file) for (const name of defines) types.set(name, file);
    }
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

  /** `needed` is C text whose types must be defined. */
  pieces(needed: string, { allMacros, privateTypes }: Style): Piece[] {
    const mentions =
      privateTypes === "passed-by-value" ? needed.replace(/\b(struct|union) \w+ \*/g, "") : needed;
    const types = this.privateTypes(mentions, privateTypes === "all");
    const directives = this.unit.directives.filter(
      (directive) => !directive.isPredefined && this.isPrivate(directive.inclusion),
    );
    const includes = new Set(directives.filter((directive) => this.isRepeatedInclude(directive)));
    const lastInclude = directives.findLastIndex((directive) => includes.has(directive));

    let isPacked = false;
    const lines = directives.flatMap((directive, index) => {
      const { text, position } = directive;
      const macro = /^#\s*define\s+([\w$]+)/.exec(text)?.[1];
      const { opened } = directive;
      // It may have no include guard.
      if (opened && this.earlier.files.has(opened.isSystem ? opened.path : fileOf(this.unit, opened.path)))
        return [];
      if (includes.has(directive)) return [{ position, text: this.includeLine(directive), defines: [] }];
      if (/^#\s*pragma\s+(pack|scalar_storage_order)\b/.test(text)) isPacked = true;
      else if (!/^#\s*(define|undef)\b/.test(text) || (!allMacros && index > lastInclude)) return [];
      return [{ position, text: macro ? `#ifndef ${macro}\n${text}\n#endif` : text, defines: [] }];
    });
    const pieces = [...lines, ...types].sort((a, b) => a.position - b.position);
    // The unit may leave its packing on, but the controls must have one layout in every file.
    return isPacked ? [...pieces, { text: "#pragma pack()", defines: [] }] : pieces;
  }

  private privateTypes(needed: string, isAll: boolean): (Piece & { position: number })[] {
    const { statements, tokens, declarations } = this.unit;
    const candidates = statements.filter(
      (statement) => statement.typeRange && this.isPrivateStatement(statement),
    );
    const byName = new Map(
      candidates.flatMap((statement) => statement.defines.map((name) => [name, statement] as const)),
    );
    const isOwn = ({ definition }: SourceDeclaration): boolean =>
      Boolean(definition && this.isPrivate(definition.inclusion));
    const constants = [...declarations.values()].filter((found) => found.isConstant && isOwn(found));
    const chosen = new Set<Statement | SourceDeclaration>(isAll ? [...byName.values(), ...constants] : []);
    const choose = (text: string, hasExpressions: boolean): void => {
      const bounds = new Set(text.match(/\[[^\]]*\]|[=:][^,;]*/g)?.flatMap(namesIn));
      for (const name of namesIn(text)) {
        const object = declarations.get(name);
        const isUsed =
          object && isOwn(object) && (hasExpressions || (bounds.has(name) && isFoldable(object)));
        const found = byName.get(name) ?? (isUsed ? object : undefined);
        if (found) chosen.add(found);
      }
    };

    const hasExpressions = (text: string): boolean => /sizeof|typeof/.test(text);
    choose(needed, false);
    for (const inside of needed.match(/(sizeof|__typeof__)\b.*/g) ?? []) choose(inside, true);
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
    const beside =
      quoted && resolvePath(resolvePath(unit.compilation.folder, path.dirname(inclusion.path)), quoted);
    const elsewhere =
      unit.compilation.folder !== process.cwd() && opened && !opened.isSystem
        ? fileOf(unit, opened.path)
        : undefined;
    const file = beside && fs.existsSync(beside) ? beside : elsewhere;
    return file ? `#include ${includeSpelling(path.relative(realPath(this.outDir), file))}` : text;
  }
}

function typePiece(
  { typeRange, defines, start, unnamedType }: Statement,
  tokens: Token[],
): Piece & { position: number } {
  const text = layOut(tokens.slice(typeRange!.start, typeRange!.end));
  return {
    position: start + 0.5,
    text: unnamedType ? `typedef ${text} ${unnamedType.alias};` : `${text};`,
    defines,
  };
}

/**
 * A type may take the size of one of the unit's variables, or the value of a constant. A declaration under
 * another name serves that. A `constexpr` has no storage that the test could share, so it keeps its name.
 */
function objectPiece(object: SourceDeclaration, tokens: Token[]): Piece & { position: number } {
  const { name, definition, isConstant, body } = object;
  const declaration = declare(completedType(object), name);
  const copy = `static ${isConstant ? "constexpr " : ""}${declaration} = ${spell(body)};`;
  return {
    position: tokens.indexOf(definition!),
    text: isFoldable(object) ? copy : `extern ${declaration};`,
    defines: [name],
    isStandIn: !isConstant,
  };
}

/** clang also takes a plain `const` number for a constant. */
function isFoldable({ isConstant, type, body }: SourceDeclaration): boolean {
  const found = underlying(type);
  return (
    Boolean(isConstant) || (found.kind === "basic" && found.qualifiers.includes("const") && body.length > 0)
  );
}

/** With the length of an array that only its initialiser gives, where that is simple to count. */
export function completedType({ type, body }: SourceDeclaration): CType {
  if (type.kind !== "array" || type.length !== "" || body.length === 0) return type;
  const text = spell(body[0]!.text === "{" ? body.slice(1, -1) : body);
  const items = splitOperands(text.replace(/'(\\.|[^'\\])+'/g, "0")).filter((item) => item !== "");
  const element = underlying(type.element);
  if (element.kind === "basic" && /^\w*"/.test(text))
    return { ...type, length: `sizeof(${text}) / sizeof((${text})[0])` };

  const indices = items.map((item) => /^\[(?:.*\.\.\.)?(.*?)\]\s*[=.[]/.exec(item)?.[1]);
  if (indices.some((index) => index !== undefined)) {
    return {
      ...type,
      length: `sizeof((char[]){${indices.map((index) => (index === undefined ? "0" : `[${index}] = 0`)).join(", ")}})`,
    };
  }
  const isAggregate =
    element.kind === "array" || (element.kind === "tagged" && element.definition.keyword !== "enum");
  return isAggregate && !items.every((item) => /^[{"]/.test(item))
    ? type
    : { ...type, length: String(items.length) };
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
