// Tells x86's inline assembly from that of a microcontroller. The names overlap: both have `mov`, `sp` and `r8`.
// In AT&T syntax a register starts with `%`, so the assembler would take ARM's `mov %0, sp` for a store to a symbol.
import type { InlineAssembly } from "../common/inline-assembly.js";

const FOREIGN = [
  // A bare register, an immediate with `#`, or an address in square brackets.
  String.raw`^\S+\s(.*[\s,{(])?([rwx]\d\d?|[at][0-7]|sp|lr|pc|ra|zero)(?![\w.])`,
  String.raw`,\s*#`,
  String.raw`(?<!%[a-zA-Z]?)\[`,
  // x86 has no third operand here.
  String.raw`^(add|adc|sub|mul|and|or|xor)\s[^(),]*,[^(),]*,`,
  String.raw`^\.(syntax|thumb\w*|arm|code|ltorg|inst(\.[nw])?|insn|option|cpu|fpu|eabi_attribute)\b`,
  // These would fault outside a kernel. AVR has a `cli` too.
  String.raw`^(cli|sti|hlt)$`,
];

export const inlineAssembly: InlineAssembly = {
  registers:
    /^%?(memory|cc|\d+|[re]?([abcd]x|[sd]i|[sb]p)|[abcd][lh]|r(8|9|1[0-5])[dwb]?|[xyz]?mm\d+|st(\(\d\))?|k\d|e?flags|fp[sc]r|dirflag)$/,
  sharedRegisters: /^(sp|r\d+)$/,
  sharedMnemonics:
    /^(mov[sw]?|ad[dc]|sub|mul|div|and|or|xor|neg|not|cmp|nop|push|pop|str|ret|call|jmp|inc|dec|in|out|wait|syscall)$/,
  foreignText: new RegExp(FOREIGN.join("|"), "i"),
  ownText: /%%|\$|%[bhwkq]\d/,
  ownConstraints: /[abcdSDA]/,
};
