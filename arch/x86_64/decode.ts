import { remembered } from "../../src/collections.js";
import type { Decoder } from "../architecture.js";
import { type Disassembled, openCapstone } from "../capstone.js";
import type { DecodedInstruction, Effects } from "../instruction.js";
import { parseInteger, splitOperands } from "../operands.js";
import { describe, intelOperand } from "./effects.js";
import { MODE } from "./registers.js";

const CS_ARCH_X86 = 3;
const CS_MODE_64 = 8;

export async function loadDecoder(): Promise<Decoder> {
  const disassemble = await openCapstone(CS_ARCH_X86, CS_MODE_64);
  return { decode: (bytes, address) => disassemble(bytes, address).map(interpret) };
}

/** Code repeats itself, so most instructions have been described before. */
const described = new Map<string, Effects>();

function interpret({ address, size, text }: Disassembled): DecodedInstruction {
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
    effects: remembered(described, key, () => describeText(key)),
    branchesTo: branch ? Number(branch[2]) : undefined,
    mentions: mentions ?? undefined,
  };
}

function describeText(text: string): Effects {
  const [prefixed = "", operands = ""] = text.split("\t");
  return describe(prefixed.split(" ").at(-1)!, splitOperands(operands).map(intelOperand));
}
