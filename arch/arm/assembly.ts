// ARM assembly in unified syntax.
import { splitOperands } from "../../src/support/operands.js";
import {
  type AssemblyLanguage,
  type Mention,
  type SymbolToken,
  symbolTokens,
  type Syntax,
  type TextInstruction,
} from "../common/assembly.js";
import type { Code } from "../common/code.js";
import type { Effects, Mode } from "../common/instruction.js";
import type { Statement } from "../common/statement.js";
import { abiFor } from "./abi.js";
import { TAG } from "./attributes.js";
import { describe, inSequence } from "./effects.js";
import { REGISTERS } from "./registers.js";
import { seamsFor } from "./seams.js";
import { A32, CPU_ARCH, SHF_ARM_PURECODE, THUMB, type Variant, variantOf } from "./variant.js";

const KEYWORDS =
  /^(ls[lr]|asr|ror|rrx|[acs]psr\w*|fpscr\w*|p0|vpr|eq|ne|c[sc]|h[si]|l[oste]|mi|pl|v[sc]|g[et]|al)$/i;
const ADDRESS_MODIFIERS = ["", "PLT", "GOT", "GOT_PREL", "GOTOFF", "TARGET1"];
const ONLY_IN_MVE = /^(vctp|vps?t[te]*|vpsel|v(ldr|str)[bhw])(\.|$)/;
/** In bytes, forwards. */
const REACH = { compareAndBranch: 126, narrowConditional: 254, narrow: 2046 };

/** The operands of `.cpu` and `.arch`. The first match counts. */
const CPUS: [name: RegExp, architecture: number, profile: string][] = [
  [/^(cortex-m[01](?!\d)|armv6s?-?m|sc000)/, CPU_ARCH.v6M, "M"],
  [/^(cortex-m23|armv8-m\.base)/, CPU_ARCH.v8MBase, "M"],
  [/^(cortex-m|armv(7e?|8(\.1)?)-?m|sc300|star-mc)/, CPU_ARCH.v7, "M"],
  [/^(cortex-r|armv[78]-?r)/, CPU_ARCH.v7, "R"],
  [/^(cortex-[ax]|armv[7-9]|generic-armv7|neoverse)/, CPU_ARCH.v7, "A"],
  [/^(armv6t2|arm1156)/, CPU_ARCH.v6T2, ""],
  [/^(armv[56]|arm(9\d*e|10|11)|xscale|iwmmxt|mpcore)/, CPU_ARCH.v5T, ""],
  [/^(armv4$|strongarm|arm8|fa[56]26$)/, CPU_ARCH.v4, ""],
  [/^arm/, CPU_ARCH.v4T, ""],
];

