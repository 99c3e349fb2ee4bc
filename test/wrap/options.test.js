import { describe, expect } from "vitest";
import { CLANG, combinations, CORTEX_M0, CORTEX_M4, GCC, THUMB_LINUX } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `
  int outside(int);
  volatile int bias;
  static int inner(int x) { return x + bias + 1; }
  static int other(int x) { return x + bias + 2; }
  int shared(int x) { return x + bias + 3; }
  int (*volatile pointer)(int) = shared;
  int call_inner(int x) { return inner(x); }
  int call_other(int x) { return other(x); }
  int call_shared(int x) { return shared(x); }
  int call_outside(int x) { return outside(x); }`;

/** Mocks everything, so that a result of 100 or more shows which calls were redirected. */
function expectMocked(...mocked) {
  const calls = ["call_inner", "call_other", "call_shared", "call_outside", "pointer"];
  return `
    int call_inner(int), call_other(int), call_shared(int), call_outside(int);
    extern int (*volatile pointer)(int);
    int outside(int x) { return x; }
    ${["inner", "other", "shared", "outside"].map((name) => `int __wrap_${name}(int x) { return x + 100; }`).join("\n")}
    int main(void) { ${calls.map((call) => `CHECK(${Number(mocked.includes(call))}, ${call}(1) >= 100);`).join(" ")} DONE(); }`;
}

describe.for(["o", "s"])("on .%s", (form) => {
  test.for([
    ["", ["call_inner", "call_other", "call_shared"]],
    ["--symbol inner,outside --symbol unused", ["call_inner", "call_outside"]],
    ["--symbol o*", ["call_other"]],
    ["--exclude *er", ["call_shared"]],
    ["--symbol shared --pointers", ["call_shared", "pointer"]],
  ])("'%s' redirects just %j", async ([options, mocked], { box }) => {
    expect(
      await box.check(expectMocked(...mocked), [await box.unit("unit.c", UNIT, { form, options })]),
    ).toBe("ok");
  });

  test("a second run changes no byte, and a run with more symbols adds them", async ({ box }) => {
    const file = await box.compile("unit.c", UNIT, "-Os -fno-inline", form);
    const copy = box.write(`copy.${form}`, box.bytes(file));
    await box.wrap("--symbol", "inner", file, copy);
    const first = box.bytes(file);
    expect(box.bytes(copy)).toEqual(first);

    await box.wrap("--symbol", "inner", file);
    expect(box.bytes(file)).toEqual(first);
    await box.wrap("--symbol", "outside,other", file);
    const second = box.bytes(file);
    await box.wrap("--symbol", "inner", file);

    expect(box.bytes(file)).toEqual(second);
    expect(await box.check(expectMocked("call_inner", "call_other", "call_outside"), [file])).toBe("ok");
  });

  test.for([GCC, CLANG, CORTEX_M4])(
    "$name: --expose and --rename reach statics and main",
    async (toolchain, { box }) => {
      const source = `
      static int zeroed, set = 5;
      static int next(void) { static int count = 7; return count++ + zeroed + set; }
      int main(void) { return next(); }`;
      const unit = await box.use(toolchain).unit("unit.c", source, {
        form,
        options: "--expose zeroed,set,count,next --rename main=MAIN,set=level",
      });
      const check = `extern int zeroed, level, count; int next(void), MAIN(void), __real_MAIN(void);
      int main(void) { CHECK(12, MAIN()); zeroed = 10, level = 0, count = 1; CHECK(11, next()); CHECK(12, __real_MAIN()); DONE(); }`;
      expect(await box.check(check, [unit])).toBe("ok");
    },
  );

  describe.for([GCC, CORTEX_M0, THUMB_LINUX])("$name: statics of one name", (toolchain) => {
    const twin = (name, value) =>
      `static int helper(void) { return ${value}; } int ${name}(void) { return helper(); }`;
    const twins = async (box, leftOptions, rightOptions = leftOptions) => [
      await box.use(toolchain).unit("left.c", twin("left", 1), { form, options: leftOptions }),
      await box.unit("right.c", twin("right", 2), { form, options: rightOptions }),
    ];

    test("share a mock that does not call the real function", async ({ box }) => {
      const check =
        "int left(void), right(void); int __wrap_helper(void) { return 9; } int main(void) { CHECK(18, left() + right()); DONE(); }";
      expect(await box.check(check, await twins(box, "--symbol helper"))).toBe("ok");
    });

    test("are told apart with F=AS", async ({ box }) => {
      const check = `int left(void), right(void), __real_a(void), __real_b(void);
        int __wrap_a(void) { return __real_a() + 10; } int __wrap_b(void) { return __real_b() + 20; }
        int main(void) { CHECK(11, left()); CHECK(22, right()); DONE(); }`;
      expect(await box.check(check, await twins(box, "--symbol helper=a", "--symbol helper=b"))).toBe("ok");
    });

    test("stop the program before a mock lands in the wrong one", async ({ box }) => {
      const check = `int left(void), right(void), __real_helper(void); int __wrap_helper(void) { return __real_helper(); }
        int main(void) { printf("left %d\\n", left()); fflush(stdout); printf("right %d\\n", right()); DONE(); }`;
      const result = await box.check(check, await twins(box, ""));
      expect(result).toMatch(/^status \w+: left 1\n(?!right)/);
      if (toolchain === GCC) expect(result).toContain("--symbol helper=NAME");
    });
  });
});

