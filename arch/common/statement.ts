/** One statement of assembly text, as src/asm reads it. */
export interface Statement {
  /** A label is a statement of its own. An assignment, `a = b`, comes out as `.set a, b`. */
  kind: "label" | "directive" | "instruction";
  /** A label's name, or the directive or mnemonic in lower case. */
  name: string;
  /** Comments are blanked out, so that positions in it are positions in the file. */
  operands: string;
  /** All of it as written, but for comments. */
  text: string;
  line: number;
  start: number;
  operandsStart: number;
  end: number;
  /** Set if the text is not at that place in the file: it is what made the statement, such as "the macro ENTRY". */
  madeBy?: string;
}
