import { remembered } from "../../src/support/collections.js";
import { parseInteger, splitOperands } from "../../src/support/operands.js";
import type { Decoder } from "../common/architecture.js";
import { type Disassembled, openCapstone } from "../common/capstone.js";
import type { DecodedInstruction, Effects } from "../common/instruction.js";
import { describe, intelOperand, type Operand } from "./effects.js";
import { MODE } from "./registers.js";

const CS_ARCH_X86 = 3;

/** Capstone's numbers for the 32-bit and 64-bit modes are their word sizes. */
export async function loadDecoder(wordSize: 4 | 8): Promise<Decoder> {
  const disassemble = await openCapstone(CS_ARCH_X86, wordSize);
  return {
    decode: (bytes, address) => disassemble(bytes, address).map((found) => interpret(found, wordSize)),
  };
}

/** Code repeats itself, so most instructions and nearly all operands have been described before. */
const described = { 4: new Map<string, Effects>(), 8: new Map<string, Effects>() };
const parsedOperands = new Map<string, Operand>();

const DIRECT_BRANCH = /^((?:\w+ )*(?:j|call|loop)\w*\t)(0x[0-9a-f]+|\d+)$/;
const RELATIVE_OPERAND = /\[rip(?: ([-+] \w+))?\]/;

function interpret({ address, size, text }: Disassembled, wordSize: 4 | 8): DecodedInstruction {
  let effects = described[wordSize].get(text);
  let branchesTo: number | undefined;
  let mentions: DecodedInstruction["mentions"];
  // Branches and rip-relative instructions are never stored under their whole text.
  if (!effects) {
    const branch = DIRECT_BRANCH.exec(text);
    const relative = branch ? null : RELATIVE_OPERAND.exec(text);
    let key = text;
    if (branch) {
      branchesTo = Number(branch[2]);
      key = branch[1]!;
    } else if (relative) {
      const distance = parseInteger(relative[1] ?? "0") ?? 0;
      mentions = { address: address + size + distance, loads: !text.startsWith("lea") };
      key = text.replace(RELATIVE_OPERAND, "[rip + distance]");
    }
    effects = remembered(described[wordSize], key, () => describeText(key, wordSize));
  }
  return { address, size, mode: MODE, effects, branchesTo, mentions };
}

function describeText(text: string, wordSize: number): Effects {
  const tab = text.indexOf("\t");
  const mnemonic = text.slice(text.lastIndexOf(" ", tab) + 1, tab);
  const operands = splitOperands(text.slice(tab + 1)).map((operand) =>
    remembered(parsedOperands, operand, () => intelOperand(operand)),
  );
  return describe(mnemonic, operands, wordSize);
}