test.for([
  ["names", "inner\noutside\n"],
  ["linker flags", "-Wl,--wrap=inner -Wl,--wrap,outside,--gc-sections\n"],
  ["comments, CRLF and a byte-order mark", "\ufeff# mocks\r\n\r\n inner \r\noutside # a driver"],
  ["UTF-16", Buffer.from("\ufeffinner\r\noutside\r\n", "utf16le")],
])("--symbols-from reads %s", async ([, list], { box }) => {
  const unit = await box.unit("unit.c", UNIT, { options: ["--symbols-from", box.write("list", list)] });
  expect(await box.check(expectMocked("call_inner", "call_outside"), [unit])).toBe("ok");
});

test("an empty list selects nothing", async ({ box }) => {
  const before = box.bytes(await box.compile("unit.c", UNIT));
  await box.wrap("--symbols-from", box.write("list", ""), "unit.o");
  expect(box.bytes("unit.o")).toEqual(before);
});

test(
  "a file of linker flags before the objects names the listed globals and their pointers, and no statics",
  { tags: ["quick"] },
  async ({ box }) => {
    box.write("mocks.ldflags", "-Wl,--wrap=shared -Wl,--wrap=inner");
    const unit = await box.unit("unit.c", UNIT, { options: "mocks.ldflags" });
    expect(
      await box.check(expectMocked("call_shared", "pointer"), [unit], { linkFlags: "@mocks.ldflags" }),
    ).toBe("ok");
  },
);

test("a named function needs its mock in the link", { tags: ["quick"] }, async ({ box }) => {
  const unit = await box.unit(
    "unit.c",
    "static int inner(void) { return 0; } int main(void) { return inner(); }",
    { options: "-s inner" },
  );
  expect((await box.tryLink([unit])).stderr).toContain("undefined reference to `__wrap_inner'");
});

test(
  "--output leaves the input alone, and --json says what was done",
  { tags: ["quick"] },
  async ({ box }) => {
    const before = box.bytes(await box.compile("unit.c", UNIT));

    const { stdout, stderr } = await box.objmock(
      "wrap",
      "-s",
      "inner,outside",
      "--json",
      "-o",
      "out.o",
      "unit.o",
    );

    expect(stderr).toBe("");
    expect(box.bytes("unit.o")).toEqual(before);
    expect(JSON.parse(stdout).files).toMatchObject([
      {
        output: "out.o",
        functions: [
          { name: "inner", mock: "__wrap_inner", defined: true, calls: 1 },
          { name: "outside", defined: false, calls: 1 },
        ],
      },
    ]);
    expect(await box.check(expectMocked("call_inner", "call_outside"), ["out.o"])).toBe("ok");
  },
);

test.for(combinations({ strict: [false, true], named: [false, true] }))(
  "a missed call, strict $strict, named $named",
  async ({ strict, named }, { box }) => {
    const before = box.bytes(await box.compile("unit.c", UNIT, "-O2 -g"));

    const { status, stderr } = await box.tryWrap(
      ...(strict ? ["--strict"] : []),
      ...(named ? ["-s", "inner"] : []),
      "unit.o",
    );

    expect(status).toBe(strict ? 1 : 0);
    const detailed = `^unit.o: ${strict ? "error" : "warning"}: call_\\w+ \\(unit.c:\\d+\\): \\w+ cannot be intercepted: it was inlined here\\n  compile`;
    expect(stderr).toMatch(
      new RegExp(
        strict || named ? detailed : "^unit.o: warning: 3 calls \\(of .*\\) cannot be intercepted; .*\\n$",
      ),
    );
    if (strict) expect(box.bytes("unit.o")).toEqual(before);
  },
);

test.for([GCC, CLANG, CORTEX_M4])(
  "$name: naming only other files' functions needs no decoding, and gives the same code",
  async (toolchain, { box }) => {
    const source = `int first(int), second(int), third(int); static int own(int x) { return first(x) + 1; }
      int all(int x) { return x ? own(x) + second(x) : third(x) + first(0); }
      void *taken(void) { return third; }`;
    await box.use(toolchain).compile("unit.c", source, "-O2 -g");
    const rewritten = async (symbols) => {
      const report = await box.wrap("--json", "--symbol", symbols, "-o", "out.o", "unit.o");
      return report + (await box.binutil("objdump", "-drt", "out.o"));
    };
    // A glob could match any function, so it has the whole object decoded.
    for (const symbols of ["first,second,absent", "first,third"])
      expect(await rewritten(symbols)).toBe(await rewritten(`${symbols},nothing*`));
    expect(await rewritten("first,second")).toMatch(/__wrap_first[^]*__wrap_second/);
  },
);
