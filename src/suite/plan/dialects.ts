// Tells a test file's dialect by the header that it includes.
import { readBytes } from "../../support/files/files.js";
import type { Dialect } from "../model/suite.js";
import { TestText } from "./test-text.js";

const INCLUDE = /^(?:\xef\xbb\xbf)?[ \t]*#\s*include\s*["<]([^">\n]+)[">]/gm;
const MACRO_AT_LINE_START = /^[ \t]*(\w+)[ \t]*\(\s*\w+\s*\)/gm;

export class Dialects {
  /** `own` is for a file that includes none of the others' headers. */
  constructor(
    private readonly own: Dialect,
    private readonly others: Dialect[],
  ) {}

  of(test: string): Dialect {
    return this.namedBy(test) ?? this.own;
  }

  /** Nothing if the file includes no dialect's header. */
  namedBy(test: string): Dialect | undefined {
    const text = readBytes(test).toString("latin1");
    const [headers, macros] = [captures(text, INCLUDE), captures(text, MACRO_AT_LINE_START)];
    const isOwn =
      headers.includes(this.own.header) || this.own.testMacros.some((name) => macros.includes(name));
    const other = this.others.find(
      ({ header, isLibrary }) => headers.includes(header) && !(isLibrary && isOwn),
    );
    return other ?? (isOwn ? this.own : undefined);
  }

  includesOwnHeader(test: string): boolean {
    return new TestText(test).otherIncludes.includes(this.own.header);
  }

  /** The text includes a dialect's header, and defines a test. */
  definesTests(text: string): boolean {
    const [headers, macros] = [captures(text, INCLUDE), captures(text, MACRO_AT_LINE_START)];
    return [this.own, ...this.others].some(
      ({ header, testMacros, testPattern }) =>
        headers.includes(header) &&
        (testPattern?.test(text) ?? testMacros.some((name) => macros.includes(name))),
    );
  }
}

function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1]!);
}
