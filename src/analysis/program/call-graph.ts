// Which instructions are calls, and of what.
import type { Registers } from "../../../arch/common/instruction.js";
import { groupBy, lastAtOrBefore, remembered } from "../../support/collections.js";
import { aliasedGlobal, ownerOfPart } from "./names.js";
import type { AddressUse, CodeBlock, Instruction, Program, ProgramSymbol, Target } from "./program.js";
import { branchesThroughRegister, isIndirectBranch } from "./register-calls.js";

/** A function with all its parts. */
export interface Routine {
  name: string;
  /** The first is where it is entered. */
  blocks: CodeBlock[];
  instructions: Instruction[];
  calls: Call[];
  callers: Call[];
  /** Some of what it runs is code that we cannot follow. */
  isOpaque: boolean;
}

export interface Callee {
  /** The names that the call may have been written with. Aliases make it more than one. */
  symbols: ProgramSymbol[];
  /** The symbol that leads where the call goes now. */
  real: ProgramSymbol;
  /** Its code, if that is certain to be what the call reaches. */
  routine: Routine | undefined;
}

export interface Call {
  caller: Routine;
  section: number;
  instruction: Instruction;
  callee: Callee;
  /** For a call through a register, the places that load the callee's address. */
  through: AddressUse[] | undefined;
}

export interface TakenAddress {
  use: AddressUse;
  holder: Routine | undefined;
  callee: Callee;
  /** It is put on the stack by code that makes its calls through registers, so it may be called from there. */
  mayBeCalled: boolean;
}

export class CallGraph {
  readonly routines: Routine[] = [];
  readonly calls: Call[] = [];
  /** Addresses of functions that are taken, other than to call them. */
  readonly takenAddresses: TakenAddress[] = [];
  private readonly routineOfBlock = new Map<CodeBlock, Routine>();
  private readonly callsByInstruction = new Map<Instruction, Call>();
  private readonly callees = new Map<ProgramSymbol | CodeBlock, Callee | undefined>();

  constructor(readonly program: Program) {
    this.joinParts();
    for (const routine of this.routines) this.findDirectCalls(routine);
    this.followAddresses();
    for (const { at } of program.blindSpots) {
      const routine = this.routineAt(at);
      if (routine) routine.isOpaque = true;
    }
  }

  blockAt(address: number): CodeBlock | undefined {
    const { blocks } = this.program;
    const block = blocks[lastAtOrBefore(blocks, address, ({ start }) => start)];
    return block && address < block.end ? block : undefined;
  }

  routineAt(address: number): Routine | undefined {
    const block = this.blockAt(address);
    return block && this.routineOfBlock.get(block);
  }

  callAt(instruction: Instruction): Call | undefined {
    return this.callsByInstruction.get(instruction);
  }

  /** What may run next within `routine`. A jump through a table is not followed. */
  successors(instruction: Instruction, routine: Routine): Instruction[] {
    const next = fallsThrough(instruction)
      ? instructionAt(routine, instruction.address + instruction.size)
      : undefined;
    const destination = instruction.target?.address;
    const isJump = destination !== undefined && !this.callAt(instruction);
    const jumpedTo = isJump ? instructionAt(routine, destination) : undefined;
    if (next) return jumpedTo ? [next, jumpedTo] : [next];
    return jumpedTo ? [jumpedTo] : [];
  }

  /** The function that a branch or an address refers to, if it refers to the start of one. */
  calleeOf({ symbol, address }: Target): Callee | undefined {
    const block = address === undefined ? undefined : this.blockAt(address);
    const isNamed = symbol !== undefined && aliasedGlobal(symbol.name) === undefined;
    if (isNamed) return remembered(this.callees, symbol, () => this.namedCallee(symbol, block));
    return block && block.start === address
      ? remembered(this.callees, block, () => this.calleeAt(block))
      : undefined;
  }

  private namedCallee(symbol: ProgramSymbol, block: CodeBlock | undefined): Callee | undefined {
    if (symbol.kind === "data" || (block && this.isPart(block))) return undefined;
    const isCertain = block !== undefined && symbol.kind === "function" && symbol.binding !== "weak";
    return {
      symbols: [symbol],
      real: symbol,
      routine: isCertain ? this.routineOfBlock.get(block) : undefined,
    };
  }

  private calleeAt(block: CodeBlock): Callee | undefined {
    const functions = block.symbols.filter(({ kind }) => kind === "function");
    const ranks = { local: 0, global: 1, weak: 2 };
    const rankOf = ({ binding, version }: ProgramSymbol): number => (version ? 3 : ranks[binding]);
    const ranked = functions.toSorted((a, b) => rankOf(a) - rankOf(b));
    const aliased = ranked.flatMap(({ name }) => aliasedGlobal(name) ?? []);
    // The assembler leaves any reference to a weak symbol to the linker, so this was not one. But a thunk of C++
    // reaches its inline function by a local label, which leaves no symbol.
    const isInlineCpp = functions.every(({ name, binding }) => binding === "weak" && name.startsWith("_Z"));
    const symbols = ranked.filter(
      ({ name, binding }) =>
        aliasedGlobal(name) === undefined && (binding !== "weak" || isInlineCpp || aliased.includes(name)),
    );
    if (symbols.length === 0 || this.isPart(block)) return undefined;
    return { symbols, real: ranked[0]!, routine: this.routineOfBlock.get(block) };
  }

  private isPart(block: CodeBlock): boolean {
    return this.routineOfBlock.get(block)?.blocks[0] !== block;
  }

