// Everything that objmock needs from a CPU. Each instruction set's folder implements it once.
import type { AssemblyLanguage } from "./assembly.js";
import type { Board } from "./board.js";
import type { Code, Label, Patch } from "./code.js";
import type { FirmwareExtensions, InlineAssembly } from "./inline-assembly.js";
import type { DecodedInstruction, Mode, Registers } from "./instruction.js";
import type { ObjectEdits, ObjectFile, ObjectSymbol, Relocation, Section } from "./object.js";

export interface Architecture {
  /** Also the name of its folder, where `forward.h` has the assembly that variadic mocks need. */
  name: string;
  /** The `e_machine` of its objects. */
  machine: number;
  /** A macro that compilers define when they compile for it. */
  macro: string;
  /** An object says which variant of the CPU and of the ABI it is for. */
  forObject(object: ObjectFile): Cpu & { machineCode: MachineCode };
  assembly: AssemblyLanguage;
  boards: Board[];
  inlineAssembly?: InlineAssembly;
  firmware?: FirmwareExtensions;
}

export interface Cpu {
  abi: Abi;
  seams: SeamWriter;
}

/** The calling convention. */
export interface Abi {
  /** The registers that an ordinary function may overwrite, and that a compiler might keep values in. */
  scratch: Registers;
  arguments: Registers;
  /** Where an optimiser may pass the arguments of a static, though the ABI has them on the stack. */
  argumentsOfStatics?: Registers;
  /** Where the address of a result in memory is passed, if that is not as an argument. */
  resultAddress?: Registers;
  /** For each class of result, its registers in the order in which they are used. */
  resultClasses: number[][];
  resultRegisters(type: ValueShape, variadic: boolean): Registers;
  /** Stack and program counter: never values that a program passes around. */
  special: Registers;
  /** The one among those that holds the return address, if it has a bit of its own. Between calls it may hold anything. */
  link?: Registers;
  /** Functions that compilers call with a private convention that keeps the scratch registers. */
  helpers: RegExp;
  /** For a thunk that only branches to the address in a register, as a retpoline does, that register. */
  registerOfThunk?(name: string): Registers | undefined;
  /** The least that a seam saves of the vector registers. */
  baseVectorLevel: number;
  /** What gcc assumes about a callee that it has seen. */
  gccAssumes(mode: Mode): { keptRegisters: boolean; looseStack: boolean };
  /** A reason why the optimiser may have changed the convention of a static function with such values. */
  privateConvention?(compiler: "gcc" | "clang", values: ValueShape[]): string | undefined;
}

/** A C type, reduced to what calling conventions look at. */
export interface ValueShape {
  size: number;
  /** A struct, a union or a complex number. */
  composite: boolean;
  /** The scalars inside. Left empty in types too large for any register convention. */
  leaves: { offset: number; size: number; kind: "integer" | "float" | "extended-float" | "vector" }[];
}

/** One to four floats or vectors of a single type, which both of Arm's ABIs return in vector registers. */
export function isHomogeneous({ leaves, size }: ValueShape): boolean {
  const [first] = leaves;
  if (!first || first.kind === "integer" || size > 4 * first.size) return false;
  return leaves.every((leaf) => leaf.kind === first.kind && leaf.size === first.size);
}

/** What a seam restores for a caller that relies on more than the ABI promises. */
export interface Protection {
  kept: Registers;
  vectorLevel: number;
  /** At least the size of the stack arguments. */
  stackBytes: number;
}

export interface SeamPlan {
  mode: Mode;
  mock: Label;
  /** Stores the mock's address among the data, for code that may hold no constants. */
  mockSlot(): Label;
  /** Where the call goes when the link has no such mock. Without it the mock is required. */
  fallback: Label | undefined;
  /** If `shared` is not at the address of `own`, the seam sets the byte at `shared`. */
  twin: { own: Label; shared: Label } | undefined;
  protection: Protection | undefined;
  /** It is reached through a pointer. */
  indirect: boolean;
}

export interface RealEntryPlan {
  mode: Mode;
  real: Label;
  /** If this byte is set, the program stops instead. */
  twinFlag: Label;
  /** Stores the explanation, for CPUs that have a way to print it. */
  message(): { label: Label; length: number };
}

export interface SeamWriter {
  /** The code between a call and its mock. */
  seam(plan: SeamPlan): Code;
  /** The code of `__real_F`. */
  realEntry(plan: RealEntryPlan): Code;
  /** A jump that reaches anywhere and changes no register. */
  jump(mode: Mode, to: Label): Code;
  alignment: number;
  /** The DWARF call frame rules at a function's first instruction. */
  entryFrame: { stackRegister: number; distance: number; returnRegister: number; returnSavedBelow?: number };
}

