import type { Statement } from "../../src/asm/statements.js";
import {
  type AssemblyLanguage,
  type Mention,
  plainSyntax,
  symbolTokens,
  type TextInstruction,
} from "../assembly.js";
import { parseInteger, splitOperands } from "../operands.js";
import { abiFor, floatRegister, GENERAL_NAMES, MODE, RA, type Variant, VECTOR_LEVEL, ZERO } from "./abi.js";
import { effectsOf, type Operation } from "./effects.js";
import { seamsFor } from "./seams.js";

const BRANCH = /^b(eq|ne|[lg][te])[uz]?$/;
const LOAD = /^f?l[bhwd]u?(sp)?$/;
const STORE = /^f?s[bhwd](sp)?$/;

export const assembly: AssemblyLanguage = {
  otherNames: ["rv32", "rv64"],
  evidence: {
    sure: /^\s*(\.option\s+(no)?(pic|rvc|relax)|\.attribute\s|(addi|mv|li|[sl][dw])\s+(sp|ra|[ast]\d),)/m,
  },
  comments: ["#"],
  wordSize: 4,
  open(statements, name) {
    const variant = variantOf(statements, name);
    // The code that we add must keep its size, as it does in an object.
    const frame = {
      before: [".option push", ".option norelax", ".option norvc"],
      opening: [],
      closing: [".option pop"],
    };
    return {
      abi: abiFor(variant),
      seams: seamsFor(variant),
      syntax: { ...plainSyntax(MODE, instruction), frameFor: () => frame },
    };
  },
};

/** Text with no `.attribute arch` is for RV64 if it has an instruction that only RV64 has. */
function variantOf(statements: Statement[], name: string | undefined): Variant {
  const isa =
    statements.find((found) => found.name === ".attribute" && found.operands.includes('"rv'))?.operands ??
    name ??
    "";
  const isWide = /rv\d/.test(isa)
    ? isa.includes("rv64")
    : statements.some((found) => /^(ld|sd|lwu|addi?w|subw|sext\.w)$/.test(found.name));
  const isPic = statements.some(
    (found) => (found.name === ".option" && found.operands === "pic") || found.operands.includes("%got_"),
  );
  return { wordSize: isWide ? 8 : 4, isEmbedded: /rv\d\de/.test(isa), usesGot: isWide || isPic };
}

function generalNumber(word = ""): number | undefined {
  const number = /^x\d\d?$/.test(word)
    ? Number(word.slice(1))
    : GENERAL_NAMES.indexOf(word === "fp" ? "s0" : word);
  return number < 0 ? undefined : number;
}

function instruction({ name, operands }: Statement): TextInstruction {
  const mnemonic = name.replace(/^c\./, "");
  const effects = effectsOf(operationOf(mnemonic, splitOperands(operands)));
  const tokens = symbolTokens(operands);
  const last = tokens.at(-1);
  if (/^(call|tail|j|jal)$/.test(mnemonic) || BRANCH.test(mnemonic))
    return {
      effects,
      mentions: last ? [{ ...last, kind: effects.flow === "next" ? "other" : "branch" }] : [],
    };

  const mentions = tokens.flatMap((token): Mention[] => {
    const operator = /%(\w+)\($/.exec(operands.slice(0, token.start))?.[1];
    if (operator === "got_pcrel_hi") return [{ ...token, modifier: "GOT", kind: "address" }];
    const isAddress = operator
      ? /^(pcrel_)?hi$/.test(operator) || (operator === "lo" && mnemonic.startsWith("add"))
      : /^l[lg]?a$/.test(mnemonic) && token === last;
    if (isAddress) return [{ ...token, kind: "address" }];
    return operator ? [{ ...token, kind: "other" }] : [];
  });
  return { effects, mentions };
}

function operationOf(mnemonic: string, operands: string[]): Operation {
  const [first, second, third] = operands.map((operand) => generalNumber(/(\w+)\)?$/.exec(operand)?.[1]));
  const linkOr = (usual: number): number | undefined => (operands.length > 1 ? first : usual);
  if (/^[ms]?ret$/.test(mnemonic)) return { kind: "jump", base: RA };
  if (mnemonic === "tail" || mnemonic === "j") return { kind: "jump" };
  if (mnemonic === "call" || mnemonic === "jal") return { kind: "jump", to: linkOr(RA) };
  if (mnemonic === "jr") return { kind: "jump", base: first };
  if (mnemonic === "jalr") return { kind: "jump", to: linkOr(RA), base: second ?? first };
  if (BRANCH.test(mnemonic))
    return { kind: "branch", base: first, other: operands.length > 2 ? second : ZERO };
  if (mnemonic === "nop") return { kind: "add" };
  if (mnemonic === "mv") return { kind: "add", to: first, base: second, immediate: 0 };

  const [ownFloat = 0, ...otherFloats] = operands.map((operand) =>
    floatRegister({ fa0: 10, fa1: 11, f10: 10, f11: 11 }[operand] ?? 0),
  );
  const isFloat = mnemonic.startsWith("f") && !mnemonic.startsWith("fence");
  const level = isFloat ? (/^f[ls]d|\.d\b/.test(mnemonic) ? VECTOR_LEVEL.double : VECTOR_LEVEL.single) : 0;
  if (STORE.test(mnemonic))
    return { kind: "store", base: second, other: first, floats: { reads: ownFloat, writes: 0, level } };
  const floats = { reads: otherFloats.reduce((set, one) => set | one, 0), writes: ownFloat, level };
  const immediate = /^addi?$/.test(mnemonic) ? parseInteger(operands[2] ?? "") : undefined;
  const kind = LOAD.test(mnemonic) ? "load" : immediate === undefined ? "compute" : "add";
  return { kind, to: first, base: second, other: third, immediate, floats };
}
