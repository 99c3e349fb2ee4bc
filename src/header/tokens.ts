// Splits the preprocessor's output into tokens, and follows its line markers back to the files.
import type { Position } from "./types.js";

export interface Token extends Position {
  text: string;
  isWord: boolean;
  /** White space stood before it. */
  isSpaced: boolean;
  /** Where it starts in the text. */
  offset: number;
  inclusion: Inclusion;
}

/** One reading of one file. */
export interface Inclusion {
  path: string;
  /** Absent for the main file. */
  parent: Inclusion | undefined;
  isSystem: boolean;
  /** The range of its tokens, with those of the files that it includes. */
  start: number;
  end: number;
}

export interface Directive {
  text: string;
  /** The index of the next token. */
  position: number;
  inclusion: Inclusion;
  /** The compiler's own macros and those from its command line are in no file. */
  isPredefined: boolean;
  /** For an #include, the file that it read. Absent if an include guard made that needless. */
  opened?: Inclusion;
}

export interface Tokenized {
  tokens: Token[];
  directives: Directive[];
  main: Inclusion;
  inclusions: Inclusion[];
}

const LETTER = String.raw`[A-Za-z_$\u0080-\uffff]|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}`;
const TOKEN = new RegExp(
  [
    String.raw`(?:u8|[uUL])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')`,
    String.raw`((?:${LETTER})(?:${LETTER}|\d)*)`,
    String.raw`\.?\d(?:[eEpP][-+]|'\w|[\w.])*`,
    String.raw`\.\.\.|<:|:>|<%|%>|\S`,
  ].join("|"),
  "g",
);
const TOKEN_HERE = new RegExp(TOKEN.source, "y");
const DIGRAPHS: Record<string, string> = { "<:": "[", ":>": "]", "<%": "{", "%>": "}" };
const LINE_MARKER = /^#\s*(?:line\s+)?(\d+)\s+"((?:\\.|[^"\\])*)"(.*)/;

export function tokenize(text: string, mainPath: string): Tokenized {
  const main: Inclusion = { path: mainPath, parent: undefined, isSystem: false, start: 0, end: Infinity };
  const result: Tokenized = { tokens: [], directives: [], main, inclusions: [] };
  const { tokens, directives, inclusions } = result;
  let inclusion = main;
  let file = mainPath;
  let line = 1;
  let nextLineStart = 0;

  for (const content of text.split("\n")) {
    const lineStart = nextLineStart;
    nextLineStart += content.length + 1;
    const marker = content.startsWith("#") ? LINE_MARKER.exec(content) : null;
    if (marker) {
      const flags = marker[3]!.split(/\s+/);
      [line, file] = [Number(marker[1]), unescapeString(marker[2]!)];
      if (flags.includes("1")) {
        const last = directives.at(-1);
        const parent = inclusion;
        inclusion = {
          path: file,
          parent,
          isSystem: flags.includes("3"),
          start: tokens.length,
          end: Infinity,
        };
        inclusions.push(inclusion);
        if (last?.inclusion === parent && last.text.startsWith("#include")) last.opened ??= inclusion;
      } else if (flags.includes("2") && inclusion.parent) {
        inclusion.end = tokens.length;
        inclusion = inclusion.parent;
      }
      continue;
    }
    if (/^\s*#/.test(content)) {
      const directive = content.trim().replace(" /* clang -E -dI */", "");
      const isPredefined = /^<(built-in|command.line)>$/.test(file);
      directives.push({ text: directive, position: tokens.length, inclusion, isPredefined });
    } else {
      for (const { 0: found, 1: word, index } of content.matchAll(TOKEN)) {
        const isSpaced = index === 0 || content[index - 1] === " " || content[index - 1] === "\t";
        const tokenText = word?.includes("\\") ? unescapeString(word) : (word ?? DIGRAPHS[found] ?? found);
        tokens.push({
          text: tokenText,
          isWord: word !== undefined,
          isSpaced,
          offset: lineStart + index,
          file,
          line,
          inclusion,
        });
      }
    }
    line++;
  }
  return result;
}

/** Where a token ends in the text that it came from. A digraph or an escaped name is longer there. */
export function endOfToken({ offset }: Token, text: string): number {
  TOKEN_HERE.lastIndex = offset;
  return offset + TOKEN_HERE.exec(text)![0].length;
}

export function spell(tokens: Token[]): string {
  return tokens.map(({ text, isSpaced }, index) => (isSpaced && index > 0 ? ` ${text}` : text)).join("");
}

/** The text of a C string or name, without its escapes. Octal escapes are the bytes of UTF-8. */
export function unescapeString(text: string): string {
  return text.replace(/(?:\\[0-7]{1,3})+|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}|\\./g, (escape) => {
    if (/^\\[0-7]/.test(escape)) {
      return Buffer.from(
        escape
          .split("\\")
          .slice(1)
          .map((octal) => parseInt(octal, 8)),
      ).toString();
    }
    if (escape.length > 2) return String.fromCodePoint(Math.min(parseInt(escape.slice(2), 16), 0x10ffff));
    return { n: "\n", t: "\t" }[escape[1]!] ?? escape[1]!;
  });
}
