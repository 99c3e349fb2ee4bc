// What becomes of the value that a register holds at some point.
import type { Registers } from "../../arch/instruction.js";
import { type Call, type CallGraph, isTailCall, type Routine } from "./call-graph.js";
import type { Clobbers } from "./clobbers.js";
import type { Instruction } from "./program.js";

export interface Fate {
  readers: Instruction[];
  /** It reaches a return from the function where the search began. */
  isReturned: boolean;
  /** It reaches code that we cannot see, which may or may not want it. */
  escapes: boolean;
}

export class FateFinder {
  constructor(
    private readonly graph: CallGraph,
    private readonly clobbers: Map<Routine, Clobbers>,
  ) {}

  /** From the moment that `call` returns, on through the caller's own callers. */
  afterCall(call: Call, register: Registers): Fate {
    const fate: Fate = { readers: [], isReturned: false, escapes: false };
    const calls = new Set([call]);
    for (const current of calls) {
      const { caller, instruction } = current;
      const inCaller = isTailCall(current) ? undefined : this.after(instruction, caller, register);
      fate.readers.push(...(inCaller?.readers ?? []));
      fate.escapes ||= inCaller?.escapes ?? false;
      if (inCaller && !inCaller.isReturned) continue;
      caller.callers.forEach((outer) => calls.add(outer));
      fate.escapes ||= caller.blocks[0]!.symbols.some(({ binding }) => binding !== "local");
    }
    return fate;
  }

  after(instruction: Instruction, routine: Routine, register: Registers): Fate {
    return this.search(this.graph.successors(instruction, routine), routine, register);
  }

  atEntry(routine: Routine, register: Registers): Fate {
    return this.search(routine.instructions.slice(0, 1), routine, register);
  }

  private search(starts: Instruction[], home: Routine, register: Registers): Fate {
    const fate: Fate = { readers: [], isReturned: false, escapes: false };
    const visits = new Map(starts.map((start) => [start, home]));
    for (const [instruction, routine] of visits) {
      const { reads, writes, conditional, flow } = instruction.effects;
      if (reads & register) {
        fate.readers.push(instruction);
        continue;
      }
      const call = this.graph.callAt(instruction);
      const callee = call?.callee.routine;
      const leavesFile = !callee && (call !== undefined || (flow === "call" && !instruction.target));
      const lost = leavesFile ? register : writes | (callee ? this.clobbers.get(callee)!.writes : 0);
      const returns = flow === "return" || (call !== undefined && isTailCall(call));

      if (leavesFile) fate.escapes = true;
      if (callee?.instructions[0]) visits.set(callee.instructions[0], callee);
      if (returns && routine === home && !(lost & register)) fate.isReturned = true;
      if (lost & register && !conditional) continue;
      for (const next of this.graph.successors(instruction, routine)) visits.set(next, routine);
    }
    return fate;
  }
}
