// Finds a file's `asm` statements, and the variables that it binds to registers.
// Reference: GCC manual, "How to Use Inline Assembly Language in C Code".
import { ASM } from "../../header/keywords.js";
import { unescapeString } from "../../header/tokens.js";
import type { Source } from "../source/source.js";

export interface AsmStatement {
  /** The positions of its keyword, and of its last parenthesis. */
  start: number;
  end: number;
  text: string;
  /** The text as the source spells it. */
  literal: string;
  outputs: Operand[];
  inputs: Operand[];
  clobbers: string[];
  isInFunction: boolean;
}

export interface Operand {
  constraint: string;
  /** The positions of the parentheses around its expression. */
  open: number;
  close: number;
}

/** As in `register int result asm("r0")`. */
export interface RegisterVariable {
  start: number;
  end: number;
  register: string;
  isInFunction: boolean;
}

export interface InlineAssemblyUses {
  statements: AsmStatement[];
  variables: RegisterVariable[];
}

const QUALIFIER = /^(__)?(volatile|inline|goto|const)(__)?$/;

export function findAssembly(source: Source): InlineAssemblyUses {
  const uses: InlineAssemblyUses = { statements: [], variables: [] };
  for (const start of source.wordsLike(ASM)) {
    let open = start + 1;
    while (QUALIFIER.test(source.textAt(open))) open++;
    // In strict ISO C, `asm` may be the name of a function.
    if (source.textAt(open) !== "(" || !source.textAt(open + 1).startsWith('"')) continue;
    const end = source.partnerOf(open);
    const isInFunction = source.functions.some((body) => body.open < start && start < body.close);
    if (startsStatement(source, start))
      uses.statements.push({ start, end, isInFunction, ...partsOf(source, open) });
    else if (source.hasWordBetween("register", source.startOfStatement(start), start))
      uses.variables.push({ start, end, isInFunction, register: stringsIn(source, open, end).join("") });
  }
  return uses;
}

/** Otherwise it follows a declarator, and gives that a symbol or a register. */
function startsStatement(source: Source, position: number): boolean {
  const previous = source.textAt(position - 1);
  if (previous === ")")
    return /^(if|while|for|switch)$/.test(source.textAt(source.partnerOf(position - 1) - 1));
  return /^([;{}:]?|else|do|__extension__)$/.test(previous);
}

// "(" text ( ":" outputs ( ":" inputs ( ":" clobbers ( ":" labels )? )? )? )? ")"
function partsOf(source: Source, open: number): Omit<AsmStatement, "start" | "end" | "isInFunction"> {
  const close = source.partnerOf(open);
  const afterText = source.find([":"], open + 1, close);
  const afterOutputs = source.find([":"], afterText + 1, close);
  const afterInputs = source.find([":"], afterOutputs + 1, close);
  return {
    text: stringsIn(source, open, afterText).join(""),
    literal: source.tokens
      .slice(open + 1, afterText)
      .map(({ text }) => text)
      .join(" "),
    outputs: operandsIn(source, afterText + 1, afterOutputs),
    inputs: operandsIn(source, afterOutputs + 1, afterInputs),
    clobbers: stringsIn(source, afterInputs, source.find([":"], afterInputs + 1, close)),
  };
}

// operand = ( "[" name "]" )? constraint "(" expression ")"
function operandsIn(source: Source, start: number, end: number): Operand[] {
  const open = source.find(["("], start, end);
  if (open >= end) return [];
  const close = source.partnerOf(open);
  return [
    { constraint: stringsIn(source, start, open).join(""), open, close },
    ...operandsIn(source, close + 1, end),
  ];
}

function stringsIn(source: Source, start: number, end: number): string[] {
  return source.tokens
    .slice(start, end)
    .flatMap(({ text }) => (text.startsWith('"') ? unescapeString(text.slice(1, -1)) : []));
}

/** Each instruction or directive of an assembler text, without labels and comments. */
export function instructionsIn(text: string): string[] {
  return text
    .replace(/\/\*[^]*?\*\/|\/\/.*|(?<!,\s*)#.*|(?<=^|\s)@\s.*/gm, " ")
    .split(/[\n;]/)
    .map((line) => line.replace(/^(\s*[\w.$%=]+:)*/, "").trim())
    .filter((line) => line !== "");
}

/** Nothing for a directive, or for a name that an operand completes. */
export function mnemonicOf(instruction: string): string | undefined {
  return /^[a-z][\w.]*(?=\s|$)/i.exec(instruction)?.[0].toLowerCase();
}
