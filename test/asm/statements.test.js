/** @module-tag quick */
import { expect } from "vitest";
import { evaluate } from "../../src/asm/expressions.ts";
import { expandMacros } from "../../src/asm/macros.ts";
import { parseStatements } from "../../src/asm/statements.ts";
import { test } from "../helpers/workspace.js";

const parse = (text) => parseStatements(text, ["#"]);
const brief = (statements) =>
  statements.map(({ kind, name, operands }) => `${kind} ${name} ${operands.trim()}`.trim());

test("labels, separators, comments and strings are told apart", () => {
  expect(brief(parse('top: CALL f; ret # call g\n.ascii "a;b#c" /* x */\nsize= 4'))).toEqual([
    "label top",
    "instruction call f",
    "instruction ret",
    'directive .ascii "a;b#c"',
    "directive .set size, 4",
  ]);
});

test("a statement knows where its operands are in the text", () => {
  const text = "nop\n  /* why */ call  target\n";
  const [, { line, operandsStart, end }] = parse(text);
  expect([line, text.slice(operandsStart, end).trim()]).toEqual([2, "target"]);
});

test("what a macro makes is marked as not being in the file", () => {
  const expanded = expandMacros(parse(".macro GO to\ncall \\to\n.endm\nGO f\ncall g"), "unit.s", ["#"]);
  const calls = expanded.filter(({ name }) => name === "call");
  expect(calls.map(({ operands, madeBy }) => [operands.trim(), madeBy !== undefined])).toEqual([
    ["f", true],
    ["g", false],
  ]);
});

test.for(["1 + 2 * 3", "2 + 1 << 4", "8 - 1 | 2", "-(4 / 2) + ~0", "0x10 & 0x18"])(
  "%s has the value that the assembler gives it",
  async (expression, { box }) => {
    await box.compile("value.s", `.data\n.quad ${expression}\n`);
    await box.binutil("objcopy", "-O", "binary", "-j", ".data", "value.o", "value.bin");
    expect(evaluate(expression, () => undefined)).toBe(box.bytes("value.bin").readBigInt64LE());
  },
);
