// Capstone does not know Armv8.1-M. It stops at most MVE instructions, and takes the new scalar ones
// for an `orrs` with pc or sp, which used to be unpredictable. This finds the registers that they use.
// Each is two halfwords. Most vector instructions have their registers in the same fields:
//
//   first   111x 11xx xxxx nnnx     n: the first source
//   second  dddx 111x xsxx mmmx     d: the destination. m: the second source, a core register if s is set
//
// Reference: Armv8-M Architecture Reference Manual, C2, "Instruction Specification".
import {
  type DecodedInstruction,
  type Effects,
  NO_EFFECTS,
  registerRange,
  type Registers,
  registerSet,
} from "../common/instruction.js";
import type { Units } from "./encoding.js";
import { LR, PC, REGISTERS, VECTOR_LEVEL } from "./registers.js";

type Use = Partial<Effects>;

const field = (halfword: number, low: number, width: number): number => (halfword >> low) & (2 ** width - 1);
const isSet = (halfword: number, bit: number): boolean => field(halfword, bit, 1) === 1;
/** Number 15 stands for zero here, or for no register. */
const core = (number: number): Registers => registerSet(number) & ~registerSet(PC);
const vectors = (first: number, count = 1): Registers =>
  registerRange(first, first + count - 1).reduce((set, index) => set | REGISTERS.get(`q${index}`)!.set, 0);

/** `bytes` start with those of the instruction. */
export function correctForMve(instruction: DecodedInstruction, units: Units, bytes: Uint8Array): void {
  if (instruction.size !== 4) return;
  const [first, second] = [units.halfwordAt(bytes, 0), units.halfwordAt(bytes, 2)];
  const use = useOf(first, second, instruction.effects.role === "unknown");
  if (use) instruction.effects = { ...NO_EFFECTS, pinned: true, ...use };
  // A `vpt` may make the next four conditional, so none may be moved away from it.
  else if (instruction.effects.vectorLevel > 0)
    instruction.effects = { ...instruction.effects, pinned: true };

  if (use?.flow === "jump") {
    const distance = 4 * field(second, 1, 10) + 2 * field(second, 11, 1);
    const isLoopEnd = field(first, 0, 4) === PC;
    instruction.branchesTo = instruction.address + 4 + (isLoopEnd ? -distance : distance);
  }
}

function useOf(first: number, second: number, isUnknown: boolean): Use | undefined {
  if ((first & 0xfff0) === 0xea50) return shiftOrSelect(first, second);
  if (!isUnknown) return undefined;
  if ((first & 0xff80) === 0xf000) return loopControl(first, second);
  if ((first & 0xec00) !== 0xec00) return undefined;
  const use = isSet(first, 9) ? arithmetic(first, second) : transfer(first, second);
  return { ...use, vectorLevel: VECTOR_LEVEL.low };
}

/** `lsll` and its kin shift one register or a pair in place. `csel` and its kin choose between two. */
function shiftOrSelect(first: number, second: number): Use | undefined {
  const last = field(second, 0, 4);
  const destination = field(second, 8, 4);
  const shiftsByRegister = last === 0xd;
  if (!shiftsByRegister && isSet(second, 15))
    return { reads: core(field(first, 0, 4)) | core(last), writes: core(destination) };
  if (!shiftsByRegister && last !== 0xf) return undefined;
  const shifted = destination === PC ? core(field(first, 0, 4)) : core(first & 0xe) | core(destination | 1);
  return { reads: shifted | (shiftsByRegister ? core(field(second, 12, 4)) : 0), writes: shifted };
}

/** `dls` and `wls` start a loop that counts in lr, and `le` ends it. `vctp` makes a predicate from a count. */
function loopControl(first: number, second: number): Use | undefined {
  const reads = core(field(first, 0, 4));
  if (second === 0xe801) return { reads, vectorLevel: VECTOR_LEVEL.low };
  if (second === 0xe001) return { reads, writes: registerSet(LR) };
  return (second & 0xf001) === 0xc001
    ? { reads, writes: registerSet(LR), flow: "jump", conditional: true }
    : undefined;
}

function transfer(first: number, second: number): Use {
  const [loads, writesBack, isPreIndexed] = [isSet(first, 4), isSet(first, 5), isSet(first, 8)];
  const [isSecondSet, isFullWidth] = [isSet(first, 12), isSet(second, 12)];
  const destination = field(second, 13, 3);
  const moving = (data: Registers, base: Registers, index: Registers = 0): Use => ({
    reads: base | index | (loads ? 0 : data),
    writes: (loads ? data : 0) | (writesBack ? base : 0),
    dereferences: base,
  });
  const base = core(field(first, 0, 4));

  const movesTwoLanes = (first & 0xffe0) === 0xec00;
  if (movesTwoLanes) {
    const [pair, vector] = [base | core(field(second, 0, 4)), vectors(destination)];
    return loads ? { reads: pair | vector, writes: vector } : { reads: vector, writes: pair };
  }
  const movesPredicate = (second & 0x1f80) === 0x0f80 && (isPreIndexed || writesBack);
  if (movesPredicate) return moving(0, base);
  if (isSecondSet && isFullWidth) {
    // The addresses are in a vector, or else it is `vld2`, `vld4`, `vst2` or `vst4`.
    return isPreIndexed
      ? moving(vectors(destination), vectors(field(first, 1, 3)))
      : moving(vectors(destination, isSet(second, 0) ? 4 : 2), base);
  }
  if (isFullWidth) return moving(vectors(destination), base);
  // It widens or narrows each element, or else its offsets are in a vector.
  return isPreIndexed || writesBack
    ? moving(vectors(destination), core(field(first, 0, 3)))
    : moving(vectors(destination), base, vectors(field(second, 1, 3)));
}

function arithmetic(first: number, second: number): Use {
  const hasScalar = isSet(second, 6);
  const [destination, lastVector] = [vectors(field(second, 13, 3)), vectors(field(second, 1, 3))];
  const sources = vectors(field(first, 1, 3)) | (hasScalar ? core(field(second, 0, 4)) : lastVector);
  if (isSet(first, 8)) return { reads: lastVector, writes: destination };
  if (isSet(first, 7) && hasScalar) return { reads: lastVector, writes: destination };
  if (isSet(first, 7)) return reduction(first, second, sources);
  const setsPredicate = field(second, 0, 4) === 0xd && hasScalar;
  if (isComparison(first, second)) return { reads: setsPredicate ? 0 : sources };
  return { reads: sources, writes: destination };
}

/** `vcmp`, `vpt`, `vpst` and `vpnot` write only the predicate. `vpsel` is among those of floats. */
function isComparison(first: number, second: number): boolean {
  if (!isSet(first, 0) || !isSet(second, 8)) return false;
  const isOfFloats = field(first, 4, 2) === 3;
  return isOfFloats ? (second & 0x1041) !== 0x0001 : isSet(first, 12);
}

/** These sum up a vector in a core register or a pair, as `vaddv` does. */
function reduction(first: number, second: number, sources: Registers): Use {
  const upper = field(first, 4, 3);
  const isMinimumOrMaximum = upper === 6;
  const isAbsoluteDifference = upper < 4 && !isSet(first, 0) && (second & 0x0121) === 0x0101;
  if (isMinimumOrMaximum || isAbsoluteDifference) {
    const result = core(field(second, 12, 4));
    return { reads: sources | result, writes: result };
  }
  const result = core(2 * field(second, 13, 3)) | core(2 * upper + 1);
  return { reads: sources | (isSet(second, 5) ? result : 0), writes: result };
}
