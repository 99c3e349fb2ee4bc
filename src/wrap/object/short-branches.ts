// A short branch cannot reach a mock, and nothing may shift to make it longer, because jump tables and
// debug information hold distances that no relocation marks. So it is aimed at a veneer: one long jump
// within its reach. Room for that is found in these ways, the gentlest first:
//
//   1. at the end of the section, or in the padding between functions;
//   2. by moving the branch and its neighbours to the end of the section, with a jump in their place;
//   3. by moving other instructions nearby, and using the bytes that their jump leaves over;
//   4. by moving the whole function, if it is too small even for that jump.
import { CodeBuilder, type Label } from "../../../arch/common/code.js";
import type { Mode } from "../../../arch/common/instruction.js";
import { fallsThrough } from "../../analysis/program/call-graph.js";
import { addedName } from "../../analysis/program/names.js";
import { canGrow } from "../../analysis/program/section-roles.js";
import { addSymbol } from "../../elf/edit.js";
import type { ElfSymbol, Section } from "../../elf/model.js";
import { lastAtOrBefore, remembered } from "../../support/collections.js";
import { describeMovedLines } from "./moved-lines.js";
import type { Patcher } from "./patcher.js";
import type { ObjectBlock } from "./read/blocks.js";
import type { ObjectInstruction } from "./read/decode.js";
import type { ObjectProgram } from "./read/read-program.js";
import { type Run, Runs, sizeOfRun } from "./runs.js";
import type { UnwindTables } from "./unwind.js";

/** No short branch reaches further. */
const LONGEST_REACH = 2048;

interface Place {
  section: Section;
  mode: Mode;
  offset: number;
}

export class ShortBranches {
  private readonly runs: Runs;
  private readonly settled = new Set<ObjectInstruction>();
  private readonly veneers = new Map<Label, Place[]>();
  /** Free bytes, by the block that they are in. */
  private readonly holes = new Map<ObjectBlock, (Place & { size: number })[]>();
  /** For a branch that must follow a moved function, the branch that the function was moved for. */
  private readonly causes = new Map<ObjectInstruction, ObjectInstruction>();

  /** `destinations` has every redirected branch, the long ones too, and `short` those still to be done. */
  constructor(
    private readonly program: ObjectProgram,
    private readonly patcher: Patcher,
    private readonly unwind: UnwindTables,
    private readonly destinations: Map<ObjectInstruction, Label>,
    private readonly short: ObjectInstruction[],
  ) {
    this.runs = new Runs(program, patcher);
  }

  /** Returns the branches for which no room was found. */
  redirect(): ObjectInstruction[] {
    // Moved code pushes the end of the section away, so the veneers that fit there go first.
    for (const branch of this.short) this.useFreeRoom(branch);
    const failed: ObjectInstruction[] = [];
    for (const branch of this.short) {
      if (this.settled.has(branch) || this.useFreeRoom(branch) || this.makeRoom(branch)) continue;
      let cause = branch;
      while (this.causes.has(cause)) cause = this.causes.get(cause)!;
      failed.push(cause);
    }
    return failed;
  }

  private useFreeRoom(branch: ObjectInstruction): boolean {
    const { patcher } = this;
    const { section, mode } = branch;
    const label = this.destinations.get(branch)!;
    const veneers = remembered(this.veneers, label, () => []);
    if (veneers.some((veneer) => this.aim(branch, veneer))) return true;

    const jump = this.program.cpu.seams.jump(mode, label);
    const end = { section, mode, offset: patcher.nextCodeOffset(section) };
    if (canGrow(section) && this.aim(branch, end)) {
      patcher.appendCode(section, addSymbol(patcher.object, addedName(label.name, "veneer"), {}), jump);
      this.unwind.describeNew(section, end.offset, jump);
      veneers.push(end);
      return true;
    }
    if (jump.dataStart !== undefined) return false;
    for (const hole of this.blocksNear(branch).flatMap((block) => this.holesIn(block))) {
      if (hole.size < jump.bytes.length || !this.aim(branch, hole)) continue;
      patcher.patch(section, hole.offset, jump);
      veneers.push({ ...hole });
      hole.offset += jump.bytes.length;
      hole.size -= jump.bytes.length;
      patcher.patch(section, hole.offset, { bytes: patcher.machineCode.trap(hole.size), fixups: [] });
      return true;
    }
    return false;
  }

