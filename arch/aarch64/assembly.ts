import type { Statement } from "../../src/asm/statements.js";
import {
  type AssemblyLanguage,
  type Mention,
  plainSyntax,
  symbolTokens,
  type TextInstruction,
} from "../assembly.js";
import { splitOperands } from "../operands.js";
import { abi, MODE } from "./abi.js";
import { describe, isRegisterName } from "./effects.js";
import { seams } from "./seams.js";

export const assembly: AssemblyLanguage = {
  otherNames: ["arm64"],
  evidence: {
    sure: /^\s*(stp|ldp|adrp)\s|^\s*\w+\s+[xw]\d+,\s*([xw]\d|#|\[)|\.arch\s+armv[89](\.\d)?-a(?![^]*\.eabi_attribute)/m,
  },
  comments: ["//"],
  wordSize: 4,
  open: () => ({ abi, seams, syntax: plainSyntax(MODE, instruction) }),
};

function instruction({ name, operands }: Statement): TextInstruction {
  const effects = describe(name, splitOperands(operands));
  const tokens = symbolTokens(operands);
  const last = tokens.at(-1);
  const isBranch = (effects.flow === "call" || effects.flow === "jump") && !/^bl?r/.test(name);
  if (isBranch) return { effects, mentions: last ? [{ ...last, kind: "branch" }] : [] };

  const mentions = tokens.flatMap((token): Mention[] => {
    const operator = /(?::(\w+):|(=))\s*\(?$/.exec(operands.slice(0, token.start));
    const modifier = (operator?.[1] ?? "").toUpperCase();
    if (operator?.[2]) return [{ ...token, kind: "address" }];
    if (operator) {
      const isAddress =
        /^(GOT(_LO12|PAGE_LO15)?|ABS_G.*)$/.test(modifier) || (modifier === "LO12" && name === "add");
      return [{ ...token, modifier: name === "adrp" ? modifier : "", kind: isAddress ? "address" : "other" }];
    }
    if (token !== tokens[1]) return [];
    if (name === "adr" || name === "adrp") return [{ ...token, kind: "address" }];
    return name.startsWith("ldr") && !isRegisterName(token.name) ? [{ ...token, kind: "literal" }] : [];
  });
  return { effects, mentions };
}
