// `objmock test` on C++: which functions have mocks, and what they do with C++ values.
import { expect } from "vitest";
import { expectAsNamed, runSuites, words, writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";

/** It needs no C++ library, so it also runs on a board. */
const PLAIN = {
  "motor.h": `#pragma once
    namespace plant {
    class Sensor { public: Sensor(); virtual ~Sensor(); int read() const; virtual int kind(); static int count; int pin; };
    struct Reading { int values[8]; char unit; };
    struct Volts { explicit Volts(int value) : value(value) {} int value; };
    inline Volts operator+(Volts a, Volts b) { return Volts(a.value + b.value); }
    class Motor {
    public:
        Motor();
        void step();
        int sum(Volts a);
        int warmth() { return sensor.read() + 1; }
        virtual int gear() const;
        int geared() const { return gear() * 2; }
    private:
        void ramp(int to);
        static int limit();
        Sensor sensor;
        int rpm;
    };
    Reading sample();
    void note(int);
    void note(const char *, ...);
    [[noreturn]] void panic(int);
    }
    extern "C" int hal_read(int);`,
  "motor.cpp": `#include "motor.h"
    namespace plant {
    namespace { int clamp(int value) { return value > 100 ? 100 : value; } }
    template <class T> T twice(T value) { return value + value; }
    Motor::Motor() : rpm(1) {}
    void Motor::ramp(int to) { rpm = to; }
    int Motor::limit() { return 60; }
    int Motor::gear() const { return 3; }
    void Motor::step() { ramp(sensor.read() > 100 ? 0 : clamp(twice(limit()))); Sensor::count++; }
    int Motor::sum(Volts a) { note(1); note("%d", 7); return (a + a).value + sample().values[7] + hal_read(2); }
    int kind_of(Sensor &sensor) { if (!sensor.pin) return sensor.kind(); panic(4); }
    }`,
  "motor_test.cpp": `#include "objmock.h"
    #include <stdarg.h>
    using namespace plant;
    static int set_ups;
    void setUp() { set_ups++; }
    test(members) {
        int seen = -1;
        objmock.plant.Sensor.read.retval = 120;
        objmock.plant.Motor.ramp.func = [&](plant::Motor *self, int rpm) { seen = rpm; };
        Motor motor;
        motor.step();
        assert_eq(0, seen);
        assert_eq(&motor, objmock.plant.Motor.ramp.args.self);
        assert_eq(1, motor.rpm);
        assert_eq(1, Sensor::count);
        assert_eq(1, set_ups);
    }
    test(internal_functions_and_templates) {
        objmock.plant.Motor.limit.retval = 4;
        objmock_returns(plant.twice, 500, 6);
        objmock.plant.clamp.func = objmock_real(plant.clamp);
        Motor motor;
        motor.step();
        motor.step();
        assert_eq(4, objmock.plant.twice.args.arg0);
        assert_eq(100, objmock_call(plant.Motor.ramp, 0)->args.arg0);
        assert_eq(6, objmock_call(plant.Motor.ramp, -1)->args.arg0);
        assert_eq(100, clamp(101));
    }
    test(virtual_functions) {
        Sensor sensor;
        Motor motor, *pointer = &motor;
        objmock.plant.Sensor.kind.retval = 5;
        objmock.plant.Motor.gear.retval = 10;
        assert_eq(5, kind_of(sensor));
        assert_eq(20, motor.geared());
        assert_eq(3, pointer->gear());
    }
    test(operators_start_real) {
        objmock.plant.sample.retval.values[7] = 100;
        objmock.hal_read.retval = 20;
        assert_eq(126, Motor().sum(Volts(3)));
        objmock.plant.operator_plus.retval = Volts(1);
        assert_eq(121, Motor().sum(Volts(3)));
    }
    test(overloads) {
        int seen = 0;
        objmock.plant.note.as<void(const char *, va_list)>().func = [&](const char *, va_list rest) { seen = va_arg(rest, int); };
        Motor().sum(Volts(0));
        assert_eq(1, objmock.plant.note.as<void(int)>().args.arg0);
        assert_eq(7, seen);
    }
    test(constructors_on_request) {
        objmock.plant.Sensor.constructor.func = [](Sensor *self) { self->pin = 9; };
        objmock.plant.Sensor.destructor.func = nullptr;
        { Motor motor; assert_eq(9, motor.sensor.pin); }
        assert_eq(1, objmock.plant.Sensor.destructor.call_count);
    }
    test(inline_functions) { objmock.plant.Sensor.read.retval = 2; assert_eq(3, Motor().warmth()); }
    test(no_return) {
        Sensor sensor;
        sensor.pin = 1;
        objmock_catch(kind_of(sensor));
        assert_eq("plant::panic", objmock_stopped_by);
    }
    module_test(all_real) {
        objmock.plant.Sensor.read.func = nullptr;
        Motor motor;
        motor.step();
        assert_eq(100, motor.rpm);
    }
    test(bad_member) { Reading other = Reading(); other.values[2] = 1; assert_eq(Reading(), other); }
    test(bad_call_of_nothing) { Sensor().read(); }`,
};

test.for([
  "--cc gcc -- -std=c++11 -O0 -Wall -Wextra -Werror -pedantic",
  "--cc g++ -- -std=c++20 -O2",
  "--cc clang -- -std=c++11 -O2 -Wall -Wextra -Werror",
  "--cc clang++-19 -- -std=c++20 -fuse-ld=lld",
  "--target cortex-m4 -- -fno-exceptions -fno-rtti -O2",
])("any function has a mock, and the link needs no glue: %s", async (options, { box }) => {
  writeAll(box, PLAIN);
  const { tests, stdout } = await expectAsNamed(box, words(options));
  expect(Object.keys(tests)).toHaveLength(11);
  expect(stdout).toContain(".values[2]: expected 0, actual 1");
  expect(stdout).toContain("the real plant::Sensor::read was called, but the program has none");
});

const VALUES = {
  "shop.cpp": `#include <memory>
    #include <stdexcept>
    #include <string>
    #include <vector>
    struct Counted {
        static int alive;
        std::string text;
        explicit Counted(const char *text) : text(text) { alive++; }
        Counted(const Counted &other) : text(other.text) { alive++; }
        ~Counted() { alive--; }
    };
    int Counted::alive;
    class Locked { Locked(const Locked &); public: Locked() {} };
    extern std::string banner;
    Counted fetch(Counted seed);
    std::string &title(const std::string &);
    std::unique_ptr<int> make();
    void keep(std::unique_ptr<int>);
    void keep_all(std::vector<std::unique_ptr<int>>);
    void hold(const Locked &);
    static int leaf(int x) { return x; }
    std::string fetched() { return fetch(Counted("a seed that is too long to be short")).text + title(banner + "?"); }
    void moved() { keep(make()); std::vector<std::unique_ptr<int>> all(2); keep_all(std::move(all)); hold(Locked()); }
    int guarded() { try { Counted local("x"); return leaf(1); } catch (const std::runtime_error &) { return -1; } }`,
  "shop_test.cpp": `#include "objmock.h"
    #include <bitset>
    test(by_value) {
        objmock.fetch.retval = Counted("got");
        objmock.title.retval = "!";
        banner = "hello";
        assert_eq("got!", fetched());
        assert_eq("a seed that is too long to be short", objmock.fetch.args.arg0.text);
        assert_eq("hello?", objmock.title.args.arg0);
        objmock_reset();
        assert_eq(0, Counted::alive);
    }
    test(move_only) {
        objmock.make.retval.reset(new int(3));
        moved();
        assert_eq(3, *objmock.keep.args.arg0);
        assert_eq(2u, objmock.keep_all.args.arg0.size());
        assert_eq(1, objmock.hold.call_count);
    }
    test(a_mock_throws) {
        objmock.leaf.func = [](int) -> int { throw std::runtime_error("no"); };
        assert_eq(-1, guarded());
        assert_eq(0, Counted::alive);
        assert_eq(std::bitset<2>(1).test(0));
    }
    test(bad_uncaught) {
        objmock.make.func = []() -> std::unique_ptr<int> { throw std::logic_error("out of ints"); };
        moved();
    }
    test(bad_no_default) { fetched(); }
    test(bad_vector) { assert_eq((std::vector<int>{1, 2}), std::vector<int>(1)); }`,
};

test.for(["gcc", "clang-19"])("values are neither leaked nor destroyed twice: %s", async (cc, { box }) => {
  writeAll(box, VALUES);
  const { stdout } = await expectAsNamed(box, ["--cc", cc, "--", "-fsanitize=address,undefined"]);
  expect(stdout).toContain("nothing caught the exception std::logic_error: out of ints");
  expect(stdout).toContain("fetch was called, and its result has no default constructor");
  expect(stdout).toContain("{1, 2}");
});

test(
  "a function that can have no mock is named, and costs no other",
  { tags: ["quick"] },
  async ({ box }) => {
    writeAll(box, {
      "unit.cc": `template <class F> int apply(F f) { return f(); }
      int other() { return 1; }
      int top() { return apply([] { return other(); }); }`,
      "unit_test.cc": `#include "objmock.h"
      test(rest) { objmock.other.retval = 4; assert_eq(4, top()); }`,
    });
    await expectAsNamed(box, [], { warnings: /apply<.*has no mock.*\n.*\[no-mock\]\n$/ });
    await expectAsNamed(box, ["--real", "apply"]);
  },
);

test("a mock that no call can reach is named", async ({ box }) => {
  writeAll(box, {
    "unit.cpp": `struct Port { virtual int get() = 0; };
      __attribute__((always_inline)) inline int forced() { return 1; }
      int top(Port &port) { return port.get() + forced(); }`,
    "unit_test.cpp": `#include "objmock.h"
      test(set) { objmock.Port.get.retval = 1; objmock.forced.retval = 2; assert_eq(0, objmock_total_calls()); }`,
  });
  const { stderr } = await runSuites(box);
  expect(stderr).toMatch(/no virtual call reaches the mock of Port::get\(\)[^]*\[unreached-mock\]/);
  expect(stderr).toMatch(/forced\(\).*inlined[^]*\[inlined\]/);
});

test.for(["gcc", "clang"])(
  "calls through thunks, pointers to members and std::function reach mocks: %s",
  async (cc, { box }) => {
    writeAll(box, {
      "unit.cpp": `#include <functional>
      struct Device { virtual int id() { return 1; } };
      struct Line { virtual int fire() { return 2; } };
      struct Uart : Device, Line { int fire() override { return 3; } int odd(); int even(); };
      int dispatch(Line &line) { return line.fire(); }
      int Uart::odd() { return 4; }
      int Uart::even() { return 5; }
      int through(int (Uart::*member)()) { Uart uart; return (uart.*member)(); }
      int hook() { return 6; }
      struct Late { int go() { return std::bind(hook)(); } };
      int run(const std::function<int()> &given) { try { return hook() + given(); } catch (int) { return -1; } }
      struct Status { int code; operator bool() const { return code == 0; } };`,
      "unit_test.cpp": `#include "objmock.h"
      test(thunk) { Uart uart; objmock.Uart.fire.retval = 9; assert_eq(9, dispatch(uart)); }
      test(members) {
          objmock.Uart.odd.retval = 10;
          objmock.Uart.even.retval = 20;
          assert_eq(30, through(&Uart::odd) + through(&Uart::even));
      }
      test(library) { objmock.hook.retval = 7; assert_eq(7, Late().go()); assert_eq(14, run(hook)); }
      test(handler) { objmock.hook.func = []() -> int { throw 1; }; assert_eq(-1, run(hook)); }
      test(bad_conversion) { assert_eq(Status{2}, Status{5}); }`,
    });
    await expectAsNamed(box, ["--cc", cc]);
  },
);
