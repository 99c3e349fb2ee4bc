// Which RISC-V a file is for. An object says so in its header; assembly text often only hints at it.
import type { ObjectFile } from "../common/object.js";
import type { Statement } from "../common/statement.js";
import { R_RISCV as R } from "./relocations.js";

export interface Variant {
  wordSize: 4 | 8;
  /** RV32E has only x0 to x15. */
  isEmbedded: boolean;
  /** A microcontroller's linker script seldom has a place for a GOT, so RV32 does without if the file does. */
  usesGot: boolean;
}

/** The low byte of `e_flags`. */
const FLAGS_OFFSET = { elf32: 36, elf64: 48 };
const EF_RISCV_RVE = 8;
const ONLY_IN_RV64 = /^(ld|sd|lwu|addi?w|subw|sext\.w)$/;

export function variantOfObject({ format, header, sections }: ObjectFile): Variant {
  const isWide = format.bits === 64;
  const flags = header[isWide ? FLAGS_OFFSET.elf64 : FLAGS_OFFSET.elf32]!;
  const hasGot = sections.some(({ relocations }) => relocations.some(({ type }) => type === R.GOT_HI20));
  return { wordSize: isWide ? 8 : 4, isEmbedded: (flags & EF_RISCV_RVE) !== 0, usesGot: isWide || hasGot };
}

/** It goes by `.attribute arch`, then by what --arch said, and then by the instructions. */
export function variantOfText(statements: Statement[], archOption: string | undefined): Variant {
  const attribute = statements.find(
    ({ name, operands }) => name === ".attribute" && operands.includes('"rv'),
  );
  const isa = attribute?.operands ?? archOption ?? "";
  const isWide = /rv\d/.test(isa)
    ? isa.includes("rv64")
    : statements.some(({ name }) => ONLY_IN_RV64.test(name));
  const hasGot = statements.some(
    ({ name, operands }) => (name === ".option" && operands === "pic") || operands.includes("%got_"),
  );
  return { wordSize: isWide ? 8 : 4, isEmbedded: /rv\d\de/.test(isa), usesGot: isWide || hasGot };
}
