// A preprocessed file, with the changes that are to be made to its text. They keep every line where it is.
import type { ParsedUnit, SourceDeclaration } from "../../header/parse.js";
import { endOfToken, type Token } from "../../header/tokens.js";
import { functionTypeOf } from "../../header/types.js";
import { lastAtOrBefore, remembered } from "../../support/collections.js";

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

export interface SourceFunction {
  declaration: SourceDeclaration;
  /** The positions of the braces around its body. */
  open: number;
  close: number;
}

interface Edit {
  before: string;
  instead?: string;
  after: string;
}

/** A position is the index of a token. */
export class Source {
  readonly tokens: Token[];
  /** Those that the project defines. */
  readonly functions: SourceFunction[];
  private readonly projectWords: number[] = [];
  private readonly partners = new Map<number, number>();
  private readonly edits = new Map<number, Edit>();
  private readonly ownership = new Map<string, boolean>();

  /** `isProjectFile` is false for the files of the C library, and for our own. */
  constructor(
    readonly unit: ParsedUnit,
    private readonly isProjectFile: (file: string) => boolean,
  ) {
    this.tokens = unit.tokens;
    const opened: number[] = [];
    for (const [position, { text, isWord }] of this.tokens.entries()) {
      if (isWord) {
        if (this.isProjects(position)) this.projectWords.push(position);
      } else if (Object.hasOwn(CLOSERS, text)) opened.push(position);
      else if (text === CLOSERS[this.textAt(opened.at(-1) ?? -1)]) {
        const start = opened.pop()!;
        this.partners.set(start, position).set(position, start);
      }
    }
    this.functions = [...unit.declarations.values()].flatMap((declaration) => {
      if (!declaration.definition || !functionTypeOf(declaration)) return [];
      const { offset } = declaration.definition;
      const index = lastAtOrBefore(unit.statements, offset, ({ start }) => this.tokens[start]!.offset);
      const close = unit.statements[index]!.end - 1;
      const isFound = this.textAt(close) === "}" && this.isProjects(close);
      return isFound ? { declaration, open: this.partnerOf(close), close } : [];
    });
  }

  textAt(position: number): string {
    return this.tokens[position]?.text ?? "";
  }

  isWordAt(position: number): boolean {
    return this.tokens[position]?.isWord ?? false;
  }

  /** The other bracket of a pair. For any other token, the position itself. */
  partnerOf(position: number): number {
    return this.partners.get(position) ?? position;
  }

  /** The first of these tokens from `start` on that is not inside further brackets, or else `end`. */
  find(texts: string[], start: number, end: number): number {
    let position = start;
    while (position < end && !texts.includes(this.textAt(position)))
      position = Math.max(position, this.partnerOf(position)) + 1;
    return Math.min(position, end);
  }

  /** The positions of the project's own words that match. */
  wordsLike(pattern: RegExp): number[] {
    return this.projectWords.filter((position) => pattern.test(this.tokens[position]!.text));
  }

  /** Where the declaration or statement starts that has this token. */
  startOfStatement(position: number): number {
    let start = position;
    while (start > 0 && !/^[;{}]$/.test(this.textAt(start - 1))) start--;
    return start;
  }

  hasWordBetween(word: string, start: number, end: number): boolean {
    return this.tokens.slice(start, end).some(({ text }) => text === word);
  }

  isProjects(position: number): boolean {
    const { file } = this.tokens[position]!;
    return remembered(this.ownership, file, () => this.isProjectFile(file));
  }

  get editCount(): number {
    return this.edits.size;
  }

  /** Later text goes nearer to the token, so that an inner construct is edited after an outer one. */
  insertBefore(position: number, text: string): void {
    this.editAt(position).before += `${text} `;
  }

  insertAtStart(text: string): void {
    const edit = this.editAt(0);
    edit.before = `${text} ${edit.before}`;
  }

  insertAfter(position: number, text: string): void {
    const edit = this.editAt(position);
    edit.after = ` ${text}${edit.after}`;
  }

  replace(position: number, text: string): void {
    this.editAt(position).instead = text;
  }

  isRemoved(position: number): boolean {
    return this.edits.get(position)?.instead !== undefined;
  }

  /** Both ends are included. */
  remove(first: number, last: number): void {
    for (let position = first; position <= last; position++) this.replace(position, "");
  }

  /** `text` is what the tokens were read from. */
  edited(text: string): string {
    const pieces: string[] = [];
    let copied = 0;
    for (const [position, { before, instead, after }] of [...this.edits].sort(([a], [b]) => a - b)) {
      const token = this.tokens[position]!;
      const end = endOfToken(token, text);
      pieces.push(text.slice(copied, token.offset), before && ` ${before}`);
      pieces.push(
        instead === undefined ? text.slice(token.offset, end) : ` ${instead} `,
        after && `${after} `,
      );
      copied = end;
    }
    return pieces.join("") + text.slice(copied);
  }

  private editAt(position: number): Edit {
    return remembered(this.edits, position, () => ({ before: "", after: "" }));
  }
}
