// Which instructions may be overwritten or moved without changing what the code does.
import { fallsThrough } from "../../analysis/program/call-graph.js";
import { isIndirectBranch } from "../../analysis/program/register-calls.js";
import { groupBy, remembered } from "../../support/collections.js";
import type { Patcher } from "./patcher.js";
import type { ObjectBlock } from "./read/blocks.js";
import type { ObjectInstruction } from "./read/decode.js";
import type { ObjectProgram } from "./read/read-program.js";

/** Instructions that follow each other, and are entered only at the first. */
export type Run = ObjectInstruction[];

/** The veneers after a moved function must be in reach of all its short branches. */
const LARGEST_MOVED_FUNCTION = 64;

export class Runs {
  readonly overwritten = new Set<ObjectInstruction>();
  readonly branchesTo: Map<number | undefined, ObjectInstruction[]>;
  /** Addresses that are entered other than by a branch. */
  private readonly pointedAt: Set<number | undefined>;
  private readonly statements: Set<number>;
  private readonly hiddenEntries = new Map<ObjectBlock, boolean>();

  constructor(
    private readonly program: ObjectProgram,
    private readonly patcher: Patcher,
  ) {
    const instructions = program.blocks.flatMap((block) => block.instructions);
    this.branchesTo = groupBy(
      instructions.filter(({ target }) => target),
      ({ target }) => target!.address,
    );
    this.pointedAt = new Set([
      ...program.tableTargets,
      ...program.symbols.map(({ address }) => address),
      ...program.allAddressUses.map(({ target }) => target.address),
      ...instructions.flatMap(({ mentions }) => mentions?.address ?? []),
      ...program.blindSpots.flatMap(({ mayCall }) => mayCall.map(({ address }) => address)),
    ]);
    this.statements = new Set(
      program.debug?.rows.filter((row) => row.isStatement).map(({ address }) => address),
    );
  }

  /** The padding from `index` on, if nothing runs it. */
  deadPadding(block: ObjectBlock, index: number): Run {
    const { instructions } = block;
    const run: Run = [];
    if (!instructions[index - 1] || fallsThrough(instructions[index - 1]!)) return run;
    for (let at = index; instructions[at]?.effects.role === "padding"; at++) {
      const padding = instructions[at]!;
      if (
        !follows(instructions[at - 1]!, padding) ||
        this.isEntered(padding) ||
        this.overwritten.has(padding)
      )
        break;
      run.push(padding);
    }
    const isAfterFunction = index + run.length === instructions.length;
    return isAfterFunction || !this.hasHiddenEntries(block) ? run : [];
  }

  /**
   * The shortest movable run from `index` on that has at least `size` bytes. A debugger writes its
   * breakpoints at statements, so a `careful` run has none inside, where our jump will be.
   */
  movableFrom(block: ObjectBlock, index: number, size: number, careful: boolean): Run | undefined {
    const run: Run = [];
    for (let at = index; sizeOfRun(run) < size; at++) {
      const next = block.instructions[at];
      const last = run.at(-1);
      if (!next || !this.isMovable(next) || next.effects.role === "landing-pad") return undefined;
      if (last && (!fallsThrough(last) || !follows(last, next) || this.isEntered(next))) return undefined;
      if (last && (this.hasHiddenEntries(block) || (careful && this.statements.has(next.address))))
        return undefined;
      run.push(next);
    }
    return run;
  }

  /** The whole function, if it is small and is entered only at its start. */
  movableFunction(block: ObjectBlock): Run | undefined {
    const run = block.instructions.slice(
      0,
      block.instructions.findLastIndex(({ effects }) => effects.role !== "padding") + 1,
    );
    const isEnteredFromOutside = ({ address }: ObjectInstruction): boolean =>
      this.pointedAt.has(address) ||
      (this.branchesTo.get(address) ?? []).some((branch) => !run.includes(branch));
    const isSelfContained =
      run[0]?.address === block.start &&
      sizeOfRun(run) <= LARGEST_MOVED_FUNCTION &&
      !fallsThrough(run.at(-1)!) &&
      run.every((instruction) => this.isMovable(instruction) && !this.patcher.movedTo.has(instruction)) &&
      run
        .slice(1)
        .every(
          (instruction, index) => follows(run[index]!, instruction) && !isEnteredFromOutside(instruction),
        );
    const isOnlyCalled =
      block.symbols.length > 0 && !this.hasHiddenEntries(block) && !this.isFallenInto(block);
    return isSelfContained && isOnlyCalled ? run : undefined;
  }

  isShortBranch(instruction: ObjectInstruction): boolean {
    const { machineCode } = this.patcher;
    if (instruction.branchesTo === undefined) return false;
    return !machineCode.redirectBranch(instruction, this.patcher.bytesOf(instruction), { name: "" });
  }

  /** A relocation moves with its instruction. A distance that is built in does not, unless we can aim it again. */
  private isMovable(instruction: ObjectInstruction): boolean {
    const { effects, relocations, mentions, branchesTo } = instruction;
    if (effects.pinned || this.overwritten.has(instruction) || this.patcher.movedTo.has(instruction))
      return false;
    if (this.isShortBranch(instruction)) return true;
    return relocations.length > 0
      ? mentions === undefined || Number.isNaN(mentions.address)
      : !mentions && branchesTo === undefined;
  }

  private isEntered({ address }: ObjectInstruction): boolean {
    return this.pointedAt.has(address) || this.branchesTo.has(address);
  }

  /** Hand-written code may run on from one function into the next. */
  private isFallenInto(block: ObjectBlock): boolean {
    const before = this.program.blocks[this.program.blocks.indexOf(block) - 1];
    const last =
      before?.section === block.section
        ? before.instructions.findLast((i) => i.effects.role !== "padding")
        : undefined;
    return last !== undefined && fallsThrough(last) && last.effects.flow !== "call";
  }

  /** A jump through a table with no relocations, or undecoded code, may go to any instruction. */
  private hasHiddenEntries(block: ObjectBlock): boolean {
    return remembered(this.hiddenEntries, block, () => {
      const { instructions, start, end } = block;
      if (this.program.blindSpots.some(({ at }) => at >= start && at < end)) return true;
      const jumpsIndirectly = instructions.some((i) => isIndirectBranch(i) && i.effects.flow === "jump");
      return (
        jumpsIndirectly &&
        !instructions.slice(1).some(({ address }) => this.program.tableTargets.has(address))
      );
    });
  }
}

export function sizeOfRun(run: Run): number {
  return run.reduce((sum, { size }) => sum + size, 0);
}

function follows(first: ObjectInstruction, second: ObjectInstruction): boolean {
  return first.address + first.size === second.address && first.mode === second.mode;
}