export const assembly: AssemblyLanguage = {
  otherNames: ["thumb", "a32"],
  evidence: {
    sure: /^\s*(\.(syntax|thumb|thumb_func|arm|eabi_attribute|fnstart|fpu)\b|\.code\s+(16|32)|bx\s+lr|(push|pop)\s*\{|(ldr|str|movs?|adds?)\s+r\d+\s*,\s*(r\d+\b|[#=[]))/im,
  },
  comments: ["@", "//"],
  wordSize: 4,
  open(statements, name) {
    const isForLinux = statements.some(({ operands }) => /GNU-stack|\((PLT|GOT)/i.test(operands));
    const isExecuteOnly = statements.some(opensExecuteOnlySection);
    // The text does not tell its byte order, so the text of a seam must be right in both.
    const variant = variantOf(attributesOf(statements), { littleEndian: true, isForLinux, isExecuteOnly });
    const startsInThumb = name === "thumb" || (variant.isMicrocontroller && name !== "a32");
    return {
      abi: abiFor(variant),
      seams: seamsFor(variant),
      syntax: new ArmSyntax(variant, statements, startsInThumb ? THUMB : A32),
    };
  },
};

/** clang writes the flag as `y`, and gcc writes all the flags as a number. */
function opensExecuteOnlySection({ name, operands }: Statement): boolean {
  if (name !== ".section" && name !== ".pushsection") return false;
  const flags = splitOperands(operands)[1]?.replaceAll('"', "") ?? "";
  return /^[a-z]*y/i.test(flags) || (Number(flags) & SHF_ARM_PURECODE) !== 0;
}

/** The attributes that the assembler would give the object. */
function attributesOf(statements: Statement[]): Map<number, number> {
  const attributes = new Map<number, number>();
  for (const { name, operands } of statements) {
    const [, architecture, profile] =
      name === ".cpu" || name === ".arch" ? (CPUS.find(([pattern]) => pattern.test(operands)) ?? []) : [];
    if (architecture) attributes.set(TAG.cpuArch, architecture).set(TAG.profile, profile!.charCodeAt(0) || 0);
    if (name === ".fpu") attributes.set(TAG.fpArch, operands === "softvfp" ? 0 : 1);
    if (name === ".arch_extension" && operands.startsWith("mve")) attributes.set(TAG.mveArch, 1);
    if (name !== ".eabi_attribute") continue;
    const [tag = "", value] = splitOperands(operands);
    attributes.set(tag === "Tag_ABI_VFP_args" ? TAG.vfpArguments : Number(tag), Number(value));
  }
  const usesThumb2 = (): boolean =>
    statements.some(({ name }) => /^(it[te]*|cbn?z|tb[bh]|\w+\.w)$/.test(name));
  // Hand-written code may leave the extension to the command line.
  if (statements.some(({ name }) => ONLY_IN_MVE.test(name))) attributes.set(TAG.mveArch, 1);
  if (!attributes.has(TAG.cpuArch) && usesThumb2()) attributes.set(TAG.cpuArch, CPU_ARCH.v7);
  return attributes;
}

class ArmSyntax implements Syntax {
  readonly littleEndian = true;
  readonly codeFlags: string | undefined;
  private readonly hasExceptionIndex: boolean;
  private readonly unwinds: boolean;
  private previous: Effects | undefined;

  constructor(
    private readonly variant: Variant,
    statements: Statement[],
    public mode: Mode,
  ) {
    const count = (directive: string): number => statements.filter(({ name }) => name === directive).length;
    this.codeFlags = variant.isExecuteOnly ? "0x20000006" : undefined;
    this.hasExceptionIndex = count(".fnstart") > 0;
    this.unwinds = count(".fnstart") > count(".cantunwind");
  }

  directive({ name, operands }: Statement): void {
    if (/^\.(force_)?thumb(_func)?$/.test(name) || (name === ".code" && operands === "16")) this.mode = THUMB;
    if (name === ".arm" || (name === ".code" && operands === "32")) this.mode = A32;
  }

  instruction({ name, operands }: Statement): TextInstruction {
    const effects = inSequence(this.previous, describe(name, operands));
    this.previous = effects;
    const isDirectBranch =
      /^(b|cbn?z)/.test(name) &&
      effects.flow !== "next" &&
      !(/^bl?x/.test(name) && REGISTERS.has(operands.toLowerCase()));
    const tokens = symbolTokens(operands);
    if (!isDirectBranch) {
      const symbols = tokens.filter(
        (token) => !REGISTERS.has(token.name.toLowerCase()) && !KEYWORDS.test(token.name),
      );
      return {
        effects,
        mentions: symbols.map((token) => ({ ...token, kind: kindOf(token, name, operands) })),
      };
    }

    const mentions = tokens
      .slice(name.startsWith("cb") ? 1 : 0)
      .map((token): Mention => ({ ...token, kind: "branch" }));
    // `blx label` always changes the instruction set, and `bl` leaves that to the linker.
    const longMnemonic = name.replace(/\.n$/, "").replace(/^blx/, "bl");
    return {
      effects,
      mentions,
      reach: effects.flow === "jump" ? this.reachOf(name, effects.conditional) : undefined,
      longMnemonic,
    };
  }

  frameFor({ mode, hasFrame }: Code): ReturnType<Syntax["frameFor"]> {
    const before = [".syntax unified", ...(mode === THUMB ? [".thumb", ".thumb_func"] : [".arm"])];
    if (!this.hasExceptionIndex) return { before, opening: [], closing: [] };
    const frame = hasFrame ? [".save {r4-r7, lr}", ".pad #16", ".setfp r7, sp"] : [];
    return {
      before,
      opening: [".fnstart", ...(this.unwinds ? frame : [".cantunwind"])],
      closing: [".fnend"],
    };
  }

  functionMarker(mode: Mode): string | undefined {
    return mode === THUMB ? ".thumb_func" : undefined;
  }

  private reachOf(mnemonic: string, conditional: boolean): number | undefined {
    if (mnemonic.startsWith("cb")) return REACH.compareAndBranch;
    if (this.mode !== THUMB || this.variant.hasThumb2) return undefined;
    return conditional ? REACH.narrowConditional : this.variant.hasWideJump ? undefined : REACH.narrow;
  }
}

function kindOf({ modifier, start }: SymbolToken, mnemonic: string, operands: string): Mention["kind"] {
  if (!ADDRESS_MODIFIERS.includes(modifier)) return "other";
  if (/[=:]#?\(?\s*$/.test(operands.slice(0, start))) return "address";
  if (mnemonic.startsWith("adr")) return "fixed";
  return /^v?ldr/.test(mnemonic) && !operands.includes("[") ? "literal" : "other";
}