  private joinParts(): void {
    const { blocks } = this.program;
    const byName = new Map(
      blocks.flatMap((block) => block.symbols.map(({ name }) => [name, block] as const)),
    );
    const ownerOf = (block: CodeBlock): CodeBlock =>
      byName.get(ownerOfPart(block.symbols[0]?.name ?? "") ?? "") ?? block;
    for (const [entry, members] of groupBy(blocks, ownerOf)) {
      const parts = [entry, ...members.filter((member) => member !== entry)];
      const named = entry.symbols.find(({ name }) => aliasedGlobal(name) === undefined);
      const routine: Routine = {
        name: named?.name ?? this.program.describe(entry.start),
        blocks: parts,
        instructions: parts.length === 1 ? entry.instructions : parts.flatMap((part) => part.instructions),
        calls: [],
        callers: [],
        isOpaque: false,
      };
      this.routines.push(routine);
      for (const part of members) this.routineOfBlock.set(part, routine);
    }
  }

  private findDirectCalls(caller: Routine): void {
    for (const instruction of caller.instructions) {
      const { target, effects } = instruction;
      if (effects.role === "unknown") caller.isOpaque = true;
      if (!target) continue;
      const staysInside = target.address !== undefined && this.routineAt(target.address) === caller;
      // A jump back to a function's own first instruction is a loop.
      if (staysInside && effects.flow === "jump") continue;
      const callee = this.calleeOf(target);
      const register = this.registerOfThunk(instruction, callee);
      if (register) asIndirectBranch(instruction, register);
      else if (callee) this.addCall(caller, instruction, callee, undefined);
      else if (!staysInside) caller.isOpaque = true;
    }
  }

  /** Hardened and ARMv4T code branch through a register by way of a thunk. This gives that register. */
  private registerOfThunk(
    { target, effects }: Instruction,
    callee: Callee | undefined,
  ): Registers | undefined {
    if (!target?.symbol && effects.flow !== "call") return undefined;
    if (callee) return this.program.cpu.abi.registerOfThunk?.(callee.real.name);

    // One with no name is a jump to the register, or to a copy of it.
    const routine = target?.address === undefined ? undefined : this.routineAt(target.address);
    const first = routine && instructionAt(routine, target!.address!);
    const jump = first?.effects.role === "copy" ? this.successors(first, routine!)[0] : first;
    const isThunk = jump?.effects.flow === "jump" && !jump.target && jump.effects.dereferences === 0;
    return isThunk ? first!.effects.reads : undefined;
  }

  /** With -mlong-calls or a large code model, a call is an address loaded into a register, then used. */
  private followAddresses(): void {
    const taken = this.program.addressUses.flatMap((use) => {
      const callee = this.calleeOf(use.target);
      const holder = use.loadedBy[0] && this.routineAt(use.loadedBy[0].address);
      return callee ? [{ use, holder, callee, mayBeCalled: false }] : [];
    });
    const spilled: TakenAddress[] = [];
    for (const [holder, inHolder] of groupBy(taken, (address) => address.holder)) {
      const branchesIndirectly = holder?.instructions.some(isIndirectBranch) ?? false;
      // Some CPUs build an address in halves, so all uses in one function must get the same answer.
      for (const [callee, addresses] of groupBy(inHolder, (address) => address.callee)) {
        const uses = addresses.map(({ use }) => use);
        const found = holder && branchesThroughRegister(this, holder, uses);
        for (const branch of found?.branches ?? []) this.addCall(holder!, branch, callee, uses);
        if (found?.branches.length) continue;
        for (const address of addresses) this.takenAddresses.push(address);
        if (found?.isSpilled && branchesIndirectly) spilled.push(...addresses);
        if (found?.isReturnedTo || (found?.isHidden && branchesIndirectly))
          for (const address of addresses) address.mayBeCalled = true;
      }
    }
    const makesLongCalls =
      this.calls.some(({ through }) => through) && !this.calls.some(isDirectExternalCall);
    for (const address of spilled) address.mayBeCalled ||= makesLongCalls;
  }

  private addCall(caller: Routine, instruction: Instruction, callee: Callee, through: Call["through"]): void {
    const call = {
      caller,
      section: this.blockAt(instruction.address)!.section,
      instruction,
      callee,
      through,
    };
    this.calls.push(call);
    caller.calls.push(call);
    callee.routine?.callers.push(call);
    this.callsByInstruction.set(instruction, call);
  }
}

function asIndirectBranch(instruction: Instruction, register: Registers): void {
  instruction.target = undefined;
  instruction.effects = { ...instruction.effects, reads: register, pinned: true };
}

function instructionAt({ blocks }: Routine, address: number): Instruction | undefined {
  for (const { start, end, instructions } of blocks) {
    if (address < start || address >= end) continue;
    const instruction = instructions[lastAtOrBefore(instructions, address, addressOf)];
    return instruction?.address === address ? instruction : undefined;
  }
  return undefined;
}

function addressOf({ address }: Instruction): number {
  return address;
}

export function fallsThrough({ effects }: Instruction): boolean {
  return effects.conditional || effects.flow === "next" || effects.flow === "call";
}

export function isTailCall({ instruction }: Call): boolean {
  return instruction.effects.flow === "jump";
}

function isDirectExternalCall({ through, callee }: Call): boolean {
  return !through && callee.real.kind === "undefined" && !callee.real.name.startsWith("__");
}
