// How a seam gets a constant or an address into a register. No ARM instruction has room for 32 bits,
// so the usual way is to load a literal, a word that stands after the code. Execute-only code
// (-mpure-code, -mexecute-only) cannot read itself, and has to build the value from pieces:
//
//   movw r0, #:lower16:f        or on v6-M    movs r0, #:upper8_15:f
//   movt r0, #:upper16:f                      lsls r0, r0, #8
//                                             adds r0, #:upper0_7:f      and so on, for four bytes
import { type Label, symbolText } from "../common/code.js";
import type { Assembler } from "./assembler.js";
import { programCounter } from "./decode.js";
import { R_ARM } from "./encoding.js";

/** From the most significant. Their relocations count down from THM_ALU_ABS_G3. */
const BYTE_OPERATORS = ["upper8_15", "upper0_7", "lower8_15", "lower0_7"];
const WIDE_INSTRUCTION_BYTES = 4;

export function loadConstant(code: Assembler, register: number, value: number): void {
  if (value < 256) return code.withImmediate("movs", register, value);
  if (!code.variant.isExecuteOnly) return code.loadLiteral(register, () => ({ value }));
  loadConstant(code, register, value >>> 8);
  code.shift("lsls", register, 8);
  code.withImmediate("adds", register, value & 0xff);
}

/** A `near` label is sure to be defined, and in the same program. */
export function loadAddress(code: Assembler, register: number, label: Label, near: boolean): void {
  const { isExecuteOnly, hasWideJump, absoluteAddresses } = code.variant;
  if (!isExecuteOnly) fromLiteral(code, register, label, near);
  else if (!hasWideJump) fromBytes(code, register, label);
  else if (absoluteAddresses) fromHalves(code, register, label);
  else fromHalvesOfDistance(code, register, label);
}

/** For a weak symbol, whose address is zero if nothing defines it. `slot` gives a word of data that holds it. */
export function loadOptionalAddress(
  code: Assembler,
  register: number,
  label: Label,
  slot: () => Label,
): void {
  const { isExecuteOnly, absoluteAddresses } = code.variant;
  if (!isExecuteOnly || absoluteAddresses) return loadAddress(code, register, label, false);
  // Only a literal can lead to a slot in the GOT.
  loadAddress(code, register, slot(), true);
  code.transfer("ldr", register, register);
}

function fromLiteral(code: Assembler, register: number, label: Label, near: boolean): void {
  const name = symbolText(label);
  if (code.variant.absoluteAddresses) {
    code.loadLiteral(register, () => ({ value: 0, symbolic: { text: name, type: R_ARM.ABS32, label } }));
    return;
  }
  const [text, type] = near ? [`${name} - .`, R_ARM.REL32] : [`${name}(GOT_PREL)`, R_ARM.GOT_PREL];
  code.loadLiteral(register, (offset) => {
    const value = offset - counter;
    return { value, symbolic: { text: `${text} + ${value}`, type, label } };
  });
  const counter = programCounter(code.offset, code.mode);
  code.addProgramCounter(register);
  if (!near) code.transfer("ldr", register, register);
}

function fromHalves(code: Assembler, register: number, label: Label): void {
  const name = symbolText(label);
  const [lower, upper] = code.isThumb
    ? [R_ARM.THM_MOVW_ABS_NC, R_ARM.THM_MOVT_ABS]
    : [R_ARM.MOVW_ABS_NC, R_ARM.MOVT_ABS];
  code.moveHalf("movw", register, 0, { text: `:lower16:${name}`, type: lower, label });
  code.moveHalf("movt", register, 0, { text: `:upper16:${name}`, type: upper, label });
}

/** The distance counts from what pc reads in the `add` that follows the two halves. */
function fromHalvesOfDistance(code: Assembler, register: number, label: Label): void {
  const sum = code.newMark();
  const counter = programCounter(code.offset + 2 * WIDE_INSTRUCTION_BYTES, code.mode);
  const distance = `(${symbolText(label)} - (${code.nameOf(sum)} + ${programCounter(0, code.mode)}))`;
  const [lower, upper] = code.isThumb
    ? [R_ARM.THM_MOVW_PREL_NC, R_ARM.THM_MOVT_PREL]
    : [R_ARM.MOVW_PREL_NC, R_ARM.MOVT_PREL];
  code.moveHalf("movw", register, code.offset - counter, {
    text: `:lower16:${distance}`,
    type: lower,
    label,
  });
  code.moveHalf("movt", register, code.offset - counter, {
    text: `:upper16:${distance}`,
    type: upper,
    label,
  });
  code.place(sum);
  code.addProgramCounter(register);
}

function fromBytes(code: Assembler, register: number, label: Label): void {
  BYTE_OPERATORS.forEach((operator, index) => {
    if (index > 0) code.shift("lsls", register, 8);
    const text = `:${operator}:${symbolText(label)}`;
    code.withAddressByte(index === 0 ? "movs" : "adds", register, {
      text,
      type: R_ARM.THM_ALU_ABS_G3 - index,
      label,
    });
  });
}
