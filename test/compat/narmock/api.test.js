import { expect } from "vitest";
import { ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const NARMOCK = `${process.execPath} ${ROOT}dist/objmock.js narmock`;

const HEADER = `
  typedef int (*operation)(int, int);
  int add(int left, int right);
  int keep_names(const int values[], operation how);
  void ring(void);
  int old_style();
  int (*pick(int which))(int, int);
  int total(int count, ...);
  struct handle;
  int use(struct handle *handle);
  extern int rings;`;

const LIBRARY = `#include <stdarg.h>
  #include "lib.h"
  int rings;
  int add(int left, int right) { return left + right; }
  int keep_names(const int values[], operation how) { return how(values[0], values[1]); }
  void ring(void) { rings++; }
  int old_style() { return 1; }
  int (*pick(int which))(int, int) { return which ? add : 0; }
  int total(int count, ...) {
      va_list rest;
      int sum = 0;
      va_start(rest, count);
      while (count--) sum += va_arg(rest, int);
      va_end(rest);
      return sum;
  }`;

const SUITE = `#include <assert.h>
  #include <errno.h>
  #include <stdarg.h>
  #include <stdio.h>
  #include <time.h>
  #include "__mocks__.h"
  #include "lib.h"
  struct handle { int number; };
  static int subtract(int left, int right) { return left - right; }
  static int last(int count, ...) {
      va_list rest;
      int value = 0;
      va_start(rest, count);
      while (count--) value = va_arg(rest, int);
      va_end(rest);
      return value;
  }
  int main(void) {
      const int pair[] = {5, 3};
      assert(MOCK(add)->last_call == NULL && add(1, 2) == 3 && MOCK(add)->call_count == 1);
      MOCK(add)->mock_errno(EIO)->mock_return(9);
      assert(add(4, 5) == 9 && errno == EIO);
      assert(MOCK(add)->last_call->arg2 == 5 && MOCK(add)->last_call->return_value == 9);
      assert(MOCK(add)->last_call->errsv == EIO);
      MOCK(add)->mock_implementation(subtract);
      assert(add(4, 5) == -1);
      MOCK(add)->disable_mock();
      errno = 0;
      assert(add(4, 5) == 9 && errno == 0 && MOCK(add)->call_count == 4);
      assert(MOCK(add)->reset()->call_count == 0 && MOCK(add)->last_call == NULL);
      MOCK(add)->mock_return(1);
      assert(add(2, 2) == 1);
      narmock_reset_all_mocks();
      assert(MOCK(add)->call_count == 0 && add(2, 2) == 4);
      MOCK(add)->reset();

      MOCK(use)->mock_return(3);
      struct handle own = {8};
      assert(use(&own) == 3 && MOCK(use)->last_call->arg1->number == 8);

      MOCK(ring)->mock_return();
      ring();
      assert(rings == 0);
      assert(keep_names(pair, subtract) == 2 && MOCK(keep_names)->last_call->values == pair);

      MOCK(old_style)->mock_return(2);
      MOCK(pick)->mock_return(subtract);
      MOCK(time)->mock_return(42);
      assert(old_style() == 2 && pick(0) == subtract && time(NULL) == 42);

      assert(total(9, 1, 2, 3, 4, 5, 6, 7, 8, 9) == 45 && MOCK(total)->last_call->arg1 == 9);
      MOCK(total)->mock_implementation(last);
      assert(total(9, 1, 2, 3, 4, 5, 6, 7, 8, 10) == 10);

      assert(!fopen("absent", "r") && MOCK(fopen)->last_call->errsv == ENOENT);
      puts("ok");
  }`;

test.for(["gcc", "clang"])(
  "a Narmock suite passes with %s, from an empty header and from its own",
  async (cc, { box }) => {
    box.write("lib.h", `#pragma once${HEADER}`);
    box.write("lib.c", LIBRARY);
    box.write("tests/suite.c", SUITE);
    expect((await box.objmock("narmock", "-f", "-d", "tests")).stdout).toBe("\n");
    box.write("tests/__mocks__.h", "");
    const shell = (command) => box.must(["sh", "-c", command]);
    const flags = "-std=c11 -Og -Wall -Wextra -Werror -fsanitize=address -I.";
    // The second round preprocesses what the first one generated.
    for (let round = 0; round < 2; round++) {
      await shell(`${cc} -std=c11 -I. -E tests/*.c | ${NARMOCK} -g -d tests -k 'keep_.*'`);
      await shell(`${cc} ${flags} $(${NARMOCK} -f -d tests) tests/*.c lib.c`);
      expect(await box.must(["./a.out"])).toBe("ok\n");
    }
  },
);

test("an undeclared function, and a command that is neither -g nor -f, are refused", async ({ box }) => {
  box.write("t.i", "void t(void) { MOCK(nowhere); }");
  expect(await box.objmock("narmock", "-g", "t.i")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("nowhere is not declared"),
  });
  expect((await box.objmock("narmock")).status).toBe(2);
});

test(
  "a project that still has Narmock's own header can switch, and a runner can reset",
  { tags: ["quick"] },
  async ({ box }) => {
    const oldHeader = `#define MOCK(f) (_narmock_get_mock_for_##f((void *)&f))
    const struct old *_narmock_get_mock_for_getppid(const void *function);
    const struct old *_narmock_get_mock_for_no_longer_used(const void *function);`;
    box.write("__mocks__.h", oldHeader);
    box.write(
      "main.c",
      `#include <unistd.h>
    #include "__mocks__.h"
    int main(void) {
        MOCK(getppid)->mock_return(-7);
        if (getppid() != -7) return 1;
    #if _NARMOCK_RESET_ALL_MOCKS == 1
        narmock_reset_all_mocks();
    #endif
        return getppid() == -7;
    }`,
    );
    expect((await box.objmock("narmock", "-f")).stdout).toBe(
      "-Wl,--wrap=getppid -Wl,--wrap=no_longer_used\n",
    );
    await box.must(["sh", "-c", `gcc -E main.c | ${NARMOCK} -g && gcc $(${NARMOCK} -f) *.c`]);
    expect((await box.try(["./a.out"])).status).toBe(0);
  },
);
