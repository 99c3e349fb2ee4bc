// Capstone gives each instruction's text. All have four bytes, so one that it does not know hides no other.
import { remembered } from "../../src/support/collections.js";
import { splitOperands } from "../../src/support/operands.js";
import type { Decoder } from "../common/architecture.js";
import { openCapstone } from "../common/capstone.js";
import { type DecodedInstruction, type Effects, UNKNOWN_EFFECTS } from "../common/instruction.js";
import { describe } from "./effects.js";
import { MODE } from "./registers.js";
import { INSTRUCTION_BYTES, placesOf } from "./relative.js";

const CS_ARCH_ARM64 = 1;
const CS_MODE_LITTLE_ENDIAN = 0;

export async function loadDecoder(): Promise<Decoder> {
  const disassemble = await openCapstone(CS_ARCH_ARM64, CS_MODE_LITTLE_ENDIAN);
  const described = new Map<string, Effects>();
  const effectsOf = (text: string): Effects =>
    remembered(described, text, () => {
      const [mnemonic = "", operands = ""] = text.split("\t");
      return describe(mnemonic, splitOperands(operands));
    });

  function decode(bytes: Uint8Array, start: number): DecodedInstruction[] {
    const count = Math.floor(bytes.length / INSTRUCTION_BYTES);
    const allEffects: Effects[] = [];
    while (allEffects.length < count) {
      const rest = bytes.subarray(INSTRUCTION_BYTES * allEffects.length);
      // Targets are read from the bytes, so Capstone needs no address.
      for (const { text } of disassemble(rest, 0)) allEffects.push(effectsOf(text));
      if (allEffects.length < count) allEffects.push(UNKNOWN_EFFECTS);
    }
    return allEffects.map((effects, index) => {
      const offset = INSTRUCTION_BYTES * index;
      const places = placesOf(bytes, offset, start);
      return { address: start + offset, size: INSTRUCTION_BYTES, mode: MODE, effects, ...places };
    });
  }
  return { decode };
}
