// Tells which of a file's assembly is for another CPU than the one that the test runs on.
import type { InlineAssembly } from "../../../arch/common/inline-assembly.js";
import { unique } from "../../support/collections.js";
import { runCompiler } from "../../toolchain/compiler.js";
import { IN_ENGLISH } from "../../toolchain/probe.js";
import { type AsmStatement, type InlineAssemblyUses, instructionsIn, mnemonicOf } from "./statements.js";

export interface Host {
  /** The compiler, with the flags that choose its CPU. */
  command: string[];
  syntax: InlineAssembly | undefined;
  /** Then registers and addresses are written as on other CPUs, and tell nothing. */
  hasIntelSyntax: boolean;
}

/** As GNU as and clang say it. Any other complaint is about the operands, which the question leaves out. */
const UNKNOWN =
  /:(\d+)(?::\d+)?: error: (no such instruction|invalid (instruction (mnemonic|suffix)|character)|unknown mnemonic|bad instruction|unrecognized (opcode|instruction))/gi;

export async function foreignAmong(
  { statements, variables }: InlineAssemblyUses,
  host: Host,
): Promise<InlineAssemblyUses> {
  const { syntax } = host;
  const unknown = await unknownMnemonics(statements, host);
  const isOthersRegister = (name: string): boolean => syntax !== undefined && !syntax.registers.test(name);
  const isSurelyForeign = ({ text, clobbers }: AsmStatement): boolean => {
    const textTells = !host.hasIntelSyntax && !text.includes(".intel_syntax");
    const isForeign = (instruction: string): boolean =>
      unknown.has(mnemonicOf(instruction) ?? "") ||
      (textTells && syntax?.foreignText.test(instruction) === true);
    return instructionsIn(text).some(isForeign) || clobbers.some(isOthersRegister);
  };
  const sure = new Set(statements.filter(isSurelyForeign));
  if (sure.size === 0 && !variables.some(({ register }) => isOthersRegister(register)))
    return { statements: [], variables: [] };

  // The file is for another CPU, and so is whatever in it could be for either.
  return {
    statements: statements.filter(
      (statement) => sure.has(statement) || (syntax && suitsBoth(statement, syntax)),
    ),
    variables: variables.filter(
      ({ register }) => isOthersRegister(register) || syntax?.sharedRegisters.test(register),
    ),
  };
}

function suitsBoth({ text, inputs, outputs }: AsmStatement, syntax: InlineAssembly): boolean {
  const mnemonics = instructionsIn(text).flatMap((instruction) => mnemonicOf(instruction) ?? []);
  return (
    mnemonics.length > 0 &&
    mnemonics.every((mnemonic) => syntax.sharedMnemonics.test(mnemonic)) &&
    !syntax.ownText.test(text) &&
    ![...inputs, ...outputs].some(({ constraint }) => syntax.ownConstraints.test(constraint))
  );
}

/** The assembler gets each mnemonic on a line of its own. */
async function unknownMnemonics(statements: AsmStatement[], { command }: Host): Promise<Set<string>> {
  const instructions = statements.flatMap(({ text }) => instructionsIn(text));
  const macros = instructions.flatMap(
    (instruction) => /^\.macro\s+(\w+)/.exec(instruction)?.[1]?.toLowerCase() ?? [],
  );
  const mnemonics = unique(instructions.flatMap((instruction) => mnemonicOf(instruction) ?? [])).filter(
    (mnemonic) => !macros.includes(mnemonic),
  );
  if (mnemonics.length === 0) return new Set();
  const { stderr } = await runCompiler([...command, "-w", "-c", "-x", "assembler", "-", "-o", "/dev/null"], {
    input: `${mnemonics.join("\n")}\n`,
    environment: IN_ENGLISH,
  });
  return new Set([...stderr.matchAll(UNKNOWN)].flatMap(([, line]) => mnemonics[Number(line) - 1] ?? []));
}
