/** @module-tag quick */
import { expect } from "vitest";
import { matcher } from "../../src/support/globs.ts";
import { splitOperands } from "../../src/support/operands.ts";
import { splitWords } from "../../src/support/shell-words.ts";
import { probablyMeant } from "../../src/support/typos.ts";
import { test } from "../helpers/workspace.js";

test.for([`a  b`, `-DNAME='"a b"' c`, String.raw`a\ b "c \" d" ''`])(
  "%s is split as the shell splits it",
  async (text, { box }) => {
    const byShell = await box.must(["sh", "-c", String.raw`printf '%s\n' ${text}`]);
    expect(splitWords(text)).toEqual(byShell.split("\n").slice(0, -1));
  },
);

test("a glob matches whole names", () => {
  expect(["memcpy", "my_memcpy", "uart1", "uart12"].filter(matcher(["mem*", "uart?"]))).toEqual([
    "memcpy",
    "uart1",
  ]);
});

test("commas in brackets and strings do not split a list", () => {
  expect(splitOperands('8(%rax,%rbx), "a,b", {r0, r1}')).toEqual(["8(%rax,%rbx)", '"a,b"', "{r0, r1}"]);
});

test.for([
  ["scael", "scale"],
  ["scal", "scale"],
  ["uart1_read", undefined],
  ["other", undefined],
])("%s is taken for %s", ([typed, meant]) => {
  expect(probablyMeant(typed, ["scale", "uart2_read"])).toBe(meant);
});
