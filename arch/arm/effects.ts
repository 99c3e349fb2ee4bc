// What an instruction does, from its text in unified syntax. Decoded objects and assembly files
// both come through here, so they get the same answers.
import { parseInteger, splitOperands } from "../../src/support/operands.js";
import {
  type Effects,
  NO_EFFECTS,
  registerRange,
  type Registers,
  registerSet,
  type Role,
} from "../common/instruction.js";
import { FP, LR, PC, R0, R7, type Register, REGISTERS, SP } from "./registers.js";

interface Operand {
  text: string;
  registers: Register[];
  set: Registers;
}

const CONDITION = "(eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le|al)";
const BRANCH = new RegExp(`^(b|bl|blx|bx|bxns|blxns)${CONDITION}?$`);
const ENDS_IN_CONDITION = new RegExp(`^(.{3,})${CONDITION}$`);
/** Mnemonics whose last two letters only look like a condition. */
const UNCONDITIONAL =
  /^(movs|lsls|muls|adcs|sbcs|rscs|bics|[su]mulls|[su]m[al]als?|vn?mls|vfmls|vmmls|smmls|va?c(eq|ge|gt|le|lt)|vcls|vsel..|vshl.|vmov[ln]?[bt]|vmull[bt])$/;

const READS_ONLY =
  /^(cmp|cmn|tst|teq|str[bhdt]*|stl[bh]?|vstr[bhwd]?t?|vst\d+|vps?t|v?stm|v?push|vcmpe?|msr|vmsr|mcrr?|pl[di]|cbn?z|tb[bh]|it|cps|nop)(ia|ib|da|db|fd|ea|w|i[de]|[te]*)$/;
const LOADS_LIST = /^(v?pop|v?ldm\w*|vld\d+)$/;
const WRITES_TWO =
  /^(ldrd|ld[ra]exd|[su]mulls?|[su]ml[as]l\w*|umaal|vswp|vtrn|vzip|vuzp|ls[lr]l|asrl|vaddlva?|vr?ml[as]ldav\w*)$/;
const ACCUMULATES =
  /^(movt|bfi|bfc|[su]ml[as]l\w*|umaal|vn?ml[as]l?|vfn?m[as]|vb(sl|it|if)|ls[lr]l|asrl|v(addl?va|(max|min)\w*v)|vswp|vtrn|vzip|vuzp)$/;
/** With two operands, the first is also a source. */
const TWO_OPERAND_FORM = /^(add|sub|adc|sbc|rsb|and|orr|orn|eor|bic|lsl|lsr|asr|ror|mul)[sw]?$/;
const PUSHES = /^(v?push|v?stm(db|fd))$/;
const POPS = /^(v?pop|v?ldm(ia|fd)?)$/;

export function describe(fullMnemonic: string, operandText: string): Effects {
  const { mnemonic, conditional } = splitCondition(fullMnemonic.toLowerCase().split(".")[0]!);
  const operands = splitOperands(operandText.toLowerCase()).map(parseOperand);
  const effects: Effects = {
    ...NO_EFFECTS,
    ...dataFlow(mnemonic, operands),
    conditional,
    dereferences: union(operands.filter(({ text }) => text.startsWith("["))),
    stackGrowth: stackGrowth(mnemonic, operands),
    vectorLevel: Math.max(0, ...operands.flatMap(({ registers }) => registers.map((r) => r.vectorLevel))),
    role: roleOf(mnemonic, operands),
  };
  effects.flow = flowOf(mnemonic, operands, effects);
  effects.conditional ||= /^cbn?z$/.test(mnemonic);
  const usesPc = (effects.reads & registerSet(PC)) !== 0 || mnemonic === "adr";
  effects.pinned = usesPc || effects.flow === "call" || itBlockLength(mnemonic) > 0;
  return effects;
}

/** Before `blx`, a call through a register took two instructions: `mov lr, pc`, and then a jump. */
export function inSequence(previous: Effects | undefined, effects: Effects): Effects {
  const setsLink = previous?.reads === registerSet(PC) && previous.writes === registerSet(LR);
  if (!setsLink || previous.role !== "copy" || effects.flow === "next" || effects.reads === 0) return effects;
  return { ...effects, flow: "call", writes: 0, pinned: true };
}

/** How many of the following instructions an `it` makes conditional. Zero for any other mnemonic. */
export function itBlockLength(mnemonic: string): number {
  return /^it[te]{0,3}$/i.test(mnemonic) ? mnemonic.length - 1 : 0;
}

function splitCondition(word: string): { mnemonic: string; conditional: boolean } {
  const match = BRANCH.exec(word) ?? (UNCONDITIONAL.test(word) ? null : ENDS_IN_CONDITION.exec(word));
  return { mnemonic: match?.[1] ?? word, conditional: match?.[2] !== undefined && match[2] !== "al" };
}

function parseOperand(text: string): Operand {
  const spelledOut = text.replace(/\b([rsdq])(\d+)\s*-\s*[rsdq](\d+)\b/g, (_, kind, first, last) =>
    registerRange(Number(first), Math.min(Number(last), 31))
      .map((index) => kind + index)
      .join(","),
  );
  const registers = (spelledOut.match(/[\w.$]+/g) ?? []).flatMap((word) => REGISTERS.get(word) ?? []);
  return { text, registers, set: registers.reduce((set, register) => set | register.set, 0) };
}

