import { remembered } from "../../src/collections.js";
import type { Decoder } from "../architecture.js";
import { type Disassembled, openCapstone } from "../capstone.js";
import type { DecodedInstruction, Effects } from "../instruction.js";
import { parseInteger, splitOperands } from "../operands.js";
import { describe, intelOperand } from "./effects.js";
import { MODE } from "./registers.js";

const CS_ARCH_X86 = 3;

/** Capstone's numbers for the 32-bit and 64-bit modes are their word sizes. */
export async function loadDecoder(wordSize: 4 | 8): Promise<Decoder> {
  const disassemble = await openCapstone(CS_ARCH_X86, wordSize);
  return {
    decode: (bytes, address) => disassemble(bytes, address).map((found) => interpret(found, wordSize)),
  };
}

/** Code repeats itself, so most instructions have been described before. */
const described = { 4: new Map<string, Effects>(), 8: new Map<string, Effects>() };

function interpret({ address, size, text }: Disassembled, wordSize: 4 | 8): DecodedInstruction {
  const branch = /^((?:\w+ )*(?:j|call|loop)\w*\t)(0x[0-9a-f]+|\d+)$/.exec(text);
  const relative = text.includes("rip") ? /\[rip(?: ([-+] \w+))?\]/.exec(text) : null;
  const mentions = relative && {
    address: address + size + (parseInteger(relative[1] ?? "0") ?? 0),
    loads: !text.startsWith("lea"),
  };
  const key = branch ? branch[1]! : text;
  return {
    address,
    size,
    mode: MODE,
    effects: remembered(described[wordSize], key, () => describeText(key, wordSize)),
    branchesTo: branch ? Number(branch[2]) : undefined,
    mentions: mentions ?? undefined,
  };
}

function describeText(text: string, wordSize: number): Effects {
  const [prefixed = "", operands = ""] = text.split("\t");
  return describe(prefixed.split(" ").at(-1)!, splitOperands(operands).map(intelOperand), wordSize);
}
