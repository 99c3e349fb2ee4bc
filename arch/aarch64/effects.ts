// What an instruction does, from its text. Decoded objects and assembly files both come through here.
import { parseInteger } from "../../src/support/operands.js";
import { type Effects, NO_EFFECTS, type Registers, type Role } from "../common/instruction.js";
import { FRAME_REGISTERS, generalRegister, VECTOR_LEVEL, vectorRegister } from "./registers.js";

/** It captures the letter and the number, except in `sp`, `lr` and `fp`. */
const REGISTER = /(?<![\w.$:])(?:([xwvqdshbzp])(\d\d?)|w?sp|lr|fp)(?![\w$])/gi;
/** As in `{v0.4s - v3.4s}`. */
const VECTOR_RANGE = /v(\d+)\.\w+\s*-\s*v(\d+)/i;
/** `[x0, #8]!` and `[x0], #8` both change x0. */
const WRITE_BACK = /\]!|\],/;
const STACK_WRITE_BACK = /\[sp,\s*(?<before>[^\]]+)\]!$|\[sp\],(?<after>.+)$/;

const CALL = /^(bl|blr|blra[ab]z?)$/;
const JUMP = /^(b|br|bra[ab]z?)$/;
const CONDITIONAL_JUMP = /^(b\.?(eq|ne|[cv][sc]|hs|lo|mi|pl|hi|ls|[gl][et])|[ct]bn?z)$/;
const RETURN = /^e?ret(a[ab])?$/;
const READS_ONLY = /^(st(?!l?x[rp])|f?c?cmp|c?cmn|tst|prf|msr|[di]c$|ptest)/;
const WRITES_TWO = /^(ldn?p|lda?xp)/;
/** Atomic operations read their first operand, and leave the old value in their second. */
const ATOMIC = /^(ld(add|clr|eor|set|[su]m)|swp)/;
/** These change a part of their destination, or add to it. */
const ALSO_READS =
  /^(movk|bf|ins|f?ml[as]|[su]ml[as]l|bsl|bi[tf]$|cas|s[lr]i$|[su]r?sra|tbx|[su]adalp|[su]dot)/;
const UPPER_HALF = /^(adcs?|sbcs?|extr)$/;

/** The signing of the return address is a landing pad too. Older assemblers know all these only as `hint`. */
const LANDING_PAD = /^(bti|paci[ab]sp)$/;
const LANDING_HINTS = Object.values({ paciasp: 25, pacibsp: 27, btiC: 34, btiJ: 36, btiJc: 38 });

export function describe(mnemonic: string, operands: string[]): Effects {
  const text = operands.join(",");
  const address = operands.find((operand) => operand.startsWith("["));
  const effects: Effects = {
    ...NO_EFFECTS,
    reads: registersIn(text),
    dereferences: registersIn(address ?? ""),
    vectorLevel: vectorLevelOf(text),
    stackGrowth: stackGrowth(mnemonic, operands),
  };
  if (CALL.test(mnemonic)) return branch(effects, "call", operands, mnemonic === "bl");
  if (JUMP.test(mnemonic)) return branch(effects, "jump", operands, mnemonic === "b");
  if (CONDITIONAL_JUMP.test(mnemonic))
    return { ...branch(effects, "jump", operands, true), conditional: true };
  if (RETURN.test(mnemonic)) return { ...effects, flow: "return" };

  if (ATOMIC.test(mnemonic)) {
    effects.reads = registersIn(operands[0] ?? "") | effects.dereferences;
    effects.writes = registersIn(operands[1] ?? "");
  } else if (!READS_ONLY.test(mnemonic)) {
    const destinations = WRITES_TWO.test(mnemonic) ? 2 : 1;
    const setsOneLane = operands[0]?.endsWith("]");
    effects.writes = registersIn(operands.slice(0, destinations).join(","));
    if (!ALSO_READS.test(mnemonic) && !setsOneLane)
      effects.reads = registersIn(operands.slice(destinations).join(","));
  }
  if (WRITE_BACK.test(text)) effects.writes |= effects.dereferences & ~FRAME_REGISTERS;
  effects.role = roleOf(mnemonic, operands, effects);
  return effects;
}

/** It may have an arrangement, as `v0.4s` has. */
export function isRegisterName(word: string): boolean {
  return word.replace(REGISTER, "").replace(/\..*|^[xw]zr$/i, "") === "";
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
    // SVE's predicates have no place in a register set.
    else if (!/p/i.test(letter)) registers |= vectorRegister(Number(number));
  }
  const range = VECTOR_RANGE.exec(text);
  if (range) {
    const [first, last] = [Number(range[1]), Number(range[2])];
    for (let number = first; number < last; number++) registers |= vectorRegister(number);
  }
  return registers;
}

function vectorLevelOf(text: string): number {
  const letters = [...text.matchAll(REGISTER)].map(([, letter = ""]) => letter).join("");
  if (/[zp]/i.test(letters)) return VECTOR_LEVEL.sve;
  return /[vqdshb]/i.test(letters) ? VECTOR_LEVEL.neon : 0;
}

function stackGrowth(mnemonic: string, operands: string[]): number {
  const [destination, source, amount, shift] = operands;
  if (destination === "sp" && source === "sp" && /^(sub|add)$/.test(mnemonic)) {
    const constant = immediateOf(amount);
    if (constant === undefined) return mnemonic === "sub" ? Infinity : 0;
    const bytes = shift?.includes("12") ? constant * 2 ** 12 : constant;
    return mnemonic === "sub" ? bytes : -bytes;
  }
  if (destination === "sp" && /^(addvl|sub|and)$/.test(mnemonic)) return Infinity;
  const { before, after } = STACK_WRITE_BACK.exec(operands.join(","))?.groups ?? {};
  const step = immediateOf(before ?? after);
  return step ? -step : 0;
}

function roleOf(mnemonic: string, operands: string[], { dereferences, reads }: Effects): Role | undefined {
  const [first, second] = operands;
  const isLandingHint = mnemonic === "hint" && LANDING_HINTS.includes(immediateOf(first) ?? 0);
  if (mnemonic === "nop") return "padding";
  if (LANDING_PAD.test(mnemonic) || isLandingHint) return "landing-pad";
  if (UPPER_HALF.test(mnemonic)) return "upper-half";
  if (first === "x29" && second === "sp") return "frame-setup";
  if (/^f?mov$/.test(mnemonic) && reads !== 0) return "copy";
  if (mnemonic.startsWith("st") && dereferences === FRAME_REGISTERS) return "spill";
  return undefined;
}

function immediateOf(operand = ""): number | undefined {
  return parseInteger(operand.replace("#", ""));
}
