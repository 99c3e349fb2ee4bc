// Decoded objects and assembly files both reduce an instruction to an `Operation`, and so get the same answers.
import {
  type Effects,
  NO_EFFECTS,
  type Registers,
  type Role,
  UNKNOWN_EFFECTS,
} from "../common/instruction.js";
import { generalRegister, RA, S0, SP, ZERO } from "./registers.js";

/** General registers go by their numbers. One that is left out is x0, which reads as zero and ignores writes. */
export interface Operation {
  /** add: the sum of a register and a constant, which is also how to copy one. compute: any other arithmetic. */
  kind: "compute" | "add" | "load" | "store" | "branch" | "jump";
  /** The destination. For a jump, what gets the return address. */
  to?: number | undefined;
  /** The first source. For a load, a store or a jump, the address. */
  base?: number | undefined;
  other?: number | undefined;
  immediate?: number | undefined;
  floats?: { reads: Registers; writes: Registers; level: number };
  /** For a direct jump or branch that was decoded: how far it goes. */
  distance?: number;
}

export function effectsOf(operation: Operation): Effects {
  const { kind, to = ZERO, base = ZERO, other = ZERO, immediate, floats } = operation;
  const effects: Effects = {
    ...NO_EFFECTS,
    reads: generalRegister(base) | generalRegister(other) | (floats?.reads ?? 0),
    writes: generalRegister(to) | (floats?.writes ?? 0),
    dereferences: kind === "load" || kind === "store" ? generalRegister(base) : 0,
    vectorLevel: floats?.level ?? 0,
    // The linker shortens code, so none of it can be moved beforehand.
    pinned: true,
  };
  if (kind === "branch") return { ...effects, flow: "jump", conditional: true };
  if (kind === "jump") {
    if (to === RA) return { ...effects, flow: "call" };
    // Millicode, such as __riscv_save_0, returns through another register. No C function can stand in for it.
    if (to !== ZERO) return UNKNOWN_EFFECTS;
    return { ...effects, flow: base === RA ? "return" : "jump" };
  }
  effects.role = roleOf(operation);
  if (to === SP && base === SP) effects.stackGrowth = immediate === undefined ? Infinity : -immediate;
  return effects;
}

function roleOf({ kind, to = ZERO, base = ZERO, immediate }: Operation): Role | undefined {
  if (kind === "store" && (base === SP || base === S0)) return "spill";
  if (kind !== "add") return undefined;
  if (to === ZERO) return "padding";
  if (to === S0 && base === SP) return "frame-setup";
  return immediate === 0 && base !== ZERO ? "copy" : undefined;
}
