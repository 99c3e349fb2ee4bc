import fc from "fast-check";
import { expect } from "vitest";
import { showReal } from "../../src/suite/run/reals.ts";
import { expectAsNamed, runSuites, suite, words } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const PLATFORMS = ["--cc gcc", "--cc clang-19 -- -O2", "--target cortex-m4 -- -O2 -gsplit-dwarf -g1"];

const NUMBERS = `
test(equal_across_types) {
    assert_eq(1, 1.0); assert_eq(1, 1LL); assert_eq(0.3, 0.1 + 0.2); assert_eq(-3.0f, -3); assert_eq(1.0, 1.000009);
    assert_eq((char)0xE9, 0xE9); assert_eq((void *)-1, -1); assert_eq(__builtin_inf(), __builtin_inf());
}
test(bad_fraction) { assert_eq(1, 1.5); }
test(bad_high_bits) { assert_eq(1, 0x100000001LL); }
test(bad_char) { assert_eq((char)'A', 0x141); }
test(bad_address) { assert_eq((void *)1, 0x100000001ULL); }
test(bad_last_bit) { assert_eq(9007199254740992.0, 9007199254740993LL); }
test(bad_nan) { assert_eq(0, __builtin_nan("")); }
test(bad_tolerance) { assert_eq(1.0, 1.00002); }
test(near) { assert_near(100, 101.5, 2); assert_near_rel(1e-9, 1.005e-9, 0.01); assert_near(0.0, -0.0, 0); }
test(bad_near) { assert_near(1e-7, 9e-7, 1e-9); }
test(bad_near_rel) { assert_near_rel(1e-9, 1.02e-9, 0.01); }
test(bad_near_infinity) { assert_near_rel(__builtin_inf(), 5.0, 0.01); }
test(bad_near_nan) { assert_near(1.0, __builtin_nan(""), 1e9); }
#ifdef __SIZEOF_INT128__
test(wide) { assert_eq(-1, (__int128)-1); }
test(bad_wide) { assert_eq(1, ((__int128)1 << 64) + 1); }
test(bad_quadruple) { assert_eq((__float128)1e30, (__float128)1e30 + 1); }
#endif`;

test.for([...PLATFORMS, "--cc gcc -- -Ofast -fpack-struct -fshort-enums"])(
  "no value is cut down before it is compared, with %s",
  async (args, { box }) => {
    suite(box, "", NUMBERS);
    const { tests } = await expectAsNamed(box, words(args), {
      warnings: /^(.*leaves out the tests wide.*\n.*\n)?$/,
    });
    expect(tests.bad_fraction.failures[0]).toMatchObject({ expected: "1", actual: "1.5" });
    expect(tests.bad_char.failures[0]).toMatchObject({ expected: "'A'", actual: "321" });
  },
);

const STRUCTS = `#include <string.h>
#include "objmock.h"
struct pin { char port; int speed; };
typedef struct {
    char flag; unsigned low : 3; int high : 9; long double real; struct pin pins[2][2]; char name[6]; void *next;
    union { short word; char byte; }; double _Complex wave;
} board;
static void fill(board *made, int padding) {
    int index;
    memset(made, padding, sizeof *made);
    made->flag = 1; made->low = 5; made->high = -7; made->real = 2; made->next = 0; made->word = 3; made->wave = 4;
    memcpy(made->name, "hello", 6);
    for (index = 0; index < 4; index++) { made->pins[index / 2][index % 2].port = 1; made->pins[index / 2][index % 2].speed = 50; }
}
static board a, b;
void setUp(void) { fill(&a, 0); fill(&b, 0xAA); }
test(padding) { assert_eq(a, b); assert_eq(a.pins[0][1], b.pins[1][0]); }
test(local_type) {
    struct { char c; long long n; } x, y;
    memset(&x, 1, sizeof x); memset(&y, 2, sizeof y); x.c = y.c = 0; x.n = y.n = 9;
    assert_eq(x, y);
}
test(bad_members) {
    b.high = -8; b.real = 2.5; b.pins[1][0].speed++; b.name[4] = 'O'; b.next = (void *)16; b.wave = 5;
    assert_eq(a, b);
}
test(bad_bit) { b.low = 4; assert_eq(a, b); }
test(bad_union) { b.word = 0x103; assert_eq(a, b); }`;

test.for(PLATFORMS)("structs are compared by member, with %s", async (args, { box }) => {
  suite(box, "", STRUCTS);
  const { tests } = await expectAsNamed(box, words(args));
  expect(tests.bad_members.failures[0].details).toEqual([
    ".high: expected -7, actual -8",
    ".real: expected 2, actual 2.5",
    ".pins[1][0].speed: expected 50, actual 51",
    ".name: expected 68 65 6c 6c 6f 00, actual 68 65 6c 6c 4f 00, first difference at byte 4",
    ".next: expected NULL, actual 0x10",
    ".wave.real: expected 4, actual 5",
  ]);
});

test("a struct's padding is never read, as valgrind judges", async ({ box }) => {
  const unit =
    "struct pin { char port; int speed; }; struct pin make(void) { struct pin p; p.port = 1; p.speed = 2; return p; }";
  suite(box, unit, "test(t) { assert_eq(make(), make()); }");
  await expectAsNamed(box, ["--valgrind"]);
});

test("a check that holds only because both values are tiny draws one warning", async ({ box }) => {
  suite(
    box,
    "",
    "test(t) {\nfor (int i = 0; i < 3; i++) assert_eq(1e-7, 9e-7);\nassert_eq(0.0, 0.1 + 0.2 - 0.3); assert_eq(1e-7, 1e-7f); }",
  );
  await expectAsNamed(box, [], {
    warnings: /^unit_test.c:3: warning: 1e-7 and 9e-7 .* 0\.00001.*\n.*assert_near.*\n$/,
  });
});

test("a failure shows the right digits, and a difference that is far in", async ({ box }) => {
  suite(
    box,
    "",
    `test(t) { assert_eq(0.1f, 1.5e-4000L); assert_eq(1e18L, 1e18L + 1); assert_eq(-2.5e200, 1.5e4000L); }
     static char a[200000], b[200000];
     test(far) { b[150000] = 1; assert_mem_eq(a, b, sizeof a); }`,
  );
  const { tests } = await runSuites(box);
  expect(tests.t.failures.map(({ expected, actual }) => `${expected} ${actual}`)).toEqual([
    "0.1 1.5e-4000",
    "1000000000000000000 1000000000000000001",
    "-2.5e+200 1.5e+4000",
  ]);
  expect(tests.far.failures[0].details[0]).toBe("first difference at byte 150000");
});

test("every double is shown with digits that read back as that double", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true }), (value) => {
      const field = Buffer.from([53, 53, ...Array(8).fill(0)]);
      field.writeDoubleBE(value, 2);
      expect(Number(showReal(field))).toBe(value);
    }),
    { seed: 1, numRuns: 500 },
  );
});
