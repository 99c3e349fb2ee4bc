// The history of a rewritten assembly file, in a comment at its end.
import { digestOf } from "../../support/digest.js";
import { changedSinceRewrite, decodeHistory, encodeHistory } from "../plan/history.js";
import type { Request } from "../plan/request.js";
import type { TextEdit } from "./editor.js";

const OPENING = "/* objmock history, for later runs:";
const HEADING = "/* Added by objmock: the seams that lead calls to mocks. */";

interface Undo {
  /** They turn the rewritten text back into the original. */
  edits: TextEdit[];
  arch: string | undefined;
}

export interface Original {
  text: string;
  arch: string | undefined;
  requests: Request[];
  rewrittenDigest: string | undefined;
}

export function originalOf(text: string): Original {
  const start = text.lastIndexOf(OPENING);
  if (start < 0) {
    if (text.includes(HEADING)) throw changedSinceRewrite();
    return { text, arch: undefined, requests: [], rewrittenDigest: undefined };
  }
  const rewritten = text.slice(0, start);
  const [record = "", after = ""] = text.slice(start + OPENING.length).split("*/");
  if (after.trim() !== "") throw changedSinceRewrite();
  const { undo, requests, digest } = decodeHistory<Undo>(
    Buffer.from(record, "base64"),
    digestOf([rewritten]),
  );
  return { text: applyEdits(rewritten, undo.edits).text, arch: undo.arch, requests, rewrittenDigest: digest };
}

/** Returns nothing if there is no change, or if the result would be the file that `original` came out of. */
export function writeWithHistory(
  original: Original,
  { edits, added, addAt }: { edits: TextEdit[]; added: string[]; addAt: number },
  requests: Request[],
): string | undefined {
  if (edits.length === 0 && added.length === 0) return undefined;
  const lineEnd = original.text.includes("\r\n") ? "\r\n" : "\n";
  const lines = ["", HEADING, ...added, ""].join("\n");
  const addition = {
    start: addAt,
    end: addAt,
    text: lineEnd === "\n" ? lines : lines.replaceAll("\n", lineEnd),
  };
  const last = { start: original.text.length, end: original.text.length, text: lineEnd };
  const { text, undo } = applyEdits(original.text, [
    ...edits.filter(({ start }) => start < addAt),
    addition,
    last,
  ]);

  const digest = digestOf([text]);
  if (digest === original.rewrittenDigest) return undefined;
  const record = encodeHistory<Undo>({ requests, digest, undo: { edits: undo, arch: original.arch } });
  return text + [OPENING, ...record.toString("base64").match(/.{1,100}/g)!, "*/", ""].join(lineEnd);
}

function applyEdits(text: string, edits: TextEdit[]): { text: string; undo: TextEdit[] } {
  const undo: TextEdit[] = [];
  let result = "";
  let done = 0;
  for (const edit of edits) {
    result += text.slice(done, edit.start);
    undo.push({
      start: result.length,
      end: result.length + edit.text.length,
      text: text.slice(edit.start, edit.end),
    });
    result += edit.text;
    done = edit.end;
  }
  return { text: result + text.slice(done), undo };
}
