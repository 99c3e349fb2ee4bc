// A register set has 32 bits, and this CPU has 64 registers. The set has those that results and
// addresses pass through. A seam saves the others without asking.
//
//   bit       0-13     14                  15    16-25     26            27-30
//   register  x0-x13   x14, x15, x17, x18  x16   x19-x28   x29, x30, sp  v0-v3
import { registerRange, type Registers, registerSet } from "../common/instruction.js";

export const MODE = "aarch64";
export const VECTOR_LEVEL = { neon: 1, sve: 2 } as const;

/** Numbers as instructions and DWARF have them. */
export const [X16, X17, X18, X19, FP, LR, SP] = [16, 17, 18, 19, 29, 30, 31] as const;

const BIT = { seldomUsed: 14, x16: 15, x19: 16, frame: 26, v0: 27 };

export const GENERAL_SCRATCH_BITS = registerRange(0, BIT.seldomUsed);
export const FLOAT_RESULT_BITS = registerRange(BIT.v0, BIT.v0 + 3);
export const FRAME_REGISTERS = registerSet(BIT.frame);

export function generalRegister(number: number): Registers {
  if (number < BIT.seldomUsed) return registerSet(number);
  if (number === X16) return registerSet(BIT.x16);
  if (number < X19) return registerSet(BIT.seldomUsed);
  if (number < FP) return registerSet(BIT.x19 + number - X19);
  return FRAME_REGISTERS;
}

export function vectorRegister(number: number): Registers {
  return number < FLOAT_RESULT_BITS.length ? registerSet(BIT.v0 + number) : 0;
}
