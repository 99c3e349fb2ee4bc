// Several steps and suites compile the same header, and each would repeat its warnings.
import { stripVTControlCharacters } from "node:util";
import { realPath } from "../../support/files/paths.js";

const WARNING = /^(.+?)(:\d+(?::\d+)?: warning: .*)/;
/** These say where the next warning is. */
const CONTEXT =
  /^(In file included from |\s+from .*[:,]$|\s+inlined from |(.*: )?(In function|At top level))/;
const TALLY = /^\d+ warnings? generated\.$/;
/** Our own files include the user's, to add to their end. */
const FROM_OUR_FILE = /^(In file included|\s+) from <(command-line|built-in)>.*\n/gm;

export class SeenWarnings {
  private readonly seen = new Set<string>();

  /** The part of a compiler's messages that has not come before. */
  newIn(messages: string): string {
    const isNew = ({ key }: Message): boolean => !this.seen.has(key) && Boolean(this.seen.add(key));
    return messagesIn(withoutOurIncludes(messages))
      .filter(isNew)
      .flatMap(({ lines }) => lines)
      .join("\n");
  }
}

export function withoutOurIncludes(messages: string): string {
  return messages.replace(FROM_OUR_FILE, "");
}

/** A warning, with the lines that lead up to it and the notes that follow it. */
interface Message {
  key: string;
  lines: string[];
}

function messagesIn(text: string): Message[] {
  const messages: Message[] = [];
  let context: string[] = [];
  for (const line of text.split("\n")) {
    const plain = stripVTControlCharacters(line);
    if (TALLY.test(plain)) continue;
    context.push(line);
    if (CONTEXT.test(plain)) continue;

    const [, file, rest] = WARNING.exec(plain) ?? [];
    const last = messages.at(-1);
    if (last && !/\bwarning: /i.test(plain)) last.lines.push(...context);
    else messages.push({ key: file ? realPath(file) + rest : plain, lines: context });
    context = [];
  }
  return messages;
}
