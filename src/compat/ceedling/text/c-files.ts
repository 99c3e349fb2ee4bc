// The text of one C file alone, either as it is or as the preprocessor leaves it.
import path from "node:path";
import { type Token, tokenize, unescapeString } from "../../../header/tokens.js";
import { readBytes, refuseUtf16Source } from "../../../support/files/files.js";

const COMMENT_OR_LITERAL = /"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\/\*[^]*?\*\/|\/\/(?:.*\\\n)*.*/g;
const DIRECTIVE = /^[ \t]*#(?:.*\\\n)*.*/gm;
const LINE_MARKER = /^# (\d+) "((?:\\.|[^"\\])*)"/;

const blank = (text: string): string => text.replace(/[^\n]+/g, " ");

/** Each line keeps its number. */
export function withoutComments(file: string): string {
  refuseUtf16Source(file);
  return new TextDecoder()
    .decode(readBytes(file))
    .replace(/\r\n?/g, "\n")
    .replace(COMMENT_OR_LITERAL, (found) => (found.startsWith("/") ? blank(found) : found));
}

/** Both sides of each #if stay. */
export function withoutDirectives(code: string): string {
  return code.replace(DIRECTIVE, blank);
}

/** The lines that come from `file` itself, each at its own number. */
export function ownLines(preprocessed: string, file: string): string {
  const wanted = path.resolve(file);
  const lines: string[] = [];
  let [isOwn, index] = [false, 0];
  for (const line of preprocessed.split("\n")) {
    const marker = line.startsWith("#") ? LINE_MARKER.exec(line) : null;
    if (marker) [isOwn, index] = [path.resolve(unescapeString(marker[2]!)) === wanted, Number(marker[1]) - 1];
    else if (isOwn && !line.startsWith("#")) lines[index] = `${lines[index++] ?? ""} ${line}`;
    else index++;
  }
  return Array.from(lines, (line = "") => line).join("\n");
}

export function tokensOf(code: string, file: string): Token[] {
  return tokenize(code, file).tokens;
}

/** The position of the bracket that closes the one at `open`, or of the last token. */
export function closingOf(tokens: Token[], open: number): number {
  let depth = 0;
  for (let position = open; position < tokens.length; position++) {
    const { text } = tokens[position]!;
    if (/^[([{]$/.test(text)) depth++;
    if (/^[)\]}]$/.test(text) && --depth === 0) return position;
  }
  return tokens.length - 1;
}

export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (let position = 0; position < tokens.length; position++) {
    const { text } = tokens[position]!;
    const end = /^[([{]$/.test(text) ? closingOf(tokens, position) : position;
    if (text === ",") parts.push([]);
    else parts.at(-1)!.push(...tokens.slice(position, end + 1));
    position = end;
  }
  return parts.filter((part) => part.length > 0);
}

/** A name such as `<stdint.h>` keeps its brackets. */
export function includeLine(name: string): string {
  return `#include ${/^[<"]/.test(name) ? name : `"${name}"`}`;
}
