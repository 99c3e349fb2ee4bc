// Splits GNU assembler text into labels, directives and instructions.
// Reference: the GNU as manual, "Syntax".
import type { Statement } from "../../arch/common/statement.js";
import { checkLimit, LIMITS, pastLimit } from "../support/limits.js";

/** One that is not closed runs to the end of its line. */
const STRING = String.raw`"(?:\\.|[^"\\\n])*"?`;
/** gas needs no closing quote: 'a and 'a' are the same. */
const CHARACTER = String.raw`'(?:\\.|[^\\\n])'?`;
const LABEL = new RegExp(String.raw`^("(?:\\.|[^"\\\n])*"|[\w.$\u0080-\uffff]+)\s*:`);
const ASSIGNMENT = /^([\w.$\u0080-\uffff]+)\s*==?/;

export function checkLineLengths(text: string): void {
  for (let start = 0; start + LIMITS.lineBytes < text.length;) {
    const next = text.lastIndexOf("\n", start + LIMITS.lineBytes) + 1;
    if (next <= start) throw pastLimit("lineBytes", "one of its lines");
    start = next;
  }
}

export function parseStatements(text: string, comments: string[]): Statement[] {
  checkLineLengths(text);
  const statements: Statement[] = [];
  const pieces = new RegExp(String.raw`(?:${STRING}|${CHARACTER}|[^;\n])+|\n`, "g");
  let line = 1;
  for (const { 0: piece, index } of blankComments(text, comments).matchAll(pieces)) {
    if (piece === "\n") line++;
    else parsePiece(piece, index, line, statements);
    checkLimit("statements", statements.length, "it");
  }
  return statements;
}

/** On every CPU, a # at the start of a line begins a comment. */
export function blankComments(text: string, comments: string[]): string {
  const toLineEnd = comments.map((start) => `${start}.*`).join("|");
  const pattern = new RegExp(
    String.raw`${STRING}|${CHARACTER}|\\@|(/\*[^]*?(?:\*/|$(?![^]))|^[ \t]*(?:#|//).*|^\xef\xbb\xbf|${toLineEnd})`,
    "gm",
  );
  return text.replace(pattern, (found, comment?: string) => (comment ? found.replace(/[^\n]/g, " ") : found));
}

function parsePiece(piece: string, pieceStart: number, line: number, statements: Statement[]): void {
  let rest = trimEnd(piece);
  const end = pieceStart + rest.length;
  for (rest = trimStart(rest); rest !== ""; rest = trimStart(rest)) {
    const start = end - rest.length;
    const label = LABEL.exec(rest);
    if (label) {
      const name = label[1]!.replace(/^"|"$/g, "");
      statements.push({
        kind: "label",
        name,
        operands: "",
        text: label[0],
        line,
        start,
        operandsStart: start,
        end: start + label[1]!.length,
      });
      rest = rest.slice(label[0].length);
      continue;
    }
    if (ASSIGNMENT.test(rest)) {
      const operands = rest.replace(/==?/, (sign) => ",".padEnd(sign.length));
      statements.push({
        kind: "directive",
        name: ".set",
        operands,
        text: rest,
        line,
        start,
        operandsStart: start,
        end,
      });
      return;
    }
    const word = /^(\.\w+|[^ \t{]+|\S+)/.exec(rest)?.[0] ?? rest;
    const name = /^\.inst\.[nw]/.exec(rest)?.[0] ?? word;
    const operands = trimStart(rest.slice(name.length));
    const kind = name.startsWith(".") ? "directive" : "instruction";
    statements.push({
      kind,
      name: name.toLowerCase(),
      operands,
      text: rest,
      line,
      start,
      operandsStart: end - operands.length,
      end,
    });
    return;
  }
}

// The text is read as Latin-1, where trim() would also take a byte of a UTF-8 name.
const trimStart = (text: string): string => text.replace(/^[ \t\r\f]+/, "");
const trimEnd = (text: string): string => text.slice(0, text.search(/(?<![ \t\r\f])[ \t\r\f]*$/));
