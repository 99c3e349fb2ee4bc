// Reads a trace. docs/legacy.md has the format.
import { Refusal } from "../../support/errors.js";
import { readBytes } from "../../support/files/files.js";
import type { Boundary, Crossing } from "../boundary.js";
import type { Shape } from "../shapes.js";

export interface Block {
  address: number;
  shape: Shape;
  bytes: Buffer;
}

/** The arguments of a call at one moment, and what they led to. */
export class Snapshot {
  constructor(readonly blocks: Block[]) {}

  get call(): Block {
    return this.blocks[0]!;
  }

  /** The longest that starts there. A pointer to void leads to bytes. */
  behind(pointer: Shape, address: number): Block | undefined {
    const fits = (block: Block): boolean =>
      block.address === address && block.shape.id === (pointer.inner?.id ?? 0);
    return pointer.callee ? undefined : this.blocks.findLast((block, index) => index > 0 && fits(block));
  }
}

export interface Exchange {
  crossing: Crossing;
  before: Snapshot;
  /** Absent if the call did not return. */
  after?: Snapshot;
}

export interface OutgoingCall extends Exchange {
  /** The address of a callback. */
  target: number;
  /** What it set errno to, or 0. */
  error: number;
}

export interface IncomingCall extends Exchange {
  /** Its place among all calls into the unit, from 1. */
  number: number;
  process: number;
  outgoing: OutgoingCall[];
  /** How many steps from one branch to another no earlier call had taken. */
  newEdges: number;
  changesState: boolean;
}

interface TraceRecord {
  kind: number;
  unit: number;
  process: number;
  thread: number;
  crossing: number;
  flags: number;
  detail: number;
  error: number;
  body: Buffer;
}

export interface Trace {
  file: string;
  header: { unit: string; flags: string[]; digest: string };
  records: TraceRecord[];
  /** Why it has fewer calls than the program made. */
  gaps: string[];
}

const SIGNATURE = /^objmock trace (\d+)\n/;
const VERSION = "1";
const KIND = { header: 0, entry: 1, exit: 2, call: 3, return: 4, full: 5 };
const BYTES = { record: 48, block: 16, checked: 8 };
const CHANGES_STATE = 1;

const damaged = (file: string, what: string): Refusal =>
  new Refusal(`this trace is damaged: ${what}`, "record it again", file);

export function readTrace(file: string): Trace {
  const bytes = readBytes(file);
  const [signature, version] = SIGNATURE.exec(bytes.toString("latin1", 0, 32)) ?? [];
  if (!signature)
    throw new Refusal(
      "this is no trace of objmock's",
      "name the file that a program with an object from `objmock record` wrote",
      file,
    );
  if (version !== VERSION)
    throw new Refusal(
      `this trace has version ${version}, and this objmock reads version ${VERSION}`,
      "install a later objmock",
      file,
    );

  const all: TraceRecord[] = [];
  let at = signature.length;
  while (at + BYTES.record <= bytes.length) {
    const word = (index: number): number => bytes.readUInt32LE(at + 4 * index);
    const end = at + word(0);
    if (word(0) < BYTES.record || word(0) > 1 << 20 || word(2) > KIND.full)
      throw damaged(file, `no record starts at byte ${at}`);
    if (end > bytes.length) break;
    if (checksumOf(bytes.subarray(at + BYTES.checked, end)) !== word(1))
      throw damaged(file, `the record at byte ${at} has a wrong checksum`);
    const [kind, unit, process, thread, crossing, flags] = [2, 3, 4, 5, 6, 7].map(word) as [
      number,
      number,
      number,
      number,
      number,
      number,
    ];
    const detail = Number(bytes.readBigUInt64LE(at + 32));
    all.push({
      kind,
      unit,
      process,
      thread,
      crossing,
      flags,
      detail,
      error: word(10),
      body: bytes.subarray(at + BYTES.record, end),
    });
    at = end;
  }
  const [first] = all;
  if (first?.kind !== KIND.header) throw damaged(file, "it has no header");
  const records = all.filter(({ unit }) => unit === first.unit);
  const gaps = [
    at < bytes.length && "it ends in the middle of a record, and is read up to that",
    records.some(({ kind }) => kind === KIND.full) &&
      "it grew too large, so the later calls were not recorded",
    records.length < all.length && "the calls of another unit are in it too, and are left out",
  ];
  return { file, header: headerIn(first, file), records, gaps: gaps.filter((gap) => gap !== false) };
}

