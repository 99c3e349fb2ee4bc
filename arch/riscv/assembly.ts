// Reads RISC-V assembly text: what each instruction does, and how it uses the symbols that it names.
import { parseInteger, splitOperands } from "../../src/support/operands.js";
import {
  type AssemblyLanguage,
  type Mention,
  plainSyntax,
  symbolTokens,
  type TextInstruction,
} from "../common/assembly.js";
import type { Registers } from "../common/instruction.js";
import type { Statement } from "../common/statement.js";
import { abiFor } from "./abi.js";
import { effectsOf, type Operation } from "./effects.js";
import { FA0, FA1, floatRegister, GENERAL_NAMES, MODE, RA, VECTOR_LEVEL, ZERO } from "./registers.js";
import { seamsFor } from "./seams.js";
import { variantOfText } from "./variant.js";

const BRANCH = /^b(eq|ne|[lg][te])[uz]?$/;
const DIRECT_JUMP = /^(call|tail|j|jal)$/;
const RETURN = /^[ms]?ret$/;
const LOAD = /^f?l[bhwd]u?(sp)?$/;
const LOAD_ADDRESS = /^l[lg]?a$/;
const STORE = /^f?s[bhwd](sp)?$/;
const ON_DOUBLES = /^f[ls]d|\.d\b/;
const COMPRESSED_PREFIX = /^c\./;
/** What may stand before a symbol, as in `%hi(f)`. */
const OPERATOR = /%(\w+)\($/;

/** The code that we add must keep its size, as it does in an object. */
const FRAME = {
  before: [".option push", ".option norelax", ".option norvc"],
  opening: [],
  closing: [".option pop"],
};

export const assembly: AssemblyLanguage = {
  otherNames: ["rv32", "rv64"],
  evidence: {
    sure: /^\s*(\.option\s+(no)?(pic|rvc|relax)|\.attribute\s|(addi|mv|li|[sl][dw])\s+(sp|ra|[ast]\d),)/m,
  },
  comments: ["#"],
  wordSize: 4,
  open(statements, name) {
    const variant = variantOfText(statements, name);
    return {
      abi: abiFor(variant),
      seams: seamsFor(variant),
      syntax: { ...plainSyntax(MODE, instruction), frameFor: () => FRAME },
    };
  },
};

function instruction({ name, operands }: Statement): TextInstruction {
  const mnemonic = name.replace(COMPRESSED_PREFIX, "");
  const effects = effectsOf(operationOf(mnemonic, splitOperands(operands)));
  const tokens = symbolTokens(operands);
  const last = tokens.at(-1);
  if (DIRECT_JUMP.test(mnemonic) || BRANCH.test(mnemonic)) {
    // A call of millicode has no flow that we know.
    const kind = effects.flow === "next" ? "other" : "branch";
    return { effects, mentions: last ? [{ ...last, kind }] : [] };
  }

  const mentions = tokens.flatMap((token): Mention | [] => {
    const operator = OPERATOR.exec(operands.slice(0, token.start))?.[1];
    if (operator === "got_pcrel_hi") return { ...token, modifier: "GOT", kind: "address" };
    if (operator) return { ...token, kind: yieldsAddress(mnemonic, operator) ? "address" : "other" };
    return LOAD_ADDRESS.test(mnemonic) && token === last ? { ...token, kind: "address" } : [];
  });
  return { effects, mentions };
}

/** In a load or a store, %lo reaches the data and does not yield its address. */
function yieldsAddress(mnemonic: string, operator: string): boolean {
  return operator === "hi" || operator === "pcrel_hi" || (operator === "lo" && mnemonic.startsWith("add"));
}

function operationOf(mnemonic: string, operands: string[]): Operation {
  const [first, second, third] = operands.map(generalNumberIn);
  // A call that names only its target links to ra.
  const link = operands.length > 1 ? first : RA;
  if (RETURN.test(mnemonic)) return { kind: "jump", base: RA };
  if (mnemonic === "tail" || mnemonic === "j") return { kind: "jump" };
  if (mnemonic === "call" || mnemonic === "jal") return { kind: "jump", to: link };
  if (mnemonic === "jr") return { kind: "jump", base: first };
  if (mnemonic === "jalr") return { kind: "jump", to: link, base: second ?? first };
  if (BRANCH.test(mnemonic))
    return { kind: "branch", base: first, other: operands.length > 2 ? second : ZERO };
  if (mnemonic === "nop") return { kind: "add" };
  if (mnemonic === "mv") return { kind: "add", to: first, base: second, immediate: 0 };

  const [firstFloat = 0, ...otherFloats] = operands.map(floatsIn);
  const level = vectorLevelOf(mnemonic);
  if (STORE.test(mnemonic))
    return { kind: "store", base: second, other: first, floats: { reads: firstFloat, writes: 0, level } };

  const floats = { reads: otherFloats.reduce((all, one) => all | one, 0), writes: firstFloat, level };
  const registers = { to: first, base: second, other: third, floats };
  if (LOAD.test(mnemonic)) return { kind: "load", ...registers };
  const immediate = /^addi?$/.test(mnemonic) ? parseInteger(operands[2] ?? "") : undefined;
  return { kind: immediate === undefined ? "compute" : "add", ...registers, immediate };
}

/** The register that an operand is, or that it has as its base, as in `8(sp)`. */
function generalNumberIn(operand: string): number | undefined {
  const word = /(\w+)\)?$/.exec(operand)?.[1] ?? "";
  if (/^x\d\d?$/.test(word)) return Number(word.slice(1));
  const number = GENERAL_NAMES.indexOf(word === "fp" ? "s0" : word);
  return number < 0 ? undefined : number;
}

function floatsIn(operand: string): Registers {
  if (operand === "fa0" || operand === "f10") return floatRegister(FA0);
  if (operand === "fa1" || operand === "f11") return floatRegister(FA1);
  return 0;
}

function vectorLevelOf(mnemonic: string): number {
  if (!mnemonic.startsWith("f") || mnemonic.startsWith("fence")) return 0;
  return ON_DOUBLES.test(mnemonic) ? VECTOR_LEVEL.double : VECTOR_LEVEL.single;
}
