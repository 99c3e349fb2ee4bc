import { type Registers, registerSet } from "../../../arch/common/instruction.js";
import type { CallGraph, Routine } from "./call-graph.js";
import type { AddressUse, Instruction } from "./program.js";

export interface AddressFlow {
  /** The indirect calls and jumps that use the address. */
  branches: Instruction[];
  /** It was stored in the stack frame, where we lose sight of it. */
  isSpilled: boolean;
  /** It went to a register that we cannot follow, such as the frame pointer. */
  isHidden: boolean;
  /** It replaces the return address just before a return, as in an inline retpoline. */
  isReturnedTo: boolean;
}

/** The registers that hold the address, and those that point at its GOT slot. */
interface Holders {
  address: Registers;
  slot: Registers;
}

export function isIndirectBranch({ effects, target }: Instruction): boolean {
  return !target && (effects.flow === "call" || effects.flow === "jump");
}

/** Follows an address from the instructions that load it, through the registers of one function. */
export function branchesThroughRegister(graph: CallGraph, routine: Routine, uses: AddressUse[]): AddressFlow {
  const { special, link = 0, scratch, resultClasses } = graph.program.cpu.abi;
  const firstResults = registerSet(...resultClasses.map(([first]) => first!));
  const untracked = special & ~link;
  const branches = new Set<Instruction>();
  let isSpilled = false;
  let isHidden = false;
  let isReturnedTo = false;

  const seen = new Map<Instruction, Holders>();
  const pending: [Instruction, Holders][] = [];
  const continueAfter = (instruction: Instruction, { address, slot }: Holders, lost: Registers): void => {
    const holders = { address: address & ~lost, slot: slot & ~lost };
    for (const next of graph.successors(instruction, routine)) pending.push([next, holders]);
  };
  for (const { loadedBy, isSlot } of uses) {
    for (const load of loadedBy) {
      const { writes } = load.effects;
      if (isIndirectBranch(load)) branches.add(load);
      else
        continueAfter(load, isSlot ? { address: 0, slot: writes } : { address: writes, slot: 0 }, untracked);
      isHidden ||= isOnlyIn(writes, untracked);
    }
  }

  for (let item = pending.pop(); item; item = pending.pop()) {
    const [instruction, { address, slot }] = item;
    const known = seen.get(instruction) ?? { address: 0, slot: 0 };
    if (((address & ~known.address) | (slot & ~known.slot)) === 0) continue;
    seen.set(instruction, { address: known.address | address, slot: known.slot | slot });

    const { reads, writes, dereferences, conditional, role, flow } = instruction.effects;
    const values = reads & ~dereferences;
    const hasAddress = ((values & address) | (dereferences & slot)) !== 0;
    if (hasAddress && isIndirectBranch(instruction)) branches.add(instruction);
    if (hasAddress && writes === 0 && (role === "spill" || dereferences & special)) {
      isSpilled = true;
      isReturnedTo ||= graph.successors(instruction, routine)[0]?.effects.flow === "return";
    }

    if (hasAddress && flow === "next" && !(dereferences & special)) isHidden ||= isOnlyIn(writes, untracked);

    const overwritten = conditional ? 0 : writes;
    const after = {
      address: hasAddress ? address | writes : address & ~overwritten,
      slot: values & slot ? slot | writes : slot & ~overwritten,
    };
    // gcc may keep it in a scratch register across a call to a function of this file.
    const mayBeLocal = hasAddress || graph.callAt(instruction)?.callee.routine !== undefined;
    const lostInCall = mayBeLocal ? firstResults : scratch;
    // A call of a label in this same function, as in an inline retpoline, is followed like a jump.
    const leaves = flow === "call" && (!instruction.target || graph.callAt(instruction) !== undefined);
    continueAfter(instruction, after, untracked | (leaves ? lostInCall | link : 0));
  }
  return { branches: [...branches], isSpilled, isHidden, isReturnedTo };
}

function isOnlyIn(registers: Registers, set: Registers): boolean {
  return registers !== 0 && (registers & ~set) === 0;
}
