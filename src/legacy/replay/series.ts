// Sorts the recorded calls into series that need nothing of each other, and leaves out those that show nothing new.
import { groupBy, remembered } from "../../support/collections.js";
import { digestOf } from "../../support/digest.js";
import { parametersOf, resultFieldOf } from "../boundary.js";
import { pointsAtConstant, type Shape } from "../shapes.js";
import { allocationBy, Ranges } from "./memory.js";
import type { IncomingCall, Snapshot } from "./trace.js";
import { addressOf, bytesOf, isByte, leafOf, leavesIn } from "./values.js";

/** Calls of one function that take no new branch still show how its result follows from its input. */
const VARIANTS = { ofInput: 8, ofResult: 16 };

/** With `sharesState`, a call may also count on the unit's static variables. */
export function seriesOf(calls: IncomingCall[], sharesState: boolean): IncomingCall[][] {
  const wanted = instructiveAmong(calls);
  const byProcess = [...groupBy(calls, ({ process }) => process).values()];
  const all = sharesState ? byProcess : byProcess.flatMap(connected);
  return all.flatMap((series) => {
    const needed = series.slice(0, series.findLastIndex((call) => wanted.has(call)) + 1);
    const kept = needed.filter((call) => wanted.has(call) || hasEffect(call, sharesState));
    return kept.length > 0 ? [kept] : [];
  });
}

/** Later calls may need it. */
export function hasEffect(
  { before, after, outgoing, changesState }: IncomingCall,
  sharesState: boolean,
): boolean {
  if (!after || (sharesState && changesState)) return true;
  const allocations = outgoing.flatMap((call) => allocationBy(call) ?? []);
  const made = new Set(allocations.map(({ base }) => base));
  const freed = new Set(allocations.map((allocation) => allocation.freed));
  const isBalanced = [...made, ...freed].every(
    (address) => !address || (made.has(address) && freed.has(address)),
  );
  const isChanged = before.blocks.slice(1).some(({ address, shape, bytes }) => {
    const later = after.blocks.find((block) => block.address === address && block.shape === shape);
    return !later?.bytes.equals(bytes);
  });
  return isChanged || !isBalanced;
}

function instructiveAmong(calls: IncomingCall[]): Set<IncomingCall> {
  const seen = new Map<string, { inputs: Set<string>; results: Set<string> }>();
  const isInstructive = (call: IncomingCall): boolean => {
    const { inputs, results } = remembered(seen, call.crossing.name, () => ({
      inputs: new Set<string>(),
      results: new Set<string>(),
    }));
    const input =
      inputs.size < VARIANTS.ofInput &&
      digestOf([call.before, ...call.outgoing.map(({ after }) => after)].map(valuesIn));
    const field = resultFieldOf(call.crossing);
    const result =
      field &&
      field.shape.kind !== "pointer" &&
      call.after &&
      results.size < VARIANTS.ofResult &&
      bytesOf(leafOf(field), call.after.call.bytes).toString("hex");
    const isNew = (input && !inputs.has(input)) || (result && !results.has(result));
    if (input) inputs.add(input);
    if (result) results.add(result);
    return call.newEdges > 0 || !call.after || Boolean(isNew);
  };
  return new Set(calls.filter(isInstructive));
}

/** Without the addresses, which differ from call to call. */
function valuesIn(snapshot: Snapshot | undefined): Buffer {
  const parts = (snapshot?.blocks ?? []).flatMap((block) =>
    leavesIn(block, "", "").flatMap((leaf) =>
      leaf.shape.kind === "pointer" ? [] : bytesOf(leaf, block.bytes),
    ),
  );
  return Buffer.concat(parts);
}

/** Calls belong together if one gets memory that another has written or allocated. */
function connected(calls: IncomingCall[]): IncomingCall[][] {
  const leaders = new Map<IncomingCall, IncomingCall>();
  const leaderOf = (call: IncomingCall): IncomingCall => {
    let leader = call;
    while (leaders.has(leader)) leader = leaders.get(leader)!;
    if (leader !== call) leaders.set(call, leader);
    return leader;
  };
  const owned = new Ranges<{ base: number; end: number; call: IncomingCall; shape?: Shape }>();
  for (const call of calls) {
    const { before, after, crossing } = call;
    // The program has used that part of its stack again, for something else.
    for (const { address, shape } of before.blocks.slice(2)) {
      const earlier = owned.at(address);
      if (shape.kind === "struct" && earlier?.shape && !isPartOf(shape, earlier.shape)) owned.remove(earlier);
    }
    const touch = (address: number): void => {
      const other = owned.at(address)?.call;
      if (other && leaderOf(other) !== leaderOf(call)) leaders.set(leaderOf(call), leaderOf(other));
    };
    const pointers = parametersOf(crossing).filter(({ shape }) => shape.kind === "pointer");
    // A constant string is written out, wherever it came from.
    for (const field of pointers.filter(
      ({ shape }) => !(pointsAtConstant(shape) && (!shape.inner || isByte(shape.inner))),
    ))
      touch(addressOf(leafOf(field), before.call.bytes));
    for (const { address, shape } of before.blocks.slice(2)) if (!isByte(shape)) touch(address);

    for (const { freed, base, size } of call.outgoing.flatMap((one) => allocationBy(one) ?? [])) {
      if (freed) touch(freed);
      if (freed) owned.remove(owned.at(freed));
      if (base) owned.add({ base, end: base + Math.max(size, 1), call });
    }
    for (const { address, shape, bytes } of after?.blocks.slice(2) ?? []) {
      const isAsBefore = before.blocks.some(
        (block) => block.address === address && block.bytes.equals(bytes),
      );
      if (shape.kind === "struct" && !isAsBefore && !owned.at(address))
        owned.add({ base: address, end: address + bytes.length, call, shape });
    }
    const result = resultFieldOf(crossing);
    const returned =
      result?.shape.kind === "pointer" && after ? addressOf(leafOf(result), after.call.bytes) : 0;
    if (returned !== 0 && !result!.shape.inner && !owned.at(returned))
      owned.add({ base: returned, end: returned + 1, call });
  }
  return [...groupBy(calls, leaderOf).values()];
}

function isPartOf(part: Shape, whole: Shape): boolean {
  if (whole.kind === "array") return isPartOf(part, whole.inner!);
  return part === whole || whole.fields.some(({ shape }) => isPartOf(part, shape));
}
