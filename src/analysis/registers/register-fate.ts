// What becomes of the value that a register holds at some point.
import type { Effects, Registers } from "../../../arch/common/instruction.js";
import { remembered } from "../../support/collections.js";
import { type Call, type CallGraph, isTailCall, type Routine } from "../program/call-graph.js";
import type { Instruction } from "../program/program.js";
import type { Clobbers } from "./clobbers.js";
import { type Local, Summaries } from "./summaries.js";

/** All that may happen to the value, on any path: some of the bits in FATE. */
export type Fate = number;

export const FATE = {
  read: 1,
  /** It is read for more than to be stored in the frame or copied. */
  computedWith: 2,
  dereferenced: 4,
  readAsUpperHalf: 8,
  /** It reaches code that we cannot see, which may or may not want it. */
  escapes: 16,
  /** It reaches a return from the function where the search began. */
  returned: 32,
} as const;

const either = (a: Fate, b: Fate): Fate => a | b;

export class FateFinder {
  private readonly atEntries = new Map<Registers, Summaries<Routine>>();
  private readonly afterReturns = new Map<Registers, Summaries<Call | Routine>>();

  constructor(
    private readonly graph: CallGraph,
    private readonly clobbers: Map<Routine, Clobbers>,
  ) {}

  /** From the moment that `call` returns, on through the caller's own callers. */
  afterCall(call: Call, register: Registers): Fate {
    const localOf = (node: Call | Routine): Local<Call | Routine> =>
      "caller" in node ? this.inCaller(node, register) : afterReturnFrom(node);
    return remembered(this.afterReturns, register, () => new Summaries(localOf, either)).of(call);
  }

  after(instruction: Instruction, routine: Routine, register: Registers): Fate {
    const { value, next } = this.search(this.graph.successors(instruction, routine), routine, register);
    return next.reduce((fate, callee) => fate | this.atEntry(callee, register), value);
  }

  atEntry(routine: Routine, register: Registers): Fate {
    const localOf = (entered: Routine): Local<Routine> => {
      const { value, next } = this.search(entered.instructions.slice(0, 1), entered, register);
      return { value: value & ~FATE.returned, next };
    };
    return remembered(this.atEntries, register, () => new Summaries(localOf, either)).of(routine);
  }

  private inCaller(call: Call, register: Registers): Local<Routine> {
    const fate = isTailCall(call) ? FATE.returned : this.after(call.instruction, call.caller, register);
    return { value: fate & ~FATE.returned, next: fate & FATE.returned ? [call.caller] : [] };
  }

  /** The value's fate within `routine`, and the functions that are entered while the register still holds it. */
  private search(starts: Instruction[], routine: Routine, register: Registers): Local<Routine> {
    let fate = 0;
    const entered: Routine[] = [];
    const visits = new Set(starts);
    for (const instruction of visits) {
      const { reads, writes, conditional, flow } = instruction.effects;
      if (reads & register) {
        fate |= readBy(instruction.effects, register);
        continue;
      }
      const call = flow === "next" ? undefined : this.graph.callAt(instruction);
      const callee = call?.callee.routine;
      const leavesFile = !callee && (call !== undefined || (flow === "call" && !instruction.target));
      const lost = leavesFile ? register : writes | (callee ? this.clobbers.get(callee)!.writes : 0);
      const returns = flow === "return" || (call !== undefined && isTailCall(call));

      if (leavesFile) fate |= FATE.escapes;
      if (callee) entered.push(callee);
      if (returns && !(lost & register)) fate |= FATE.returned;
      if (lost & register && !conditional) continue;
      for (const next of this.graph.successors(instruction, routine)) visits.add(next);
    }
    return { value: fate, next: entered };
  }
}

function afterReturnFrom({ blocks: [entry], callers }: Routine): Local<Call> {
  const hasUnseenCallers = entry!.symbols.some(({ binding }) => binding !== "local");
  return { value: hasUnseenCallers ? FATE.escapes : 0, next: callers };
}

function readBy({ role, dereferences }: Effects, register: Registers): Fate {
  let fate: Fate = FATE.read;
  if (role !== "spill" && role !== "copy") fate |= FATE.computedWith;
  if (role === "upper-half") fate |= FATE.readAsUpperHalf;
  if (dereferences & register) fate |= FATE.dereferenced;
  return fate;
}
