// What objmock needs from a CPU to run another CPU's C on it.

/** For a CPU that tests run on. Its assembler names the instructions that it lacks, and these tell the rest. */
export interface InlineAssembly {
  /** What a clobber or a register variable may name. */
  registers: RegExp;
  /** Those of them that other CPUs have too, and the instructions likewise. */
  sharedRegisters: RegExp;
  sharedMnemonics: RegExp;
  /** An instruction or a directive that this CPU cannot run in a test, although its assembler may accept it. */
  foreignText: RegExp;
  /** Text and constraints that only this CPU has. */
  ownText: RegExp;
  ownConstraints: RegExp;
}

/** For a CPU that firmware is written for. */
export interface FirmwareExtensions {
  /** Attributes that other compilers reject, or take for something else. */
  attributes: RegExp;
  intrinsics: Intrinsic[];
}

/** A function of the vendor's headers that stands for one instruction. */
export interface Intrinsic {
  name: string;
  result: string;
  parameters: string[];
  /** What it does, as a C expression of its parameters `p0`, `p1` and so on. */
  meaning: string;
  /** It has no real meaning, so a definition in the headers stays, and its assembly is counted. */
  isOnlyStandIn?: boolean;
  /** For one that the headers make a macro: the assembly in that, its output, and the parameter for each input. */
  macro?: { mnemonic: string; output: string; inputs: number[] };
}
