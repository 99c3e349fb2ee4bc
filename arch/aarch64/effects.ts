// What an instruction does, from its text. Decoded objects and assembly files both come through here.
import { type Effects, NO_EFFECTS, type Registers, type Role } from "../instruction.js";
import { parseInteger } from "../operands.js";
import { FRAME_REGISTERS, generalRegister, VECTOR_LEVEL, vectorRegister } from "./abi.js";

const REGISTER = /(?<![\w.$:])(?:([xwvqdshbzp])(\d\d?)|w?sp|lr|fp)(?![\w$])/gi;
const CONDITIONAL_JUMP = /^(b\.?(eq|ne|[cv][sc]|hs|lo|mi|pl|hi|ls|[gl][et])|[ct]bn?z)$/;
const READS_ONLY = /^(st(?!l?x[rp])|f?c?cmp|c?cmn|tst|prf|msr|[di]c$|ptest)/;
/** These change a part of their destination, or add to it. */
const ALSO_READS =
  /^(movk|bf|ins|f?ml[as]|[su]ml[as]l|bsl|bi[tf]$|cas|s[lr]i$|[su]r?sra|tbx|[su]adalp|[su]dot)/;
/** `bti c`, and the signing of the return address, which is a landing pad too. */
const LANDING_HINTS = [25, 27, 34, 36, 38];

export const isRegisterName = (word: string): boolean =>
  word.replace(REGISTER, "").replace(/\..*|^[xw]zr$/i, "") === "";

export function describe(mnemonic: string, operands: string[]): Effects {
  const text = operands.join(",");
  const effects: Effects = {
    ...NO_EFFECTS,
    reads: registersIn(text),
    dereferences: registersIn(operands.find((operand) => operand.startsWith("[")) ?? ""),
    vectorLevel: vectorLevelOf(text),
    stackGrowth: stackGrowth(mnemonic, operands),
  };
  if (/^(bl|blr|blra[ab]z?)$/.test(mnemonic)) return branch(effects, "call", operands, mnemonic === "bl");
  if (/^(b|br|bra[ab]z?)$/.test(mnemonic)) return branch(effects, "jump", operands, mnemonic === "b");
  if (CONDITIONAL_JUMP.test(mnemonic))
    return { ...branch(effects, "jump", operands, true), conditional: true };
  if (/^e?ret(a[ab])?$/.test(mnemonic)) return { ...effects, flow: "return" };

  if (!READS_ONLY.test(mnemonic)) {
    const written = /^(ldn?p|lda?xp|ld(add|clr|eor|set|[su]m)|swp)/.test(mnemonic) ? 2 : 1;
    effects.writes = registersIn(operands.slice(0, written).join(","));
    const setsLane = /\]$/.test(operands[0] ?? "");
    if (!ALSO_READS.test(mnemonic) && !setsLane)
      effects.reads = registersIn(operands.slice(written).join(","));
  }
  const writesBack = /\]!|\],/.test(text) && operands.some((operand) => operand.startsWith("["));
  if (writesBack) effects.writes |= effects.dereferences & ~FRAME_REGISTERS;
  effects.role = roleOf(mnemonic, operands, effects);
  return effects;
}

/** A direct branch ends in its target, whose name may be that of a register. */
function branch(effects: Effects, flow: Effects["flow"], operands: string[], isDirect: boolean): Effects {
  return {
    ...effects,
    flow,
    vectorLevel: 0,
    reads: isDirect ? registersIn(operands.slice(0, -1).join(",")) : effects.reads,
  };
}

function registersIn(text: string): Registers {
  let registers = 0;
  for (const [, letter, number] of text.matchAll(REGISTER)) {
    if (!letter) registers |= FRAME_REGISTERS;
    else if (/[xw]/i.test(letter)) registers |= generalRegister(Number(number));
    else if (!/p/i.test(letter)) registers |= vectorRegister(Number(number));
  }
  // A list may be written as a range, as in {v0.4s - v3.4s}.
  const [, first, last] = /v(\d+)\.\w+\s*-\s*v(\d+)/i.exec(text) ?? [];
  for (let number = Number(first); number < Number(last); number++) registers |= vectorRegister(number);
  return registers;
}

function vectorLevelOf(text: string): number {
  const letters = [...text.matchAll(REGISTER)].map((match) => match[1] ?? "").join("");
  if (/[zp]/i.test(letters)) return VECTOR_LEVEL.sve;
  return /[vqdshb]/i.test(letters) ? VECTOR_LEVEL.neon : 0;
}

function stackGrowth(mnemonic: string, operands: string[]): number {
  const amount = (text = ""): number | undefined => parseInteger(text.replace("#", ""));
  const [first, second, third, shift] = operands;
  if (first === "sp" && second === "sp" && /^(sub|add)$/.test(mnemonic)) {
    const bytes = (amount(third) ?? Infinity) * (shift?.includes("12") ? 4096 : 1);
    if (mnemonic === "sub") return bytes;
    return bytes === Infinity ? 0 : -bytes;
  }
  if (first === "sp" && /^(addvl|sub|and)$/.test(mnemonic)) return Infinity;
  const [, before, after] = /\[sp,\s*([^\]]+)\]!$|\[sp\],(.+)$/.exec(operands.join(",")) ?? [];
  return 0 - (amount(before ?? after) ?? 0);
}

function roleOf(
  mnemonic: string,
  [first = "", second]: string[],
  { dereferences, reads }: Effects,
): Role | undefined {
  if (mnemonic === "nop") return "padding";
  const hint = mnemonic === "hint" ? parseInteger(first.replace("#", "")) : undefined;
  if (/^(bti|paci[ab]sp)$/.test(mnemonic) || LANDING_HINTS.includes(hint ?? 0)) return "landing-pad";
  if (/^(adcs?|sbcs?|extr)$/.test(mnemonic)) return "upper-half";
  if (first === "x29" && second === "sp") return "frame-setup";
  if (/^f?mov$/.test(mnemonic) && reads !== 0) return "copy";
  return mnemonic.startsWith("st") && dereferences === FRAME_REGISTERS ? "spill" : undefined;
}
