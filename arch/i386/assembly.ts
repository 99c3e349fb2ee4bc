// The text reads as that of x86_64 does, so all that is left to do is to tell the two apart.
import type { AssemblyLanguage } from "../common/assembly.js";
import { X86Syntax } from "../x86_64/assembly.js";
import { abi, WORD_BYTES } from "./abi.js";
import { seams } from "./seams.js";

const SIGN_OF_64_BITS = /\br[sbi]p\b/;
const SIGN_OF_32_BITS = /[([]%?e[sb]p\b|%esp\b|\b(pushl|calll|retl)\b|get_pc_thunk|\.code32/;

export const assembly: AssemblyLanguage = {
  otherNames: ["i686", "x86"],
  evidence: { sure: new RegExp(`^(?![^]*${SIGN_OF_64_BITS.source})[^]*?(${SIGN_OF_32_BITS.source})`) },
  comments: ["#"],
  wordSize: 2,
  open: () => ({ abi, seams, syntax: new X86Syntax(WORD_BYTES) }),
};
