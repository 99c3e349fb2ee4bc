// The parser by itself, on text that needs no preprocessor.
/** @module-tag quick */
import { expect, test } from "vitest";
import { parseUnit } from "../../src/header/parse.ts";
import { declare } from "../../src/header/print.ts";
import { tokenize } from "../../src/header/tokens.ts";

const parse = (text) => parseUnit(tokenize(text, "unit.c"));
const printed = (text, name) => declare(parse(text).declarations.get(name).type, name);

test.for([
  ["int f(void)", "f"],
  ["const char *const *f(int count, ...)", "f"],
  ["void (*signal(int number, void (*handler)(int)))(int)", "signal"],
  ["int (*table[4])(void)", "table"],
])("%s is printed as it was written", ([declaration, name]) => {
  expect(printed(`${declaration};`, name)).toBe(declaration);
});

test("the parameters of an old-style definition are promoted", () => {
  expect(printed("int f(a, b) char a; float b; { return a; }", "f")).toBe("int f(int a, double b)");
});

test("later declarations add to the first", () => {
  const { declarations } = parse(`static void stop(int) __asm__("halt");
    __attribute__((noreturn)) void stop(int code) { for (;;) {} }`);
  expect(declarations.get("stop")).toMatchObject({
    linkName: "halt",
    isStatic: true,
    isDefined: true,
    neverReturns: true,
    line: 1,
  });
});

test("a declaration that cannot be read costs no other", () => {
  const { declarations, unreadable } = parse("int before(void);\nint broken(int @);\nint after(void);");
  expect([...declarations.keys()]).toEqual(["before", "after"]);
  expect(unreadable).toMatchObject([{ line: 2, functionName: "broken" }]);
});

test("line markers give each token its file and line", () => {
  const { tokens } = tokenize('# 7 "pins.h" 1\nint pin;\n# 2 "unit.c" 2\nint top;', "unit.c");
  const placeOf = (word) =>
    tokens.filter(({ text }) => text === word).map(({ file, line }) => `${file}:${line}`);
  expect([placeOf("pin"), placeOf("top")]).toEqual([["pins.h:7"], ["unit.c:2"]]);
});
