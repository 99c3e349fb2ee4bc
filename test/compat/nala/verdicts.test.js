// The ways in which a Nala test could pass wrongly, or hang.
import { expect } from "vitest";
import { ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const INCLUDES = ["-I.", `-I${ROOT}runtime/nala`];
const STRICT = ["-Wall", "-Wextra", "-Werror"];

/** Builds tests.c as ./a.out. */
async function build(box, source, { runtime = `${ROOT}runtime/nala/nala.c` } = {}) {
  box.write("tests.c", source);
  await box.must(["gcc", ...INCLUDES, "-DNALA_GENERATE_MOCKS", "-E", "tests.c", "-o", "tests.i"]);
  await box.objmock("nala", "generate_mocks", "tests.i");
  const files = ["tests.c", "nala_mocks.c", runtime, "@nala_mocks.ldflags"];
  await box.must(["gcc", ...INCLUDES, ...STRICT, "-DNALA_INCLUDE_NALA_MOCKS_H", "-pthread", ...files]);
}

const run = (box, name) => box.try(["./a.out", `::${name}$`], { timeout: 30_000 });

const ENDINGS = `#include <pthread.h>
  #include <stdlib.h>
  #include <unistd.h>
  #include "nala.h"
  static void in_thread(void *(*function)(void *)) { pthread_t thread; pthread_create(&thread, NULL, function, NULL); }

  TEST(exits_when_done) { getppid_mock_once(7); getppid(); exit(0); }
  TEST(exits_too_soon) { getppid_mock_once(7); exit(0); }
  TEST(leaves_unchecked) { _exit(0); }
  static void *end_test(void *unused) { nala_exit(0); return unused; }
  TEST(thread_ends_test) { in_thread(end_test); pause(); }
  TEST(thread_ends_too_soon) { getppid_mock_once(7); in_thread(end_test); pause(); }

  /* The failing thread is held up in its report, since standard output is locked. */
  static void *fail(void *unused) { FAIL("in a thread"); return unused; }
  static void start_failing(void) { flockfile(stdout); in_thread(fail); usleep(500000); funlockfile(stdout); }
  TEST(returns_during_failure) { start_failing(); }
  TEST(leaves_during_failure) { start_failing(); _exit(0); }

  static void *read_key(void *unused) { getchar(); return unused; }
  static void start_reader(void) {
      int ends[2];
      ASSERT_EQ(pipe(ends), 0);
      dup2(ends[0], STDIN_FILENO);
      in_thread(read_key);
      while (ftrylockfile(stdin) == 0) { funlockfile(stdin); usleep(1000); }
  }
  TEST(captures_beside_reader) {
      start_reader();
      CAPTURE_OUTPUT(output, errors) { puts("ready"); }
      ASSERT_EQ(output, "ready\\n");
  }
  TEST(fails_beside_reader) { start_reader(); FAIL("no key"); }`;

test("a test passes only if its checks held, however it ends", async ({ box }) => {
  await build(box, ENDINGS);
  for (const name of ["exits_when_done", "thread_ends_test", "captures_beside_reader"])
    expect(await run(box, name), name).toMatchObject({ status: 0, stderr: "" });
  const failures = {
    exits_too_soon: "getppid() called fewer times",
    thread_ends_too_soon: "getppid() called fewer times",
    returns_during_failure: "in a thread",
    leaves_during_failure: "FAILED",
    fails_beside_reader: "no key",
  };
  for (const [name, words] of Object.entries(failures))
    expect(await run(box, name), name).toMatchObject({ status: 1, stdout: expect.stringContaining(words) });

  expect((await run(box, "leaves_unchecked")).stderr).toMatch(/^tests.c:9: warning: the test ended early/);
  expect((await run(box, "misspelt")).stderr).toContain("no test matches '::misspelt$'");
  expect((await box.try(["./a.out", "^$", "other"])).stderr).toMatch(
    /^[^\n]*'other' has no effect\n[^\n]*\n$/,
  );
});

const VALUES = `#include "nala.h"
  TEST(cut_down) {
      const uint8_t byte = 0;
      CAPTURE_OUTPUT(output, errors) { ASSERT_EQ(byte, 256); }
      ASSERT_EQ(errors, "");
      ASSERT_EQ(1, 1.5);
  }
  TEST(only_the_sign) { ASSERT_EQ(UINT32_MAX, -1); ASSERT_EQ((int8_t)-1, 0xff); ASSERT_LT(1, 2.5); ASSERT_EQ(2, 2.0); }
  TEST(wide) { ASSERT_EQ(-((__int128)1 << 64), 0); }
  TEST(folders) { ASSERT_FILE_EQ(".", ".."); }`;

test("no value is narrowed in silence, and a suite without mocks builds cleanly", async ({ box }) => {
  await build(box, VALUES);
  expect(await run(box, "cut_down")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(
      /^tests.c:4: warning: .*0 against 256[^]*tests.c:6: warning: .*1 against 1.5/,
    ),
  });
  expect(await run(box, "only_the_sign")).toMatchObject({ status: 0, stderr: "" });
  expect((await run(box, "wide")).stdout).toContain("-18446744073709551616 is not equal to 0");
  expect((await run(box, "folders")).status).toBe(1);
});

