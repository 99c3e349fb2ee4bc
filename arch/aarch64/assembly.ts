// Reads AArch64 assembly text: what each instruction does, and how it uses the symbols that it names.
import { splitOperands } from "../../src/support/operands.js";
import {
  type AssemblyLanguage,
  type Mention,
  plainSyntax,
  type SymbolToken,
  symbolTokens,
  type TextInstruction,
} from "../common/assembly.js";
import type { Statement } from "../common/statement.js";
import { abi } from "./abi.js";
import { describe, isRegisterName } from "./effects.js";
import { MODE } from "./registers.js";
import { seams } from "./seams.js";

const OWN_MNEMONIC = /^\s*(stp|ldp|adrp)\s/;
const OWN_REGISTERS = /^\s*\w+\s+[xw]\d+,\s*([xw]\d|#|\[)/;
/** 32-bit Arm files may name these versions too, but then they have EABI attributes. */
const OWN_VERSION = /\.arch\s+armv[89](\.\d)?-a(?![^]*\.eabi_attribute)/;

const BRANCH_TO_REGISTER = /^bl?r/;
/** What may stand before a symbol: an operator such as `:lo12:`, or the `=` of `ldr x0, =f`. */
const PREFIX = /(?::(?<operator>\w+):|(?<pooled>=))\s*\(?$/;
const ADDRESS_OPERATOR = /^(GOT(_LO12|PAGE_LO15)?|ABS_G.*)$/;

export const assembly: AssemblyLanguage = {
  otherNames: ["arm64"],
  evidence: {
    sure: new RegExp([OWN_MNEMONIC, OWN_REGISTERS, OWN_VERSION].map(({ source }) => source).join("|"), "m"),
  },
  comments: ["//"],
  wordSize: 4,
  open: () => ({ abi, seams, syntax: plainSyntax(MODE, instruction) }),
};

function instruction({ name: mnemonic, operands }: Statement): TextInstruction {
  const effects = describe(mnemonic, splitOperands(operands));
  const tokens = symbolTokens(operands);
  const branches = effects.flow === "call" || effects.flow === "jump";
  if (branches && !BRANCH_TO_REGISTER.test(mnemonic)) {
    const target = tokens.at(-1);
    return { effects, mentions: target ? [{ ...target, kind: "branch" }] : [] };
  }

  const mentions = tokens.flatMap((token, index): Mention | [] => {
    const { operator, pooled } = PREFIX.exec(operands.slice(0, token.start))?.groups ?? {};
    if (pooled) return { ...token, kind: "address" };
    if (operator) {
      const mention = mentionWithOperator(mnemonic, operator.toUpperCase(), token);
      return { ...mention, withLocal: withoutGot(mnemonic, operator.toUpperCase(), splitOperands(operands)) };
    }
    // A bare symbol can only follow the destination register.
    return index === 1 ? bareMention(mnemonic, token) : [];
  });
  return { effects, mentions };
}

function mentionWithOperator(mnemonic: string, operator: string, token: SymbolToken): Mention {
  // In a load or a store, :lo12: reaches the data and does not yield its address.
  const isAddress = ADDRESS_OPERATOR.test(operator) || (operator === "LO12" && mnemonic === "add");
  return { ...token, modifier: mnemonic === "adrp" ? operator : "", kind: isAddress ? "address" : "other" };
}

/**
 * gas turns the GOT slot of a local label into that of its section plus an offset, and the linker drops
 * the offset. So the address of a local label is computed, and not loaded.
 */
function withoutGot(
  mnemonic: string,
  operator: string,
  [register, address = ""]: string[],
): Mention["withLocal"] {
  if (!operator.startsWith("GOT")) return undefined;
  const page = (label: string): string => `adrp\t${register}, ${label}`;
  const offsetFrom = (base: string | undefined, label: string): string =>
    `add\t${register}, ${base}, :lo12:${label}`;
  if (mnemonic === "adrp") return page;
  if (operator === "GOT_LO12") return (label) => offsetFrom(/\w+/.exec(address)?.[0], label);
  return (label) => `${page(label)}; ${offsetFrom(register, label)}`;
}

function bareMention(mnemonic: string, token: SymbolToken): Mention | [] {
  if (mnemonic === "adr" || mnemonic === "adrp") return { ...token, kind: "address" };
  const loadsLiteral = mnemonic.startsWith("ldr") && !isRegisterName(token.name);
  return loadsLiteral ? { ...token, kind: "literal" } : [];
}
