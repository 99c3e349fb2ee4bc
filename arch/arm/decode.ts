import { ByteReader } from "../../src/support/bytes.js";
import { remembered } from "../../src/support/collections.js";
import { parseInteger } from "../../src/support/operands.js";
import type { Decoder } from "../common/architecture.js";
import { type Disassemble, type Disassembled, openCapstone } from "../common/capstone.js";
import { type DecodedInstruction, type Effects, type Mode, UNKNOWN_EFFECTS } from "../common/instruction.js";
import { describe, inSequence, itBlockLength } from "./effects.js";
import { Units } from "./encoding.js";
import { correctForMve } from "./mve.js";
import { THUMB, type Variant } from "./variant.js";

const CS_ARCH_ARM = 0;
const CS_MODE = { thumb: 1 << 4, mClass: 1 << 5, v8: 1 << 6, bigEndian: 1 << 31 };

export async function loadDecoder({ littleEndian, isMicrocontroller, hasMve }: Variant): Promise<Decoder> {
  const common = CS_MODE.v8 | (littleEndian ? 0 : CS_MODE.bigEndian);
  const a32 = await openCapstone(CS_ARCH_ARM, common);
  const thumb = await openCapstone(
    CS_ARCH_ARM,
    common | CS_MODE.thumb | (isMicrocontroller ? CS_MODE.mClass : 0),
  );
  const units = new Units(littleEndian);
  return {
    decode(bytes, address, mode) {
      const found = disassembleAll(mode === THUMB ? thumb : a32, bytes, address, mode, littleEndian);
      const instructions = found.map((item) => interpret(item, mode));
      if (hasMve)
        for (const one of instructions) correctForMve(one, units, bytes.subarray(one.address - address));
      found.forEach(({ text }, index) => {
        instructions[index]!.effects = inSequence(
          instructions[index - 1]?.effects,
          instructions[index]!.effects,
        );
        const length = text.startsWith("it") ? itBlockLength(text.split("\t")[0]!) : 0;
        for (const member of instructions.slice(index + 1, index + 1 + length)) {
          member.effects = { ...member.effects, conditional: true, pinned: true };
        }
      });
      return instructions;
    },
  };
}

/**
 * Capstone stops at instructions newer than itself. Their length is still certain, and it knows
 * every form of call, so they are stepped over with an empty text.
 */
function disassembleAll(
  disassemble: Disassemble,
  bytes: Uint8Array,
  address: number,
  mode: Mode,
  littleEndian: boolean,
): Disassembled[] {
  const found: Disassembled[] = [];
  let offset = 0;
  for (;;) {
    for (const item of disassemble(bytes.subarray(offset), address + offset)) {
      found.push(item);
      offset += item.size;
    }
    if (offset + 2 > bytes.length) return found;
    const isNarrow = mode === THUMB && new ByteReader(bytes, littleEndian, offset).unsigned(2) < 0xe800;
    const size = isNarrow ? 2 : 4;
    if (offset + size > bytes.length) return found;
    found.push({ address: address + offset, size, text: "" });
    offset += size;
  }
}

/** Code repeats itself, so most instructions have been described before. */
const described = new Map<string, Effects>([["", UNKNOWN_EFFECTS]]);

function interpret({ address, size, text }: Disassembled, mode: Mode): DecodedInstruction {
  const branch = /^(b(?:l|lx)?(?:\w\w)?(?:\.w)?\t|cbn?z\t\w+, )#(\w+)$/.exec(text);
  const isBranch = branch !== null && !text.startsWith("bkpt");
  const key = isBranch ? `${branch[1]}#0` : text;
  const effects = remembered(described, key, () => describe(...(key.split("\t") as [string, string])));
  return {
    address,
    size,
    mode,
    effects,
    branchesTo: isBranch ? Number(branch[2]) : undefined,
    mentions: effects.pinned ? mentionedAddress(text, address, mode) : undefined,
  };
}

function mentionedAddress(text: string, address: number, mode: Mode): DecodedInstruction["mentions"] {
  const base = programCounter(address, mode) & ~3;
  const load = /\[pc(?:, #(-?\w+))?\]/.exec(text);
  if (load) return { address: base + (parseInteger(load[1] ?? "0") ?? 0), loads: true };
  const sum = /^(?:adr\S*\t\w+|(add|sub)\S*\t\w+, pc), #(-?\w+)$/.exec(text);
  if (sum)
    return { address: base + (sum[1] === "sub" ? -1 : 1) * (parseInteger(sum[2]!) ?? 0), loads: false };
  return undefined;
}

/** What an instruction reads when it reads pc. */
export function programCounter(address: number, mode: Mode): number {
  return address + (mode === THUMB ? 4 : 8);
}