const ARGUMENTS = `#include "nala.h"
  #include "point.h"
  struct handle { int number; };
  int use(struct handle *handle);
  int greet(const char *name);
  int find(struct point **slot);
  int control(int request, ...);
  static void check_rest(int request, va_list rest) { ASSERT_EQ(va_arg(rest, struct point *)->x, request); }

  TEST(null_string) { greet_mock_once("Ada", 0); greet(NULL); }
  TEST(unwanted_string) { greet_mock_once(NULL, 0); greet("Bob"); }
  TEST(other_string) { greet_mock_once("one\\ngrey", 0); greet("one\\ngravel"); }
  TEST(other_bytes) { greet_mock_ignore_in(0); greet_mock_set_name_in("abcd", 4); greet("aXcd"); }
  TEST(other_pointer) {
      struct point here, *slot = NULL;
      find_mock_once(0);
      find_mock_set_slot_in(&slot, sizeof slot);
      slot = &here;
      find(&slot);
  }
  TEST(own_struct) {
      use_mock(0);
      use_mock_set_handle_in(&(struct handle){1}, sizeof(struct handle));
      use(&(struct handle){2});
  }
  TEST(dropped_call) { int handle = greet_mock_once("a", 0); greet_mock_reset(); greet_mock_get_params_in(handle); }
  TEST(variable_struct) {
      struct point point = {1, 2};
      control_mock(1, 0, "%p");
      control_mock_set_callback(check_rest);
      control_mock_set_va_arg_in_at(0, &point, sizeof point);
      control_mock_set_va_arg_in_assert_at(0, (nala_mock_in_assert_t)nala_mock_assert_struct_point);
      control(1, &point);
      point.y = 3;
      control(1, &point);
  }`;

test("a wrong argument is shown for what it is", async ({ box }) => {
  box.write("point.h", "#pragma once\nstruct point { int x, y; };");
  await build(box, ARGUMENTS);
  const expected = (text) => `\x1b[0m\x1b[1m${text}\x1b[0m`;
  const actual = (text) => `\x1b[0m\x1b[31m\x1b[1m${text}\x1b[0m`;
  const reports = {
    null_string: 'Actual memory pointer is NULL.\n  - expected "Ada"',
    unwanted_string: '- expected NULL\n  + actual   "Bob"',
    other_string: `- gre${expected("y")}\n  + gr${actual("av")}e${actual(" ...")}\n`,
    other_bytes: `- a${expected("b")}cd\n  + a${actual("X")}cd\n`,
    other_pointer: " is not equal to (nil)",
    own_struct: "Mocked use(handle): Memory mismatch.",
    dropped_call: "greet() has not been called yet",
    variable_struct: "3 is not equal to 2",
  };
  for (const [name, words] of Object.entries(reports))
    expect((await run(box, name)).stdout, name).toContain(words);
});

