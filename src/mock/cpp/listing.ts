// Generated C++ that knows which of its lines are whose, so that an error costs only the mock that caused it.
import { stripVTControlCharacters } from "node:util";

/** Of an error, or of the place that made the compiler meet it. */
const PLACE = /^\s*(.+?):(\d+):\d+: +(?!note: (?!in |while )|warning)(.*)/gm;

export class Listing<Owner> {
  private readonly lines: string[] = [];
  private readonly owners = new Map<number, Owner>();

  constructor(readonly name: string) {}

  add(text: string, owner?: Owner): this {
    for (const line of text.split("\n")) {
      this.lines.push(line);
      if (owner) this.owners.set(this.lines.length, owner);
    }
    return this;
  }

  get text(): string {
    return `${this.lines.join("\n")}\n`;
  }

  /** Each with the first thing that the compiler says of it. */
  blamedIn(messages: string): Map<Owner, string> {
    const blamed = new Map<Owner, string>();
    for (const [, file, line, said] of stripVTControlCharacters(messages).matchAll(PLACE)) {
      const owner = file!.endsWith(this.name) ? this.owners.get(Number(line)) : undefined;
      if (owner && !blamed.has(owner)) blamed.set(owner, said!);
    }
    return blamed;
  }
}