export interface Decoder {
  /** Decodes in order, up to the first bytes whose length is not known. */
  decode(bytes: Uint8Array, address: number, mode: Mode): DecodedInstruction[];
}

/** What a relocation refers to: its symbol plus `offset`. */
export interface Reference {
  /**
   * branch: the target of a call or jump. address: the address itself.
   * distance: the address less some base, so `offset` means nothing without that base.
   * access: a load or store of the data there. other: anything that the linker treats specially.
   */
  kind: "branch" | "address" | "distance" | "access" | "other";
  offset: number;
  /** It yields the place of a GOT slot, from which the address has yet to be loaded. */
  isSlot?: boolean;
}

/** Reading and changing the instructions in an object. */
export interface MachineCode {
  relocationsHaveAddends: boolean;
  /** For pointers in the tables that we add. */
  relocationTypes: { address: number; word: number; relative: number };
  /** Fills in any other relocation that debug information may have. `value` is its symbol plus its addend. */
  applyRelocation?(data: Uint8Array, relocation: Relocation, value: number): void;
  /** Then a place in code must be named by a symbol there, and not by its offset. */
  linkerShortensCode?: boolean;
  /** What to add to the offset of a "distance" in code, which counts from the end of its field. */
  relativeBias: number;
  loadDecoder(): Promise<Decoder>;
  /** Where the code of a function symbol starts. */
  entryOf(symbol: ObjectSymbol): { offset: number; mode: Mode };
  symbolValue(offset: number, mode: Mode): number;
  /** The mode that a mapping symbol switches to, "data", or nothing for any other symbol. */
  mappingOf(symbol: ObjectSymbol): Mode | undefined;
  /** `instruction` is the one that the relocation patches, if any, and `base` the section's address. */
  reference(
    relocation: Relocation,
    section: Section,
    base: number,
    instruction?: DecodedInstruction,
  ): Reference;
  /** Where the instruction starts that a relocation of this type must be in, if the type says so. */
  branchStart(relocation: Relocation, section: Section): number | undefined;
  /** The instruction, if the relocation and its bytes prove that it is the usual call of its symbol. This only saves time. */
  plainCall?(relocation: Relocation, section: Section, base: number): DecodedInstruction | undefined;
  /** Every address that bytes that did not decode could branch to. */
  possibleTargets(bytes: Uint8Array, address: number): number[];
  /** The same instruction, branching to `label`. Nothing if it is too short for that. `old` is its relocation. */
  redirectBranch(
    instruction: DecodedInstruction,
    bytes: Uint8Array,
    label: Label,
    old?: Relocation,
  ): Patch | undefined;
  /** The short branch `bytes`, placed at `from`, going to `to`. Nothing if that is out of its reach. */
  aimShortBranch(bytes: Uint8Array, from: number, to: number): number[] | undefined;
  /** A jump within one section, with no relocation. Nothing if the mode has no short enough form. */
  localJump(mode: Mode, from: number, to: number): number[] | undefined;
  /** Bytes that stop the program, for places that nothing should reach. */
  trap(size: number): number[];
  /** The relocation that makes an address use refer to `label`, with any bytes to write at its offset. */
  redirectAddress(relocation: Relocation, section: Section, label: Label): Patch;
  /** Addresses that these instructions compute with no relocation, each with the patch that changes it. */
  computedAddresses(instructions: DecodedInstruction[], section: Section, base: number): ComputedAddress[];
  /** Adds what else the CPU's objects record about new code: mapping symbols, unwind tables, flags. */
  describeNewCode?(edits: ObjectEdits, section: Section, offset: number, code: Code): void;
}

/** The common part for CPUs with RELA and one instruction set. A branch that is too short is reported, and no code moves. */
export const NEVER_MOVES_CODE = {
  relocationsHaveAddends: true,
  relativeBias: 0,
  symbolValue: (offset) => offset,
  aimShortBranch: () => undefined,
  localJump: () => undefined,
  trap: (size) => new Array<number>(size).fill(0),
  redirectAddress: ({ type }, _, label) => ({ bytes: [], fixups: [{ offset: 0, type, label, addend: 0 }] }),
} satisfies Partial<MachineCode>;

export interface ComputedAddress {
  address: number;
  by: DecodedInstruction;
  /** Nothing if the instruction cannot be made to reach a label. Offsets count from the section's start. */
  redirect(label: Label): (Patch & { offset: number }) | undefined;
}