/** FNV-1a. */
function checksumOf(bytes: Buffer): number {
  let hash = 2166136261;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 16777619);
  return hash >>> 0;
}

function headerIn({ body, detail }: TraceRecord, file: string): Trace["header"] {
  try {
    const { unit, flags, digest } = JSON.parse(body.subarray(8 * detail).toString()) as Trace["header"];
    if ([unit, digest, ...flags].every((text) => typeof text === "string")) return { unit, flags, digest };
  } catch {
    // The error below says all that there is to say.
  }
  throw damaged(file, "its header cannot be read");
}

/** Fills in the boundary's sizes and offsets. Gives the calls, and the functions that it knows by their addresses. */
export function callsIn(
  { records, file }: Trace,
  boundary: Boundary,
): { calls: IncomingCall[]; functions: Map<number, string> } {
  const { measures, crossings, shapes } = boundary;
  const numbers = records[0]!.body;
  if (records[0]!.detail !== measures.length + crossings.length)
    throw damaged(file, "its header has the wrong length");
  measures.forEach((measure, index) => measure.take(numbers.readBigInt64LE(8 * index)));
  const functions = new Map(
    crossings.map(({ name }, index) => [
      Number(numbers.readBigUInt64LE(8 * (measures.length + index))),
      name,
    ]),
  );

  const snapshotIn = ({ body }: TraceRecord, crossing: Crossing): Snapshot => {
    const blocks: Block[] = [];
    for (let at = 0; at + BYTES.block <= body.length;) {
      const [shape, size] = [shapes.all[body.readUInt32LE(at + 8)], body.readUInt32LE(at + 12)];
      const bytes = body.subarray(at + BYTES.block, at + BYTES.block + size);
      if (!shape || bytes.length !== size || size === 0 || size % shape.size !== 0)
        throw damaged(file, "a record has data of no known type");
      blocks.push({ address: Number(body.readBigUInt64LE(at)), shape, bytes });
      at += BYTES.block + Math.ceil(size / 8) * 8;
    }
    if (blocks[0]?.shape !== crossing.call) throw damaged(file, "a record has no arguments");
    return new Snapshot(blocks);
  };

  const calls: IncomingCall[] = [];
  const running = new Map<string, { call: IncomingCall; error: number }>();
  for (const record of records.filter(({ kind }) => kind !== KIND.header && kind !== KIND.full)) {
    const crossing = crossings[record.crossing];
    if (!crossing) throw damaged(file, "a record names no known function");
    const snapshot = snapshotIn(record, crossing);
    const thread = `${record.process} ${record.thread}`;
    const open = running.get(thread);
    const latest = open?.call.outgoing.at(-1);
    if (record.kind === KIND.entry) {
      calls.push({
        number: calls.length + 1,
        process: record.process,
        crossing,
        before: snapshot,
        outgoing: [],
        newEdges: 0,
        changesState: false,
      });
      running.set(thread, { call: calls.at(-1)!, error: 0 });
    } else if (record.kind === KIND.call && open) {
      open.call.outgoing.push({ crossing, before: snapshot, target: record.detail, error: 0 });
      open.error = record.error;
    } else if (record.kind === KIND.return && latest?.crossing === crossing) {
      Object.assign(latest, { after: snapshot, error: record.error === open!.error ? 0 : record.error });
    } else if (record.kind === KIND.exit && open?.call.crossing === crossing) {
      Object.assign(open.call, {
        after: snapshot,
        newEdges: record.detail,
        changesState: (record.flags & CHANGES_STATE) !== 0,
      });
      running.delete(thread);
    }
  }
  return { calls, functions };
}
