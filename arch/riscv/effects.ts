// Decoded objects and assembly files both reduce an instruction to an `Operation`, and so get the same answers.
import { type Effects, NO_EFFECTS, type Registers, UNKNOWN_EFFECTS } from "../instruction.js";
import { generalRegister, RA, S0, SP, ZERO } from "./abi.js";

export interface Operation {
  kind: "compute" | "add" | "load" | "store" | "branch" | "jump";
  /** General registers by number. For a jump, `to` gets the return address. For a load or store, `base` is the address. */
  to?: number | undefined;
  base?: number | undefined;
  other?: number | undefined;
  immediate?: number | undefined;
  floats?: { reads: Registers; writes: Registers; level: number };
}

export function effectsOf({
  kind,
  to = ZERO,
  base = ZERO,
  other = ZERO,
  immediate,
  floats,
}: Operation): Effects {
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
  if (kind === "store" && (base === SP || base === S0)) effects.role = "spill";
  if (kind === "add" && to === ZERO) effects.role = "padding";
  else if (kind === "add" && to === S0 && base === SP) effects.role = "frame-setup";
  else if (kind === "add" && immediate === 0 && base !== ZERO) effects.role = "copy";
  if (to === SP && base === SP) effects.stackGrowth = immediate === undefined ? Infinity : -immediate;
  return effects;
}
