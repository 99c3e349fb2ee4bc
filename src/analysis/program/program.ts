// One file's code, as the analysis sees it. It is read from an object or from assembly text alike.
// All sections are laid out in one range of made-up addresses, so that a place is a single number.
import type { Architecture, Cpu } from "../../../arch/common/architecture.js";
import type { Label } from "../../../arch/common/code.js";
import type { Effects, Mode } from "../../../arch/common/instruction.js";
import type { DebugFacts } from "../../dwarf/facts.js";

export interface Program {
  architecture: Architecture;
  cpu: Cpu;
  symbols: ProgramSymbol[];
  /** In the order of their addresses. */
  blocks: CodeBlock[];
  addressUses: AddressUse[];
  blindSpots: BlindSpot[];
  /** What the tools that made the file say of themselves: versions and flags. */
  toolNotes: string[];
  debug: DebugFacts | undefined;
  /** A place as a user would look it up, such as `main+0x1c` or `line 40`. */
  describe(address: number): string;
}

/** What a run is about. */
export interface Interest {
  /** Labels of these names count as functions, even if the file does not say that they are. */
  names: Set<string>;
  /** Nothing but the calls of these functions matters, so the `Program` may lack other instructions. */
  onlyTheirCalls: boolean;
}

export const EVERYTHING: Interest = { names: new Set(), onlyTheirCalls: false };

export interface ProgramSymbol extends Label {
  binding: "local" | "global" | "weak";
  /** An indirect function is one whose symbol is at a resolver, which the loader calls. */
  kind: "function" | "indirect-function" | "data" | "undefined";
  address: number | undefined;
  isHidden: boolean;
  /** For a symbol that `.symver` made. */
  version?: "default" | "other" | undefined;
}

/** The code under one symbol: a function, a part of one, or code that has no name. */
export interface CodeBlock {
  symbols: ProgramSymbol[];
  section: number;
  start: number;
  end: number;
  mode: Mode;
  instructions: Instruction[];
}

export interface Instruction {
  address: number;
  size: number;
  mode: Mode;
  effects: Effects;
  /** Where a direct branch goes. */
  target?: Target | undefined;
}

export interface Target {
  /** Present when the reference names a symbol, and not only a place. */
  symbol?: ProgramSymbol | undefined;
  address?: number | undefined;
}

/** An address that is taken, in code or in a table. */
export interface AddressUse {
  target: Target;
  at: number;
  /** The instructions that bring it into a register. None for an entry in a table. */
  loadedBy: Instruction[];
  /** They bring only the place of its GOT slot. */
  isSlot: boolean;
}

/** Code that we could not read, and what it might call. */
export interface BlindSpot {
  at: number;
  cause: "undecodable" | "macro";
  detail: string;
  mayCall: Target[];
}
