// Which registers each function may overwrite, with everything that it calls. gcc works out the
// same thing (-fipa-ra), and lets callers keep values in the others.
import { ALL_REGISTERS, type Registers } from "../../../arch/common/instruction.js";
import type { Call, CallGraph, Routine } from "../program/call-graph.js";
import type { Instruction } from "../program/program.js";
import { isIndirectBranch } from "../program/register-calls.js";

export interface Clobbers {
  writes: Registers;
  /** It is sure to call code outside the file, so no caller can rely on more than the ABI. */
  callsOut: boolean;
  /** `writes` may lack something. */
  isUncertain: boolean;
}

export function clobbersOf(graph: CallGraph): Map<Routine, Clobbers> {
  const all = new Map(graph.routines.map((routine) => [routine, ownClobbers(graph, routine)]));
  const pending = [...graph.routines];
  for (let callee = pending.pop(); callee; callee = pending.pop()) {
    const { writes, callsOut, isUncertain } = all.get(callee)!;
    for (const { caller, through } of callee.callers) {
      const old = all.get(caller)!;
      const joined = {
        writes: old.writes | writes,
        callsOut: old.callsOut || (callsOut && !through),
        isUncertain: old.isUncertain || isUncertain,
      };
      if (
        joined.writes === old.writes &&
        joined.callsOut === old.callsOut &&
        joined.isUncertain === old.isUncertain
      ) {
        continue;
      }
      all.set(caller, joined);
      pending.push(caller);
    }
  }
  return all;
}

function ownClobbers(graph: CallGraph, routine: Routine): Clobbers {
  const isForeign = ({ callee }: Call): boolean =>
    !callee.routine && !graph.program.cpu.abi.helpers.test(callee.real.name);
  const callsOut = routine.calls.some(isForeign);
  const unknownBranches = routine.instructions.filter((i) => isIndirectBranch(i) && !graph.callAt(i));
  const jumps = unknownBranches.filter(({ effects }) => effects.flow === "jump");
  // An indirect jump is a switch if there is code that only it can reach, and otherwise a tail call.
  const hasSwitch = jumps.length > 0 && reachedOnlyIndirectly(graph, routine).length > 0;
  // A call through a pointer may overwrite the result registers. It does not count as calling out: it
  // may be a thread-local access or a long call, of which the compiler knows more than we do.
  const callsPointer = unknownBranches.length > (hasSwitch ? jumps.length : 0);
  const writes = routine.instructions.reduce((set, { effects }) => set | effects.writes, 0);
  return {
    writes: callsOut || callsPointer ? ALL_REGISTERS : writes,
    callsOut,
    isUncertain: routine.isOpaque || (hasSwitch && jumps.length > 1),
  };
}

function reachedOnlyIndirectly(graph: CallGraph, routine: Routine): Instruction[] {
  const reached = new Set(routine.instructions.slice(0, 1));
  for (const instruction of reached)
    graph.successors(instruction, routine).forEach((next) => reached.add(next));
  return routine.instructions.filter((i) => !reached.has(i) && i.effects.role !== "padding");
}
