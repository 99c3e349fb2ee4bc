// How the decisions in this folder are carried out. `object/` and `assembly/` each implement this.
import type { Code, Label } from "../../../arch/common/code.js";
import type { Problem } from "../../analysis/hazards/problems.js";
import type {
  AddressUse,
  CodeBlock,
  Instruction,
  Interest,
  Program,
  ProgramSymbol,
} from "../../analysis/program/program.js";
import type { Request } from "./request.js";

/** An object or an assembly file, as the compiler wrote it. */
export interface Opened {
  /** The runs that it has had so far. */
  requests: Request[];
  edit(interest: Interest): Promise<Editing>;
}

export interface Editing {
  program: Program;
  editor: Editor;
  /** The new content of the file. It is the very buffer that was opened if nothing changed. */
  write(requests: Request[]): Buffer;
}

export interface BranchRedirect {
  instruction: Instruction;
  to: Label;
}

/** Labels are made first and given their code later, so that only the ones in use cost anything. */
export interface Editor {
  /** The global symbol of that name: the file's own, or else one that the link must, or may, provide. */
  importSymbol(name: string, need: "required" | "optional"): Label;
  newLabel(name: string): Label;
  /** Puts the code at the end of `section`, so that it shares that section's place and fate in the link. */
  defineCode(label: Label, section: number, code: Code): void;
  defineZeroByte(labels: Label[]): void;
  defineText(label: Label, text: string): void;
  /** A word of data that holds the address of `target`. */
  definePointer(label: Label, target: Label): void;
  /** Makes a defined label linkable. */
  publish(label: Label, how: { weak: boolean; hidden: boolean }): void;
  /** Where code for a function must go so that it is linked whenever that function is. */
  homeOf(block: CodeBlock): number;
  /** These two return what could not be done, and why. */
  redirectBranches(redirects: BranchRedirect[]): Map<Instruction, Problem>;
  redirectAddress(use: AddressUse, to: Label): Problem | undefined;
  expose(symbol: ProgramSymbol): void;
  rename(symbol: ProgramSymbol, name: string): void;
}
