// What a test file says, going by its text. It cannot be preprocessed until its mocks have been written.
import fs from "node:fs";
import path from "node:path";
import { unique } from "../../support/collections.js";
import { readBytes } from "../../support/files/files.js";
import { realPath, resolvePath } from "../../support/files/paths.js";
import { isCppSource } from "../../toolchain/language.js";

const COMMENT_OR_LITERAL = /"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\/\*[^]*?\*\/|\/\/.*/g;
const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)[">]/gm;
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;

/** Marks a copy of a test that a build has left in its folder. */
export const GENERATED_COPY = "/* objmock's copy of a test, for its build. */";

export class TestText {
  /** The test, and the files near it that it includes. */
  readonly files: string[];
  /** The test's own text, with spaces for its comments. */
  readonly own: string;
  /** The same for all of `files`, but the unit. */
  readonly code: string;
  /** The names in its #include lines that are not files near it. */
  readonly otherIncludes: string[];

  /** Included sources are also looked for in `folders`. Headers there are the project's, and are left unread. */
  constructor(test: string, folders: string[] = [], unit?: string) {
    const texts = new Map<string, string>([[test, codeIn(test)]]);
    const known = new Set([realPath(test)]);
    const others: string[] = [];
    // The loop also visits the files that it adds.
    for (const [file, text] of texts) {
      for (const [, , name = ""] of text.matchAll(INCLUDE)) {
        const found = TestText.find(name, file, folders);
        if (!found) others.push(name);
        if (!found || known.has(realPath(found))) continue;
        known.add(realPath(found));
        texts.set(found, unit && realPath(found) === realPath(unit) ? "" : codeIn(found));
      }
    }
    this.files = [...texts.keys()];
    this.own = texts.get(test)!;
    this.code = [...texts.values()].join("\n");
    this.otherIncludes = unique(others);
  }

  static find(name: string, includer: string, folders: string[]): string | undefined {
    const places = [path.dirname(includer), ...(name.endsWith(".c") || isCppSource(name) ? folders : [])];
    return places.map((folder) => resolvePath(folder, name)).find(isFile);
  }

  includes(file: string): boolean {
    return this.files.slice(1).some((included) => realPath(included) === realPath(file));
  }

  /** It has nothing but tests and the #include of objmock.h: no macro, fixture, fake or helper. */
  get hasOnlyTests(): boolean {
    let outside = this.own.replace(COMMENT_OR_LITERAL, (literal) =>
      literal === '"objmock.h"' ? literal : "0",
    );
    outside = outside.replace(/^[ \t]*#[ \t]*include[ \t]*["<]objmock\.h[">]/gm, "");
    if (outside.includes("#") || this.files.length > 1) return false;
    for (let before = ""; before !== outside;)
      [before, outside] = [outside, outside.replace(/\{[^{}]*\}/g, "@")];
    return /^(\s*(module_)?test\s*\(\s*\w+\s*\)\s*@)*\s*$/.test(outside);
  }

  mentions(name: string): boolean {
    return new RegExp(`(?<![\\w$])${escaped(name)}(?![\\w$])`).test(this.code);
  }

  /** The words that it names mocks by: as in `objmock.f`, `objmock_returns(f, 1)`, or through a macro of its own. */
  get namesOfMocks(): string[] {
    const captures = (pattern: RegExp): string[] =>
      [...this.code.matchAll(pattern)].map((match) => match[1]!);
    const macros = captures(/^[ \t]*#[ \t]*define[ \t]+(\w+)\((?:.*\\\r?\n)*.*(?:objmock|_mock)/gm);
    const passed = macros.flatMap((macro) => captures(new RegExp(`\\b${macro}\\s*\\(([^;{]*)`, "g")));
    return unique([
      ...captures(/\bobjmock\s*\.\s*([\w$]+)/g),
      ...captures(/\bobjmock_(?:returns|call|real|stop_after)\s*\(\s*([\w$]+)/g),
      ...captures(/\b(\w+?)_mock\w*\s*\(/g),
      ...passed.flatMap((words) => words.match(/[\w$]+(?![\w$]|\s*\()/g) ?? []),
    ]);
  }

  /** The test's own text has a call of it, and not only a declaration. */
  calls(name: string): boolean {
    const notDeclared = "(?<!\\b(?!return|else|do)\\w+\\s+)";
    return new RegExp(`${notDeclared}(?<![\\w$.>])${escaped(name)}\\s*\\(`).test(this.own);
  }
}

function escaped(name: string): string {
  return name.replace(/\W/g, "\\$&");
}

function codeIn(file: string): string {
  const text = readBytes(file).toString("latin1").replace(BYTE_ORDER_MARK, "");
  return text.replace(COMMENT_OR_LITERAL, (found) =>
    found.startsWith("/") ? found.replace(/[^\n]/g, " ") : found,
  );
}

function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}
