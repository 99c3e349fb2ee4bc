// AT&T and Intel syntax, as gas and clang read them.
import { parseInteger, splitOperands } from "../../src/support/operands.js";
import {
  type AssemblyLanguage,
  type Mention,
  type SymbolToken,
  symbolTokens,
  type Syntax,
  type TextInstruction,
} from "../common/assembly.js";
import { NO_EFFECTS } from "../common/instruction.js";
import type { Statement } from "../common/statement.js";
import { abi } from "./abi.js";
import { describe, intelOperand, type Operand, operandFrom, stackOffset } from "./effects.js";
import { MODE, REGISTERS } from "./registers.js";
import { seams } from "./seams.js";

/** Any prefixes, then the mnemonic. */
const MNEMONIC =
  /^(?:(?:rep\w*|lock|notrack|bnd|data16|addr32|rex\S*|[c-gs]s|xacquire|xrelease|\{\w+\})\s+)*(\S*)\s*/i;
const SIZED =
  /^(add|adc|sub|sbb|and|x?or|cmp|test|bt|i?mul|i?div|push|pop|lea|call|jmp|ret|nop|xchg|xadd|cmpxchg|mulx|andn|sh[lr]d|enter|in|out)[bwlq]$/;
const INTEL_WORDS =
  /^(byte|[dqtfo]?word|[xyz]mmword|tbyte|ptr|offset|flat|short|near|rip|[c-gs]s|st|mm\d|[cd]r\d+)$/i;
const ADDRESS_MODIFIERS = ["", "PLT", "GOTPCREL", "GOTOFF", "PLTOFF", "GOT", "GOTPLT"];

export const assembly: AssemblyLanguage = {
  otherNames: ["x86-64", "amd64"],
  evidence: {
    sure: /%r([abcd]x|[sd]i|[sbi]p)\b|\b(retq|callq|endbr64|\.code64)\b|[\s,[]r([abcd]x|[sd]i|[sbi]p)\b/i,
    likely: /%(e[a-ds][xi]|xmm\d)|\.intel_syntax|^\s*(call|jmp|ret)\b/im,
  },
  comments: ["#"],
  wordSize: 2,
  open: () => ({ abi, seams, syntax: new X86Syntax(8) }),
};

export class X86Syntax implements Syntax {
  readonly mode = MODE;
  readonly littleEndian = true;
  private isIntel = false;

  constructor(private readonly wordSize: 4 | 8) {}

  directive({ name }: Statement): void {
    if (name === ".intel_syntax" || name === ".att_syntax") this.isIntel = name === ".intel_syntax";
  }

  instruction({ name, operands }: Statement): TextInstruction {
    const [start = "", written = ""] = MNEMONIC.exec(`${name} ${operands}`)!;
    if (written === "") return { effects: NO_EFFECTS, mentions: [] };
    const skipped = Math.max(0, start.length - name.length - 1);
    const text = operands.slice(skipped);

    const mnemonic = written
      .toLowerCase()
      .replace(/,p[tn]$/, "")
      .replace(SIZED, "$1");
    const list = splitOperands(text);
    const effects = describe(
      mnemonic,
      this.isIntel
        ? list.map(intelOperand)
        : list.map((item) => attOperand(item, /(div|mul)b$/i.test(written))).reverse(),
      this.wordSize,
    );
    const isBranch = effects.flow === "call" || effects.flow === "jump";
    const mentions = symbolTokens(text)
      .filter(
        (token) =>
          !this.isIntel || !(REGISTERS.has(token.name.toLowerCase()) || INTEL_WORDS.test(token.name)),
      )
      // On i386 an operand with @GOT is the slot itself, as with @GOTPCREL on x86_64.
      .map((token) =>
        this.wordSize === 4 && token.modifier === "GOT" ? { ...token, modifier: "GOTPCREL" } : token,
      )
      .map((token) => ({
        ...token,
        start: token.start + skipped,
        end: token.end + skipped,
        kind: kindOf(token, text, mnemonic, isBranch),
        withLocal: mnemonic.startsWith("movabs") ? withOwnRelocation(token, written, text) : undefined,
      }));
    return { effects, mentions, reach: /^(j[er]?cxz|loop)/.test(mnemonic) ? 0 : undefined };
  }

  frameFor(): ReturnType<Syntax["frameFor"]> {
    const before = this.isIntel ? [".att_syntax"] : [];
    this.isIntel = false;
    return { before, opening: [], closing: [] };
  }

  functionMarker(): undefined {
    return undefined;
  }
}

/**
 * In the large code model, gas turns the GOT slot of a local label into that of its section plus an
 * offset, which is another slot. It leaves a `.reloc` as it is. clang does the opposite, so the text
 * asks which one is reading it. The immediate of `movabs` starts at its third byte.
 */
function withOwnRelocation(
  { modifier, start, end }: SymbolToken,
  mnemonic: string,
  text: string,
): Mention["withLocal"] {
  if (modifier !== "GOT" && modifier !== "GOTPLT") return undefined;
  const withZero = splitOperands(text).map((operand) => {
    if (!operand.includes("@")) return operand;
    return operand.startsWith("$") ? "$0" : "0";
  });
  return (label) => {
    const forGas = `.reloc .+2, R_X86_64_GOT64, ${label}; ${mnemonic}\t${withZero.join(", ")}`;
    const forClang = `${mnemonic}\t${text.slice(0, start)}${label}${text.slice(end)}`;
    return `.ifdef .gasversion.; ${forGas}; .else; ${forClang}; .endif`;
  };
}

function attOperand(text: string, isByte: boolean): Operand {
  const operand = text.replace(/^\*/, "");
  const names = operand.match(/(?<=%)\w+/g) ?? [];
  const isImmediate = operand.startsWith("$");
  const isMemory = !isImmediate && !/^%\w+(\{.*)?$/.test(operand);
  return operandFrom(
    isByte ? [...names, "byte"] : names,
    isMemory,
    isImmediate ? parseInteger(operand.slice(1)) : stackOffset(operand),
  );
}

function kindOf(
  { modifier, start }: SymbolToken,
  text: string,
  mnemonic: string,
  isBranch: boolean,
): Mention["kind"] {
  if (!ADDRESS_MODIFIERS.includes(modifier)) return "other";
  if (isBranch) return modifier === "GOTPCREL" || !/^\*|\[|\bptr\b/i.test(text) ? "branch" : "access";
  const isImmediate = /(\$\(?|\boffset\s+(flat:)?)\s*$/i.test(text.slice(0, start));
  return isImmediate || mnemonic === "lea" || modifier === "GOTPCREL" ? "address" : "access";
}