test("the mocks work with a runner that a project brings itself", async ({ box }) => {
  box.write(
    "runner.c",
    `#define _GNU_SOURCE
    #include <stdarg.h>
    #include <stdlib.h>
    #include "nala.h"
    void body(const char *which);
    const char *nala_format(const char *format, ...) {
        char *text; va_list values; va_start(values, format);
        return vasprintf(&text, format, values) < 0 ? "" : text;
    }
    void nala_test_failure(const char *message) { printf("runner: %s", message); exit(3); }
    int main(int count, char **words) { nala_suspend_all_mocks(); nala_reset_all_mocks(); body(words[count - 1]); }`,
  );
  const source = `#include <unistd.h>
    #include "nala.h"
    void nala_test_failure(const char *message);
    static void reject(const char *actual, const char *expected, size_t size) {
        (void)actual, (void)expected, (void)size;
        nala_test_failure("rejected");
    }
    void body(const char *which) {
        unlink_mock_once("50%s", 0);
        if (*which == 'h') { unlink_mock_set_name_in("a", 2); unlink_mock_set_name_in_assert(reject); }
        unlink("60%s");
    }`;
  await build(box, source, { runtime: "runner.c" });
  const { status, stdout } = await box.try(["./a.out", "string"]);
  expect(status).toBe(3);
  expect(stdout).toMatch(
    /^runner: Mocked unlink\(name\): [^]*"60%s"[^]*Diff:[^]*Mock traceback.*\n {2}at tests.c:9/,
  );
  expect((await box.try(["./a.out", "hook"])).stdout).toMatch(
    /^runner: rejected\s*Mocked unlink\(name\): [^]*Mock traceback/,
  );
});

test(
  "the shared runner stops a hang, and a warning can be silenced or made an error",
  { tags: ["quick"] },
  async ({ box }) => {
    await build(box, '#include "nala.h"\nTEST(hangs) { for (;;) {} }\nTEST(rounds) { ASSERT_EQ(1, 1.5); }');
    const runWith = (name, env) => box.try(["./a.out", name], { env });
    expect(await runWith("hangs", { OBJMOCK_TIMEOUT: "0.2" })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("timed out"),
    });
    expect(await runWith("rounds", {})).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("[narrowed-value]"),
    });
    expect(await runWith("rounds", { OBJMOCK_SILENCE: "clone,narrowed-value" })).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(await runWith("rounds", { OBJMOCK_FAIL_ON: "all" })).toMatchObject({ status: 1 });
  },
);

test("numbers of every width and sign are ordered and shown exactly", async ({ box }) => {
  await build(
    box,
    `#include "nala.h"
     #define WIDE ((__int128)1 << 100)
     TEST(holds) {
       ASSERT_LT(-1, 0); ASSERT_GT(~0u, 0); ASSERT_EQ(~0u, -1); ASSERT_EQ((signed char)-3, -3.0); ASSERT_EQ(0.1f, 0.1);
       ASSERT_LT(-WIDE, 1); ASSERT_GT(WIDE + 1, WIDE); ASSERT_NE(__builtin_nan(""), 0); ASSERT_LT("ab", "b");
     }
     TEST(small) { ASSERT_GE((short)-2, 7); }
     TEST(wide) { ASSERT_EQ(-WIDE, 5); }`,
  );
  expect(await run(box, "holds")).toMatchObject({ status: 0, stderr: "" });
  expect((await run(box, "small")).stdout).toContain("-2 is not greater than or equal to 7 (0xfffe, 0x7)");
  expect((await run(box, "wide")).stdout).toContain(
    `${-(2n ** 100n)} is not equal to 5 (0xfffffff${"0".repeat(25)}, 0x5)`,
  );
});