  private makeRoom(branch: ObjectInstruction): boolean {
    const jumpSize = this.patcher.machineCode.localJump(branch.mode, 0, 0)?.length;
    if (!jumpSize || !canGrow(branch.section)) return false;
    const moveSome = (careful: boolean): boolean =>
      this.moveWithNeighbours(branch, jumpSize, careful) || this.moveOthers(branch, jumpSize, careful);
    return moveSome(true) || this.moveFunction(branch) || moveSome(false);
  }

  private moveWithNeighbours(branch: ObjectInstruction, jumpSize: number, careful: boolean): boolean {
    const block = this.blockAt(branch.address)!;
    const index = block.instructions.indexOf(branch);
    for (let first = index; first >= Math.max(0, index - jumpSize); first--) {
      const upToBranch = branch.address + branch.size - block.instructions[first]!.address;
      const run = this.runs.movableFrom(block, first, Math.max(jumpSize, upToBranch), careful);
      if (!run) continue;
      this.displace(block, run);
      return true;
    }
    return false;
  }

  private moveOthers(branch: ObjectInstruction, jumpSize: number, careful: boolean): boolean {
    for (const block of this.blocksNear(branch)) {
      for (const [index, first] of block.instructions.entries()) {
        const spare = {
          section: first.section,
          mode: first.mode,
          offset: this.patcher.offsetOf(first) + jumpSize,
        };
        const run =
          this.aimedBytes(branch, spare) && this.runs.movableFrom(block, index, 2 * jumpSize, careful);
        if (!run) continue;
        this.displace(block, run);
        return this.settled.has(branch) || this.useFreeRoom(branch);
      }
    }
    return false;
  }

  /** The old bytes stay, but every reference that we know of follows the function to its new place. */
  private moveFunction(branch: ObjectInstruction): boolean {
    const { patcher, program } = this;
    const block = this.blockAt(branch.address)!;
    const run = this.runs.movableFunction(block);
    const uses = program.allAddressUses.filter(
      (use) => use.target.address === block.start && !use.target.symbol,
    );
    const label = block.symbols.find(({ binding }) => binding === "local") ?? block.symbols[0];
    const canFollow = uses.every(({ source }) => !("redirect" in source) || source.redirect({ name: "" }));
    if (!run || !label || !canFollow || block.symbols.some(({ kind }) => kind !== "function")) return false;

    this.copy(
      run,
      label.name,
      block.symbols.map(({ elf }) => elf),
      true,
    );
    for (const use of uses) if (!patcher.redirectedUses.has(use)) patcher.redirectAddress(use, label);
    for (const caller of this.runs.branchesTo.get(block.start) ?? []) {
      if (this.destinations.has(caller) || run.includes(caller)) continue;
      const isShort = this.runs.isShortBranch(caller);
      if (!isShort && caller.target?.symbol) continue;
      this.destinations.set(caller, caller.target?.symbol ?? label);
      if (!isShort) patcher.redirectBranch(caller, label);
      else if (!patcher.movedTo.has(caller)) this.short.push(caller);
      if (isShort) this.causes.set(caller, branch);
    }
    return true;
  }

  /** Moves `run` to the end of the section, and leaves a jump to it. The rest of its bytes become a hole. */
  private displace(block: ObjectBlock, run: Run): void {
    const { patcher } = this;
    const { machineCode } = patcher;
    const [{ section, mode }] = run as [ObjectInstruction];
    const holes = this.holesIn(block);
    const from = patcher.offsetOf(run[0]!);
    const name = block.symbols[0]?.name ?? "code";
    const to = this.copy(run, name, [addSymbol(patcher.object, addedName(name, "displaced"), {})], false);

    const jump = machineCode.localJump(mode, from, to)!;
    const spare = sizeOfRun(run) - jump.length;
    patcher.patch(section, from, { bytes: [...jump, ...machineCode.trap(spare)], fixups: [] });
    holes.push({ section, mode, offset: from + jump.length, size: spare });
    for (const instruction of run) this.runs.overwritten.add(instruction);
  }

