import { expect } from "vitest";
import { expectAsNamed, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const UNIT = `#include <stdint.h>
int plain(uint32_t at) { return *(int *)(uintptr_t)at; }
int dma(uint32_t at) { return *(volatile int *)(uintptr_t)at; }`;

const IN_DATA = "int global = 3;\ntest(in_data) { assert_eq(3, dma((uintptr_t)&global)); }";

test("a pointer that was cut to 32 bits suggests -m32, with which it works", async ({ box }) => {
  suite(box, UNIT, `${IN_DATA}\ntest(on_stack) { int x = 3; assert_eq(3, plain((uintptr_t)&x)); }`);
  const { tests } = await runSuites(box);
  for (const { failures } of [tests.in_data, tests.on_stack])
    expect(failures[0].details.at(-1)).toContain("pass -- -m32");
  await expectAsNamed(box, ["--", "-m32"]);
});

// The first run picks the address that chance would rarely give, and later runs keep it.
const UNLUCKY_REGISTER = `#include <stdint.h>
#include <stdio.h>
int dma(uint32_t at);
static int global;
static uint32_t unlucky_register(const char *file_name) {
  uint32_t address = (uint32_t)(uintptr_t)&global;
  FILE *file = fopen(file_name, "a+");
  /* No register can be near null, or in AddressSanitizer's own memory. */
  if (address < 0x10000 || (address >= 0x7fff0000 && address < 0xA0000000)) address = 0x40000000;
  if (fscanf(file, "%x", &address) != 1) fprintf(file, "%x", address);
  fclose(file);
  return address;
}`;

test.for(["", "-- -fsanitize=address", "--cc clang-19 -- -fsanitize=address"])(
  "a register works that has the lower half of a variable's address by chance: %s",
  async (args, { box }) => {
    const tests = ["first", "last"].map(
      (name) => `test(${name}) { assert_eq(0, dma(unlucky_register("${name}"))); }`,
    );
    suite(box, UNIT, [UNLUCKY_REGISTER, ...tests].join("\n"));
    await expectAsNamed(box, words(args));
  },
);

test("so it does where tests share a process", async ({ box }) => {
  writeAll(box, {
    "unit.c": `${UNIT}\nint status(void) { return *(volatile int *)0x40004400; }`,
    "unit.h": "",
    "test_unit.c": `#include "unity.h"\n#include "unit.h"\n${UNLUCKY_REGISTER}
void test_it(void) { TEST_ASSERT_EQUAL(0, dma(unlucky_register("address"))); }`,
  });
  await expectAsNamed(box);
});

test("and --fail-each does not blame the call that failed", async ({ box }) => {
  suite(
    box,
    `${UNIT}\n#include <stdlib.h>\nint has_room(void) { void *room = malloc(1); free(room); return room != 0; }`,
    `${UNLUCKY_REGISTER}\nmodule_test(t) { if (!has_room()) dma(unlucky_register("address")); }`,
  );
  const { status, stdout } = await runSuites(box, ["--fail-each"]);
  expect(box.text("address")).toMatch(/^[0-9a-f]+$/);
  expect(status, stdout).toBe(0);
});
