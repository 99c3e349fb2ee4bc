// C++ tests among the rest of a project: C units, further sources, fakes, hardware and edits.
import { expect } from "vitest";
import { expectAsNamed, runSuites, words, writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";

test.for(["gcc", "clang"])("a test in C++ tests a unit in C: %s", async (cc, { box }) => {
  writeAll(box, {
    "pump.c": `struct state { int level; char class; };
      int sensor(int channel);
      int valve(void);
      static int scale(int new, const char *restrict unit) { (void)unit; return new * 2; }
      static struct state state;
      int level(void) { return state.level = scale(sensor(3), "l") + valve(); }`,
    "pump_test.cxx": `#include "objmock.h"
      #include <string>
      int valve(void) { return 100; }
      test(lambdas) {
          std::string seen;
          objmock.scale.func = [&](int raw, const char *unit) { seen = unit; return raw + 1; };
          objmock_returns(sensor, 5);
          assert_eq(106, level());
          assert_eq("l", seen);
          assert_eq(106, state.level + state.class_);
          assert_eq(4, scale(2, ""));
      }
      test(bad_throw) { throw 3; }`,
  });
  const flags = words(
    "-- -std=c11 -std=c++14 -Wall -Wstrict-prototypes -Wnon-virtual-dtor -fno-rtti -Werror",
  );
  const { stdout } = await expectAsNamed(box, ["--cc", cc, ...flags]);
  expect(stdout).toContain("nothing caught the exception int");
});

test.for(["gcc", "clang"])("further sources stay real, and fakes are used: %s", async (cc, { box }) => {
  writeAll(box, {
    "parts.h": `inline int base() { return 2; }
      inline int doubled() { return base() * 2; }
      struct Shape { virtual int sides(); virtual ~Shape(); };
      struct Absent { Absent(int); virtual int size() const; virtual ~Absent(); };
      int helper(); int faked(); int lost(); Shape *shape();
      extern const int table[];`,
    "parts.cpp": `#include "parts.h"
      int Shape::sides() { return 3; }
      Shape::~Shape() {}
      Shape *shape() { static Shape only; return &only; }
      int helper() { return doubled() + lost(); }`,
    "unit.cpp": `#include "parts.h"
      struct Big : Absent { Big() : Absent(1) {} };
      int top() { return helper() + doubled() + faked() + table[3]; }
      int sides() { return shape()->sides(); }
      bool is_big(Absent *any) { return dynamic_cast<Big *>(any) && any->size() == 0; }
      int main() { return 7; }`,
    "unit_test.cpp": `#include "objmock.h"
      int faked() { return 100; }
      test(real_helper) { objmock.helper.func = objmock_real(helper); assert_eq(104, top()); }
      test(virtual_elsewhere) {
          objmock.shape.func = objmock_real(shape);
          objmock.Shape.sides.retval = 9;
          assert_eq(9, sides());
      }
      test(type_information) { Big big; Absent plain(1); assert_eq(is_big(&big) && !is_big(&plain)); }
      test(own_main) { assert_eq(7, MAIN()); }`,
  });
  await expectAsNamed(box, ["--cc", cc, "--", "parts.cpp"]);
});

test("a test may include its unit, after macros for it", async ({ box }) => {
  writeAll(box, {
    "unit.cpp": "static int base() { return 1; }\nint top() { return base() + EXTRA; }",
    "unit_test.cpp": `#include "objmock.h"
      #define EXTRA 10
      #include "unit.cpp"
      test(with_macro) { objmock.base.retval = 5; assert_eq(15, top()); }
      test(bad_line) { assert_eq(0, top()); }`,
  });
  expect((await expectAsNamed(box)).tests.bad_line.failures[0].line).toBe(5);
});

test.for(["--cc gcc", "--cc clang -- -O2", "--target cortex-m4 -- -fno-exceptions -fno-rtti"])(
  "registers work: %s",
  async (options, { box }) => {
    // On a board the register API serves only RAM.
    const address = options.includes("--target") ? "0x200f0000" : "0x40004400";
    writeAll(box, {
      "uart.cpp": `#include <stdint.h>
        struct Registers { volatile uint32_t status, data; };
        template <uintptr_t Address> class Uart {
            static Registers &registers() { return *reinterpret_cast<Registers *>(Address); }
        public:
            virtual void put(char c) { __asm__ volatile("cpsid i"); while (!(registers().status & 1)) {} registers().data = c; }
        };
        void say() { Uart<${address}> uart; uart.put('a'); }`,
      "uart_test.cpp": `#include "objmock.h"
        static Registers *const uart = reinterpret_cast<Registers *>(${address});
        module_test(waits) {
            int written = 0;
            objmock_register_reads(&uart->status, 0, 0, 1);
            objmock_register_on_write(&uart->data, [&](uint32_t value) { written = value; });
            say();
            assert_eq('a', written);
            assert_eq(3, objmock_register_read_count(&uart->status));
        }`,
    });
    await expectAsNamed(box, words(options));
  },
);

test("edits take effect, and other frameworks' tests and checks are not lost", async ({ box }) => {
  writeAll(box, {
    "limit.h": "inline int limit() { return 1; }",
    "unit.cpp": '#include "limit.h"\nint top() { return limit(); }',
    "unit_test.cpp": `#include "objmock.h"
      #include <gtest/gtest.h>
      module_test(one) { EXPECT_EQ(1, top()); }
      TEST(Other, One) {}`,
    "other_test.cpp": "#include <gtest/gtest.h>\nTEST(Other, Two) {}",
  });
  const run = () => runSuites(box, ["--", "-lgtest"]);
  const first = await run();
  expect(first.verdicts).toEqual({ one: "passed" });
  expect(first.stderr).toMatch(/other_test.cpp: .*does not include objmock.h[^]*its TEST\(...\) is another/);
  box.write("limit.h", "inline int limit() { return 2; }");
  expect((await run()).verdicts).toEqual({ one: "failed" });
});

test.for(["gcc", "clang"])(
  "a template in a header is a unit, with the types that its test gives it: %s",
  async (cc, { box }) => {
    writeAll(box, {
      "include/ring.hpp": `#pragma once
      void overflow(int size);
      template <class T, int Size> class Ring {
          bool is_full() const { return count == Size; }
          int count = 0;
      public:
          bool push(T) { if (is_full()) overflow(Size); else count++; return count > 0; }
      };`,
      "test/ring_test.cpp": `#include "objmock.h"
      #include "ring.hpp"
      test(full) {
          Ring<char, 4> ring;
          objmock.Ring.is_full.retval = true;
          assert_eq(!ring.push('a'));
          assert_eq(4, objmock_call(overflow, 0)->args.arg0);
      }
      test(bad_stub) { Ring<char, 4> ring; ring.push('a'); assert_eq(1, objmock.overflow.call_count); }`,
    });
    await expectAsNamed(box, ["--cc", cc]);
  },
);

test("an overload that only the test brings in is named", async ({ box }) => {
  writeAll(box, {
    "unit.cpp":
      "struct Log { void put(int); void put(char); void late() { put('a'); } };\nvoid top(Log &log) { log.put(1); }",
    "unit_test.cpp": `#include "objmock.h"
      test(late) { Log().late(); assert_eq(0, objmock.Log.put.call_count); }`,
  });
  await expectAsNamed(box, [], { warnings: /the calls of Log::put\(char\) do not reach objmock.Log.put/ });
});