function dataFlow(mnemonic: string, operands: Operand[]): { reads: Registers; writes: Registers } {
  const writeBack = writtenBack(operands);
  // A system call or a semihosting request leaves its answer in r0.
  if (
    /^(svc|swi|smc|hvc)$/.test(mnemonic) ||
    (mnemonic === "bkpt" && /0x0*ab|171/.test(operands[0]?.text ?? ""))
  )
    return { reads: 0, writes: registerSet(R0) };
  // Compilers push any register to make room, so a push is no sign that its value matters.
  if (mnemonic === "push") return { reads: 0, writes: 0 };
  if (BRANCH.test(mnemonic)) return { reads: mnemonic.includes("x") ? union(operands) : 0, writes: 0 };
  if (READS_ONLY.test(mnemonic))
    return { reads: union(operands) | pairedWith(mnemonic, operands), writes: writeBack };
  if (LOADS_LIST.test(mnemonic)) {
    const isList = ({ text }: Operand): boolean => text.startsWith("{");
    return {
      reads: union(operands.filter((o) => !isList(o))),
      writes: union(operands.filter(isList)) | writeBack,
    };
  }
  if (/^mrr?c/.test(mnemonic)) return { reads: 0, writes: union(operands) & ~registerSet(PC) };

  const count = destinationCount(mnemonic, operands);
  const results = union(operands.slice(0, count)) | pairedWith(mnemonic, operands);
  const isSourceToo =
    ACCUMULATES.test(mnemonic) || (TWO_OPERAND_FORM.test(mnemonic) && operands.length === 2);
  return { reads: union(operands.slice(count)) | (isSourceToo ? results : 0), writes: results | writeBack };
}

function destinationCount(mnemonic: string, [first, second, third]: Operand[]): number {
  if (!second || second.text.startsWith("[") || second.registers.length === 0) return 1;
  // `vmov r0, r1, d0` and `vmov s0, s1, r0, r1` fill two registers; `vmov d0, r0, r1` fills one.
  const movesPair = mnemonic === "vmov" && third !== undefined && first?.registers[0]?.bytes === 4;
  return WRITES_TWO.test(mnemonic) || movesPair ? 2 : 1;
}

/** gcc writes `ldrd r0, [r3]`, and means r0 and r1. */
function pairedWith(mnemonic: string, [first, second]: Operand[]): Registers {
  const namesOne = !second || second.text.startsWith("[") || second.registers.length === 0;
  return /^(ldr|str)d$/.test(mnemonic) && first && namesOne ? first.set << 1 : 0;
}

/** The base register of `[r0, #4]!`, `[r0], #4` or `r0!`. */
function writtenBack(operands: Operand[]): Registers {
  const base = operands.find(
    ({ text }, index) => text.endsWith("!") || (text.startsWith("[") && index < operands.length - 1),
  );
  return base?.registers[0]?.set ?? 0;
}

function flowOf(mnemonic: string, operands: Operand[], { reads, writes }: Effects): Effects["flow"] {
  if (/^bl(x|xns)?$/.test(mnemonic)) return "call";
  if (/^(b|cbn?z|tb[bh])$/.test(mnemonic)) return "jump";
  if (!mnemonic.startsWith("bx") && (writes & registerSet(PC)) === 0) return "next";
  const fromStack = mnemonic === "pop" || (reads & registerSet(SP)) !== 0 || mnemonic.startsWith("ldm");
  return fromStack || operands.some(({ set }) => set === registerSet(LR)) ? "return" : "jump";
}

function stackGrowth(mnemonic: string, operands: Operand[]): number {
  const [first] = operands;
  const last = operands.at(-1);
  if (!first || !last) return 0;
  const movesStack = writtenBack(operands) === registerSet(SP);
  if (last.text.startsWith("{") && (movesStack || operands.length === 1)) {
    const bytes = last.registers.reduce((sum, register) => sum + register.bytes, 0);
    if (PUSHES.test(mnemonic)) return bytes;
    return POPS.test(mnemonic) ? -bytes : 0;
  }

  const amount = parseInteger(/(?:^|[,#])\s*([-+]?\w+)\s*(\]\s*!)?$/.exec(last.text)?.[1] ?? "");
  if (movesStack) return amount === undefined ? Infinity : -amount;
  if (first.text !== "sp") return 0;
  // Thumb-1 makes a large frame by adding a negative register. `sub sp, sp, r3` is `alloca`, which
  // leaves the room for arguments as it was.
  if (/^addw?$/.test(mnemonic)) return amount === undefined ? Infinity : -amount;
  if (/^subw?$/.test(mnemonic) && last.registers.length === 0) {
    return operands.length === 2 || operands[1]?.text === "sp" ? (amount ?? Infinity) : 0;
  }
  return 0;
}

function roleOf(mnemonic: string, operands: Operand[]): Role | undefined {
  const [first, second] = operands;
  const framePointers = registerSet(R7, FP);
  if (mnemonic === "nop" || (mnemonic === "mov" && first?.text === second?.text)) return "padding";
  if (/^(adcs?|sbcs?|rscs?|strd)$/.test(mnemonic)) return "upper-half";
  if (!first || !second) return undefined;
  if (/^(add|mov)$/.test(mnemonic) && first.set & framePointers && second.text === "sp") return "frame-setup";
  if (mnemonic === "add" && operands.slice(1).some(({ text }) => text === "pc")) return "add-pc";
  if (/^v?str[bh]?$/.test(mnemonic) && second.set & framePointers) return "spill";
  return /^v?movs?$/.test(mnemonic) && second.registers.length > 0 ? "copy" : undefined;
}

function union(operands: Operand[]): Registers {
  return operands.reduce((set, operand) => set | operand.set, 0);
}