  /** Appends the run, a jump back, and a veneer for each short branch that leaves it. Returns the new offset. */
  private copy(run: Run, name: string, symbols: ElfSymbol[], oldBytesStay: boolean): number {
    const { patcher, program } = this;
    const [{ section, mode, address }] = run as [ObjectInstruction];
    const base = patcher.image.baseOf(section);
    const size = sizeOfRun(run);
    const start = patcher.nextCodeOffset(section);
    const builder = new CodeBuilder(mode);
    const jumpTo = (to: number): void =>
      builder.emit("", patcher.machineCode.localJump(mode, start + builder.offset, to - base)!);

    for (const instruction of run) builder.emit("", [...patcher.bytesOf(instruction)]);
    if (fallsThrough(run.at(-1)!)) jumpTo(address + size);
    const pieces = [{ offset: start, size: builder.offset, from: address, copied: size }];

    const veneers = new Map<ObjectInstruction, number>();
    for (const branch of run.filter((instruction) => this.runs.isShortBranch(instruction))) {
      const label = this.destinations.get(branch) ?? this.functionReachedBy(branch);
      const to = branch.target!.address!;
      if (!label && to >= address && to < address + size) continue;
      const offset = start + builder.offset;
      const jump = label && program.cpu.seams.jump(mode, label);
      if (jump) builder.emit("", jump.bytes, jump.fixups[0]);
      else jumpTo(to);
      veneers.set(branch, offset);
      pieces.push({ offset, size: start + builder.offset - offset, from: branch.address, copied: 0 });
    }

    const code = builder.finish();
    patcher.appendCode(section, symbols[0]!, code);
    for (const alias of symbols.slice(1)) patcher.placeFunction(alias, section, start, code);
    for (const instruction of run) {
      const shift = start + (instruction.address - address) - patcher.offsetOf(instruction);
      for (const relocation of instruction.relocations) {
        if (oldBytesStay && !veneers.has(instruction)) patcher.addRelocation(section, { ...relocation });
        relocation.offset += shift;
      }
      patcher.movedTo.set(instruction, patcher.offsetOf(instruction) + shift);
    }
    for (const [branch, offset] of veneers) {
      if (!this.aim(branch, { section, mode, offset }))
        throw new Error("a moved branch cannot reach its veneer");
    }

    for (const { from, copied, ...piece } of pieces)
      this.unwind.describeCopy({ section, ...piece }, from, copied);
    const span = { section, offset: start, size: code.bytes.length };
    if (program.debug)
      describeMovedLines(
        patcher,
        program.debug,
        name,
        span,
        run.map((i) => i.address),
      );
    return start;
  }

  /** A branch to another function goes by its symbol, since that function may be moved too. */
  private functionReachedBy({ target, address }: ObjectInstruction): Label | undefined {
    const block = this.blockAt(target?.address ?? -1);
    const isOtherFunction = block?.start === target?.address && block !== this.blockAt(address);
    return (
      target?.symbol ??
      (isOtherFunction ? block?.symbols.find(({ binding }) => binding !== "weak") : undefined)
    );
  }

  private aim(branch: ObjectInstruction, place: Place): boolean {
    const bytes = this.aimedBytes(branch, place);
    if (!bytes) return false;
    this.patcher.replaceInstruction(branch, { bytes, fixups: [] });
    this.settled.add(branch);
    return true;
  }

  private aimedBytes(branch: ObjectInstruction, { section, mode, offset }: Place): number[] | undefined {
    if (section !== branch.section || mode !== branch.mode) return undefined;
    const { patcher } = this;
    return patcher.machineCode.aimShortBranch(patcher.bytesOf(branch), patcher.offsetOf(branch), offset);
  }

  private holesIn(block: ObjectBlock): (Place & { size: number })[] {
    return remembered(this.holes, block, () =>
      block.instructions.flatMap((first, index) => {
        const padding = this.runs.deadPadding(block, index);
        for (const instruction of padding) this.runs.overwritten.add(instruction);
        const place = { section: first.section, mode: first.mode, offset: this.patcher.offsetOf(first) };
        return padding.length > 0 ? [{ ...place, size: sizeOfRun(padding) }] : [];
      }),
    );
  }

  private blocksNear({ address }: ObjectInstruction): ObjectBlock[] {
    const { blocks } = this.program;
    const indexAt = (at: number): number => lastAtOrBefore(blocks, at, ({ start }) => start);
    return blocks.slice(Math.max(0, indexAt(address - LONGEST_REACH)), indexAt(address + LONGEST_REACH) + 1);
  }

  private blockAt(address: number): ObjectBlock | undefined {
    const { blocks } = this.program;
    return blocks[lastAtOrBefore(blocks, address, ({ start }) => start)];
  }
}
