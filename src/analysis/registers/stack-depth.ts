// A call's stack arguments lie within the caller's frame. So the depth of that frame is a number of
// bytes that a seam can copy: all of the arguments, and nothing beyond the end of the stack.
import type { CallGraph, Routine } from "../program/call-graph.js";
import type { Instruction } from "../program/program.js";
import { isIndirectBranch } from "../program/register-calls.js";

/** How far the stack has grown before each instruction, or a little more. Infinity if it is not known. */
export function stackDepths(graph: CallGraph, routine: Routine): Map<Instruction, number> {
  // No path can go deeper than all of the function's pushes together. Loops that seem to are cut off there.
  const most = routine.instructions.reduce((sum, { effects }) => sum + Math.max(effects.stackGrowth, 0), 0);
  const depths = new Map<Instruction, number>();

  const spreadFrom = (start: Instruction, startDepth: number): void => {
    const pending: [Instruction, number][] = [[start, startDepth]];
    for (let item = pending.pop(); item; item = pending.pop()) {
      const [instruction, depth] = item;
      const known = depths.get(instruction);
      if (known !== undefined && known >= depth) continue;
      // Paths disagree after a call that never returns, or after `alloca`. The largest answer is safe.
      const settled = known === undefined ? depth : most;
      depths.set(instruction, settled);

      const { stackGrowth, conditional } = instruction.effects;
      const after = Math.min(
        most,
        Math.max(0, settled + (conditional ? Math.max(stackGrowth, 0) : stackGrowth)),
      );
      for (const next of graph.successors(instruction, routine)) pending.push([next, after]);
    }
  };

  const [entry] = routine.instructions;
  if (entry) spreadFrom(entry, 0);
  // What is left are the cases of a switch, landing pads, and code after bytes that did not decode.
  const switches = routine.instructions.filter((i) => isIndirectBranch(i) && i.effects.flow === "jump");
  const atSwitch = switches.length === 1 ? depths.get(switches[0]!) : undefined;
  for (const instruction of routine.instructions) {
    if (!depths.has(instruction) && instruction.effects.role !== "padding")
      spreadFrom(instruction, atSwitch ?? most);
  }
  return depths;
}
