// A rewritten file records the runs that made it, and how to get the compiler's output back. Every
// later run starts from that output again. So the analysis never sees our own seams, a repeated run
// gives the same bytes, and `generate` and `inspect` see the calls as they were.
// docs/internals.md describes the format.
import { Refusal } from "../../support/errors.js";
import { loadZlib } from "../../support/late-modules.js";
import { LIMITS } from "../../support/limits.js";
import type { Request } from "./request.js";

const FORMAT_VERSION = 1;
const SIGNATURE = /^objmock (\d+)\n/;
/** A smaller record is not worth the time that zlib takes to load. */
const LEAST_COMPRESSED_BYTES = 16_384;

export interface History<Undo> {
  requests: Request[];
  /** Of the rewritten file, without this record. */
  digest: string;
  undo: Undo;
}

export function encodeHistory<Undo>(
  history: History<Undo>,
  attachment: Uint8Array = new Uint8Array(),
): Buffer {
  const body = Buffer.concat([Buffer.from(`${JSON.stringify(history)}\n`), attachment]);
  const isSmall = body.length < LEAST_COMPRESSED_BYTES;
  const stored = isSmall ? body : loadZlib().deflateSync(body, { level: 1 });
  return Buffer.concat([Buffer.from(`objmock ${FORMAT_VERSION}\n`), stored]);
}

/** `digest` is that of the file as it is now. */
export function decodeHistory<Undo>(record: Buffer, digest: string): History<Undo> & { attachment: Buffer } {
  const signature = SIGNATURE.exec(record.toString("latin1", 0, 20));
  if (signature && Number(signature[1]) > FORMAT_VERSION) {
    throw new Refusal("it was rewritten by a newer objmock", "upgrade objmock, or compile the file again");
  }
  try {
    const stored = record.subarray(signature?.[0].length);
    const body =
      stored.toString("latin1", 0, 1) === "{"
        ? stored
        : loadZlib().inflateSync(stored, { maxOutputLength: LIMITS.fileBytes });
    const end = body.indexOf("\n");
    const history = JSON.parse(body.toString("utf8", 0, end)) as History<Undo>;
    if (history.digest === digest) return { ...history, attachment: body.subarray(end + 1) };
  } catch {
    // A record that does not decode was changed too.
  }
  throw changedSinceRewrite();
}

export function changedSinceRewrite(): Refusal {
  return new Refusal(
    "objmock has rewritten it before, and another tool has changed it since",
    "build it again, and run objmock after tools such as strip, objcopy and `ld -r`",
  );
}
