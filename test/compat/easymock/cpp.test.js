// EasyMock's C++ API.
import { expect } from "vitest";
import { writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";

test.for(["g++", "clang++"])(
  "the mocks of two headers check calls and give outputs: %s",
  async (cxx, { box }) => {
    writeAll(box, {
      "dev.h": `#pragma once
      #include <string>
      #include <memory>
      #include <ostream>
      int add(int a, int b);
      extern "C" int c_fn(const char *s, void *buf);
      namespace ns { namespace in {
      struct P { int x; bool operator==(const P&o) const { return x==o.x; } };
      inline std::ostream &operator<<(std::ostream &o, const P &p) { return o << p.x; }
      class Dev { public: Dev() {} int read(int reg, int *out) const; static void boot(); std::string name(const std::string &pre, P p, int &n); std::unique_ptr<int> give(std::unique_ptr<int> v); int inl() { return 1; } private: void priv(); };
      void add(double v);
      void add(int v, int w);
      } }`,
      "clk.h": "namespace other { long now(); }",
      "main.cpp": `#include "easyMock_dev.h"
      #include "easyMock_clk.h"
      #include <cassert>
      #include <cstdio>
      using namespace ns::in;
      int main() {
        easyMock_init();
        EasyMock::add::ExpectAndReturn(1, 2, 3, EasyMock::cmp<int>, cmp);
        assert(::add(1, 2) == 3);
        Dev d, e; int v = 9, got = 0;
        EasyMock::ns::in::Dev::read::ExpectReturnAndOutput(&d, 4, nullptr, 7, EasyMock::cmp, nullptr, &v);
        assert(d.read(4, &got) == 7 && got == 9);
        EasyMock::ns::in::Dev::name::ExpectReturnAndOutput(nullptr, "a", P{1}, v, "r", cmp, cmp, nullptr, &v);
        got = 0; assert(e.name("a", P{1}, got) == "r" && got == 9);
        EasyMock::ns::in::Dev::give::ExpectAndReturn(nullptr, nullptr, std::unique_ptr<int>(new int(4)), nullptr);
        assert(*d.give(nullptr) == 4);
        EasyMock::other::now::ExpectAndReturn(5); assert(other::now() == 5);
        EasyMock::ns::in::Dev::boot::ExpectAndReturn(); Dev::boot();
        EasyMock::c_fn::ExpectReturnAndOutput("x", nullptr, 1, nullptr, nullptr, "hi", 3); char b[4]; c_fn("y", b); assert(b[1]=='i');
        assert(easyMock_check());
        EasyMock::ns::in::Dev::read::ExpectAndReturn(&d, 4, nullptr, 7, cmp, nullptr);
        e.read(5, nullptr); ns::in::add(1.0); EasyMock::other::now::ExpectAndReturn(5);
        assert(!easyMock_check()); puts(easyMock_getErrorStr());
      }`,
    });
    for (const header of ["dev.h", "clk.h"]) {
      const run = await box.objmock(
        "generate",
        "--api",
        "easymock",
        "--mock-cpp",
        "--header",
        header,
        "--cc",
        cxx,
        "--out-dir",
        "out",
      );
      expect(run).toMatchObject({ status: 0, stderr: "" });
    }
    const sources = ["main.cpp", "out/easyMock_dev.cpp", "out/easyMock_clk.cpp"];
    await box.must([
      cxx,
      "-std=c++11",
      "-Wall",
      "-Werror",
      "-fsanitize=address",
      "-Iout",
      ...sources,
      "-o",
      "program",
    ]);
    expect((await box.must(["./program"])).trim().split("\n")).toEqual([
      expect.stringContaining("Mocked ns::in::Dev::read(this): It was called on the object at"),
      "Mocked ns::in::Dev::read(reg): Parameter 'reg' has value '5', was expecting '4'",
      "Mocked ns::in::add() called unexpectedly.",
      "Mocked other::now() called fewer times than expected. 1 call(s) missing.",
    ]);
  },
);
