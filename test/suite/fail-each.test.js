// `objmock test --fail-each`: each planted fault is found once, and sound code draws no report.
import { expect } from "vitest";
import { findingsOf, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const FAULTY = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct pair { char *key, *value; };
int flash_read(int address);
void unchecked(void) { char *volatile p = malloc(4); p[0] = 1; free(p); }
int leaks(void) { char *volatile a = malloc(4);
  char *volatile b = strdup("b"); if (!a || !b) { free(b); return -1; } free(a); free(b); return 0; }
int hangs(void) { int byte = flash_read(0); while (byte < 0) continue; return byte; }
void frees_twice(void) { char *volatile a = malloc(32); if (!a) return;
  char *volatile b = malloc(4); if (!b) { free(a); memset(a, 0, 32); } free(b);
  free(a); }
int keeps_file(void) { FILE *file = fopen("/dev/zero", "r"); char byte; if (!file) return -1;
  if (fread(&byte, 1, 1, file) != 1) return -1; return fclose(file); }
int pair_init(struct pair *pair) { pair->key = malloc(4); if (!pair->key) return -1;
  pair->value = malloc(4); return pair->value ? 0 : -1; }
void pair_free(struct pair *pair) { free(pair->key); free(pair->value); }`;
const FAULTY_TESTS = `int flash_read(int address) { return address; }
module_test(unchecked) { for (int turn = 0; turn < 5; turn++) unchecked(); }
module_test(again) { unchecked(); }
module_test(leaks) { assert_eq(0, leaks()); }
module_test(hangs) { assert_eq(0, hangs()); }
module_test(frees_twice) { frees_twice(); }
module_test(keeps_file) { assert_eq(0, keeps_file()); }
module_test(pair) { struct pair pair; if (pair_init(&pair) == 0) pair_free(&pair); }`;

test.for(["--cc gcc", "--cc clang", "--cc gcc -- -O2", "--cc gcc -- -m32"])(
  "with %s, each fault is shown once, at the call that failed",
  async (options, { box }) => {
    suite(box, FAULTY, FAULTY_TESTS);
    const run = await runSuites(box, ["--timeout", "3", "--fail-each", "libc,flash_*=-1", ...words(options)]);
    expect(findingsOf(run), run.stderr).toEqual([
      "6: it crashes with SIGSEGV (invalid memory access) in unchecked (unit.c:6)",
      "8: it leaks what it got from malloc in leaks (unit.c:7)",
      "9: it hangs in hangs (unit.c:9)",
      "11: it frees a block for the second time in frees_twice (unit.c:12)",
      "14: it leaks what it got from fopen in keeps_file (unit.c:13)",
      "16: it leaves unfreed in the test's variables what it got from malloc in pair_init (unit.c:15)",
    ]);
    expect(run.stdout).toContain("5 more runs have this cause");
    expect(run.status).toBe(1);
  },
);

test("the printed command repeats just that run", { tags: ["quick"] }, async ({ box }) => {
  suite(box, FAULTY, "module_test(first) { leaks(); } module_test(second) { unchecked(); }");
  const { stdout } = await runSuites(box, ["--fail-each"]);
  const again = await runSuites(box, words(/to repeat it: objmock test (.*)/.exec(stdout)[1]));
  expect(findingsOf(again)).toEqual(["8: it leaks what it got from malloc in leaks (unit.c:7)"]);
  expect(again.stdout).toContain("1 run with a failing call");
});

const SOUND = `#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
struct list { char **items; int count; };
int list_add(struct list *list, const char *text) {
  char *copy = strdup(text);
  char **grown = copy ? realloc(list->items, (list->count + 1) * sizeof *grown) : NULL;
  if (!grown) { if (errno != ENOMEM) abort(); free(copy); return -1; }
  list->items = grown; grown[list->count++] = copy; return 0;
}
void list_free(struct list *list) { while (list->count > 0) free(list->items[--list->count]); free(list->items); }
char *cached(void) { static char *cache; if (!cache) cache = calloc(1, 8); return cache; }
char *greeting(void) { return strdup("hello"); }
void *must_have(size_t size) { void *block = malloc(size); if (!block) exit(3); return block; }
int first_line(const char *name) {
  FILE *file = fopen(name, "r"); char *line = NULL; size_t size = 0;
  if (!file) return -1;
  const int length = getline(&line, &size, file);
  free(line); fclose(file); return length;
}
int first_byte(const char *name) {
  char byte; const int file = open(name, O_RDONLY);
  if (file < 0) return -1;
  const int count = read(file, &byte, 1); close(file); return count;
}
static void *work(void *given) { free(malloc(8)); return given; }
void in_thread(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); }`;

test.for(["", "-- -O2", "--cc clang", "-- -fsanitize=address,undefined"])(
  "sound code draws no report %s",
  async (options, { box }) => {
    suite(
      box,
      SOUND,
      `#include <stdlib.h>
      module_test(adds) { struct list list = {0}; list_add(&list, "a"); list_add(&list, "b"); list_free(&list); }
      module_test(gives_up) { struct list list = {0};
        for (int turn = 0; turn < 3; turn++) if (list_add(&list, "a")) return;
        list_free(&list); }
      module_test(caches) { cached(); free(greeting()); }
      module_test(trusts_the_result) { char *text = greeting(); assert_eq('h', text[0]); free(text); }
      module_test(has_own_calls) { char *own = malloc(4); own[0] = 0; free(must_have(4)); free(own); }
      module_test(reads) { assert_eq(19, first_line("unit.c")); assert_eq(1, first_byte("unit.c")); }
      module_test(has_threads) { in_thread(); }`,
    );
    const run = await runSuites(box, ["--fail-each", ...words(options)]);
    expect(findingsOf(run), run.stdout).toEqual([]);
    expect(Number(/(\d+) runs with a failing call/.exec(run.stdout)[1])).toBeGreaterThanOrEqual(20);
    expect(run).toMatchObject({ status: 0, stderr: "" });
  },
);

test("a sanitizer's finding counts", async ({ box }) => {
  suite(
    box,
    `#include <stdlib.h>
    int copy(void) { char *old = calloc(1, 4); if (!old) return 0;
      char *more = malloc(4); if (!more) free(old);
      const int first = old[0]; if (more) free(old); free(more); return first; }`,
    "module_test(copies) { copy(); }",
  );
  expect(findingsOf(await runSuites(box, words("--fail-each -- -fsanitize=address")))).toEqual([
    "3: it draws a sanitizer's report (AddressSanitizer: heap-use-after-free) at unit.c:4",
  ]);
});

test("a value may be a name, and a static function may fail", async ({ box }) => {
  suite(
    box,
    `enum { BUSY = -7 };
    static int lock(void) { return 0; }
    int use(void) { static int slots[2]; const int slot = lock(); return slot == BUSY ? *(volatile int *)0 : slots[slot]; }`,
    "module_test(uses) { use(); }",
  );
  const run = await runSuites(box, ["--fail-each", "lock=BUSY,lokc=1"]);
  expect(findingsOf(run)).toEqual([expect.stringMatching(/^3: it crashes/)]);
  expect(run.stderr).toMatch(/--fail-each lokc has no effect/);
});

test.for([
  ["--fail-each flash_write", /does not know how 'flash_write' fails[^]*flash_write=-1/],
  ["--fail-each ,", /does not know how/],
  ["--fail-only nonsense", /cannot read 'nonsense'/],
  ["--fail-each --target cortex-m4", /cannot be used with/],
])("%s is refused", async ([options, message], { box }) => {
  suite(box, "int one(void) { return 1; }", "module_test(is_one) { assert_eq(1, one()); }");
  expect(await runSuites(box, words(options))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

const DIALECTS = {
  Unity: [
    "test_unit.c",
    '#include "unity.h"\n#include "unit.h"\nvoid test_it(void) { TEST_ASSERT_EQUAL(0, leaks()); }',
  ],
  CUTest: ["unit_test.c", '#include "cutest.h"\nmodule_test(it) { assert_eq(0, leaks()); }'],
  "C++": ["unit_test.cpp", '#include "objmock.h"\nmodule_test(it) { assert_eq(0, leaks()); }'],
};

test.for(Object.keys(DIALECTS))("it works for a test in %s", async (dialect, { box }) => {
  const [name, text] = DIALECTS[dialect];
  writeAll(box, {
    [name]: `${text}\n`,
    "unit.h": "int leaks(void);\n",
    "unit.c": `#include <stdlib.h>
      int leaks(void) { char *a = malloc(4); if (!a) return -1;
        char *b = malloc(4); if (!b) return -1; free(a); free(b); return 0; }`,
  });
  const run = await runSuites(box, ["--fail-each"]);
  expect(findingsOf(run), run.stderr).toEqual(["3: it leaks what it got from malloc in leaks (unit.c:2)"]);
});

test("a thousand calls each fail once", async ({ box }) => {
  suite(
    box,
    `#include <stdlib.h>
    void churn(int turn) { char *volatile block = malloc(8); if (block || turn == 987) *block = 1; free(block); }`,
    "module_test(churns) { for (int turn = 0; turn < 1000; turn++) churn(turn); }",
  );
  const { verdicts, stdout } = await runSuites(box, ["--fail-each"]);
  expect(verdicts).toEqual({ churns: "passed", "churns with call 988 failing": "crashed" });
  expect(stdout).toContain("1000 runs with a failing call");
});

const LOGS = {
  "port.h": "void log_error(int code);\nint port_reset(void);\n",
  "unit.h": "int leaks(void);\nint resets(void);\n",
  "unit.c": `#include <stdlib.h>
    #include "port.h"
    int leaks(void) { char *a = malloc(4); if (!a) return -1;
      char *b = malloc(4); if (!b) { log_error(1); return -1; } free(a); free(b); return 0; }
    int resets(void) { char *a = malloc(4); if (!a) return -1;
      char *b = malloc(4); if (!b) port_reset(); free(a); free(b); return 0; }`,
};

test("an unexpected call that only tells of the failure does not hide a leak", async ({ box }) => {
  writeAll(box, {
    ...LOGS,
    "unit_test.c": `#include "objmock.h"
      module_test(leaks) { log_error_mock_none(); leaks(); }
      module_test(resets) { port_reset_mock_none(); resets(); }`,
  });
  const run = await runSuites(box, ["--fail-each"]);
  expect(findingsOf(run)).toEqual(["4: it leaks what it got from malloc in leaks (unit.c:3)"]);
  expect(run.stdout).toMatch(
    /In 1 of them a mock .*\n.*unit::resets:2\n.*port_reset\(\) called unexpectedly/,
  );
});

test.for(["", "-- -O2 -D_FORTIFY_SOURCE=2"])(
  "what the unit holds when CMock stops it is no leak %s",
  async (options, { box }) => {
    writeAll(box, {
      ...LOGS,
      "test_unit.c": `#include "unity.h"\n#include "unit.h"\n#include "mock_port.h"
        void test_resets(void) { resets(); }\n`,
    });
    const run = await runSuites(box, ["--fail-each", ...words(options)]);
    expect(run.verdicts, run.stdout).toEqual({ test_resets: "passed" });
    expect(run.stdout).toContain("2 runs with a failing call. In 1 of them");
  },
);

test("what getline or a mock has given may leak, and a descriptor that the unit keeps does not", async ({
  box,
}) => {
  suite(
    box,
    `#include <fcntl.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <unistd.h>
    int two_lines(FILE *file) { char *line = NULL; size_t size = 0; if (getline(&line, &size, file) < 0) return free(line), -1;
      if (getline(&line, &size, file) < 0) return -1; free(line); return 0; }
    int load(void) { FILE *file = fopen("none", "r"); if (!file) return -1;
      char *text = malloc(4); if (!text) return -1; free(text); return fclose(file); }
    static int log_file = -1;
    int log_open(void) { log_file = open("/dev/null", O_WRONLY); return log_file < 0 ? -1 : write(log_file, "a", 1); }
    void log_close(void) { close(log_file); }`,
    `module_test(reads) { FILE *file = fopen("unit.c", "r"); two_lines(file); fclose(file); }
    module_test(loads) { static long handle; fopen_mock_once("none", "r", (FILE *)&handle); fclose_mock_once(0); load(); }
    module_test(logs) { if (log_open() > 0) log_close(); }`,
  );
  expect(findingsOf(await runSuites(box, ["--fail-each"]))).toEqual([
    "6: it leaks what it got from getline in two_lines (unit.c:5)",
    "8: it leaks what it got from fopen in load (unit.c:7)",
  ]);
});

test("in C++, a leak is found and traced through the mocks between", async ({ box }) => {
  writeAll(box, {
    "unit.cpp": `namespace io { int send(int);
      int *make() { return new int(1); }
      int post() { int *value = make();
        if (send(*value) < 0) return -1; delete value; return 0; }
      int run() { return post(); } }`,
    "unit_test.cpp": `#include "objmock.h"
      int io::send(int) { return 0; }
      module_test(runs) { io::run(); }`,
  });
  const run = await runSuites(box, ["--fail-each", "io::send=-1"]);
  expect(findingsOf(run)).toEqual([expect.stringMatching(/^4: it leaks .* operator new.* \(unit.cpp:2\)/)]);
  expect(run.stdout).toContain("called from io::run() (unit.cpp:5)");
});
