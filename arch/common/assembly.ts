// What objmock needs from a CPU to read and extend its assembly text.
import type { Cpu } from "./architecture.js";
import type { Code } from "./code.js";
import type { Effects, Mode } from "./instruction.js";
import type { Statement } from "./statement.js";

export interface AssemblyLanguage {
  /** What else --arch accepts for it. */
  otherNames: string[];
  /** Text that only this CPU's files have, and text that hints at it. */
  evidence: { sure: RegExp; likely?: RegExp };
  /** What starts a comment that runs to the end of the line. */
  comments: string[];
  /** The size of `.word`. */
  wordSize: number;
  /** `name` is what --arch said, if anything. */
  open(statements: Statement[], name: string | undefined): Cpu & { syntax: Syntax };
}

/** It is given the statements in order, since directives change how later instructions read. */
export interface Syntax {
  readonly mode: Mode;
  readonly littleEndian: boolean;
  /** The flags for a new section of code, if they are not "ax". */
  readonly codeFlags?: string | undefined;
  directive(statement: Statement): void;
  instruction(statement: Statement): TextInstruction;
  /** The lines that go around new code: before its label, after that, and at its end. */
  frameFor(code: Code): { before: string[]; opening: string[]; closing: string[] };
  /** What marks a label with no type as a function, where branches need to know. */
  functionMarker(mode: Mode): string | undefined;
}

/** For a CPU whose instructions read the same wherever they stand. */
export function plainSyntax(mode: Mode, instruction: Syntax["instruction"]): Syntax {
  return {
    mode,
    littleEndian: true,
    directive: () => undefined,
    instruction,
    frameFor: () => ({ before: [], opening: [], closing: [] }),
    functionMarker: () => undefined,
  };
}

export interface TextInstruction {
  effects: Effects;
  mentions: Mention[];
  /** For a branch that the assembler cannot lengthen, how far it reaches. */
  reach?: number | undefined;
  /** For a branch that only its mnemonic keeps short, the mnemonic without that. */
  longMnemonic?: string | undefined;
}

/** A symbol in an operand. */
export interface Mention extends SymbolToken {
  /** As for relocations. literal: it loads the constant that is there. fixed: an address that must be near. */
  kind: "branch" | "address" | "access" | "literal" | "fixed" | "other";
  /** In a directive with several items, where this one's bytes start. */
  at?: number;
  /** The whole statement with a local label in the symbol's place, if changing the name alone would be wrong. */
  withLocal?: ((label: string) => string) | undefined;
}

export interface SymbolToken {
  name: string;
  /** Its place in the operand text. */
  start: number;
  end: number;
  /** What follows the name, as in `f@PLT` or `f(GOT)`, in capitals. */
  modifier: string;
  /** A constant that is added to it. */
  offset: number;
}

const NAME = String.raw`[A-Za-z_.\u0080-\uffff][\w.$\u0080-\uffff]*`;
const TOKEN = new RegExp(
  String.raw`[%@\\]\w+|:\w+:|0[xX][\da-fA-F]+|("(?:\\.|[^"\\])*"|${NAME}|\d+[bf]\b)(?:@(\w+)|\(([A-Za-z_]{3,}\d*)\))?(?=(\s*[-+]\s*\d+\b)?)|\d\w*`,
  "g",
);

/** The words of an operand that may be symbols. The caller knows which of them are registers or keywords. */
export function symbolTokens(text: string): SymbolToken[] {
  return [...text.matchAll(TOKEN)].flatMap(
    ({ 1: written, 2: atModifier, 3: inParentheses, 4: added, index }) => {
      if (!written) return [];
      const name = written.startsWith('"') ? written.slice(1, -1) : written;
      const modifier = (atModifier ?? inParentheses ?? "").toUpperCase();
      return [
        {
          name,
          start: index,
          end: index + written.length,
          modifier,
          offset: Number(added?.replace(/\s/g, "") ?? 0),
        },
      ];
    },
  );
}
