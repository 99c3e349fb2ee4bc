// A function is known by its name in the source, whatever symbol the toolchain gives it.
import { describe, expect } from "vitest";
import { wrapFile } from "../../src/index.ts";
import { CLANG, CLANG_19, combinations, CORTEX_M4_CLANG_19, GCC } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const TOP = "int top(int a) { return sum(a); }";
const SUM = "int sum(int a) { return a + 1; }";
const CLONES = '__attribute__((target_clones("avx2", "default")))';
const UNIQUE = "-funique-internal-linkage-names";
const CHECK = `int top(int), __real_sum(int);
  int __wrap_sum(int a) { return __real_sum(a) + 40; }
  int main(void) { CHECK(42, top(1)); DONE(); }`;
const UNMOCKED = "int top(int); int main(void) { CHECK(2, top(1)); DONE(); }";

describe.for(["o", "s"])("as .%s", (form) => {
  test.for([
    { toolchain: CLANG, what: "clones", source: `${CLONES} ${SUM}` },
    { toolchain: CLANG_19, what: "clones", source: `${CLONES} ${SUM}` },
    { toolchain: GCC, what: "static clones", source: `${CLONES} static ${SUM}` },
    { toolchain: CLANG_19, what: "unique static clones", source: `${CLONES} static ${SUM}`, flags: UNIQUE },
    { toolchain: CLANG, what: "a unique static", source: `static ${SUM}`, flags: UNIQUE },
    { toolchain: CORTEX_M4_CLANG_19, what: "a unique static", source: `static ${SUM}`, flags: UNIQUE },
    // Every x86_64 has the first of these, and hardly any has the second. So each version is picked once.
    ...["sse2", "xop"].map((feature) => ({
      toolchain: CLANG_19,
      what: `versions by target ${feature}`,
      source: `__attribute__((target("default"))) ${SUM} __attribute__((target("${feature}"))) ${SUM}`,
    })),
  ])(
    "$toolchain.name: the call of $what reaches its mock",
    async ({ toolchain, source, flags = "" }, { box }) => {
      const unitWith = (options) =>
        box.unit("unit.c", `${source} ${TOP}`, { flags: `-g ${flags}`, form, options });
      box.use(toolchain);
      expect(await box.check(CHECK, [await unitWith("-s sum --pointers")])).toBe("ok");
      const optional = await unitWith([]);
      expect(await box.check(CHECK, [optional])).toBe("ok");
      expect(await box.check(UNMOCKED, [optional])).toBe("ok");
    },
  );

  test("a unique static can be exposed and renamed, and is named when inlined", async ({ box }) => {
    const how = { flags: `-g ${UNIQUE}`, form, options: "--expose sum --rename sum=add" };
    const unit = await box.use(CLANG_19).unit("unit.c", `static ${SUM} ${TOP}`, how);
    expect(await box.check("int add(int); int main(void) { CHECK(3, add(2)); DONE(); }", [unit])).toBe("ok");

    const optimised = await box.compile("unit.c", undefined, `-O2 -g ${UNIQUE}`, form);
    const { findings } = await wrapFile(box.path(optimised), { symbols: ["sum"] });
    expect(findings).toMatchObject([{ function: "sum", kind: "inlined" }]);
  });

  const VERSIONED = `#include <string.h>
    static int helper(int a) { return a + 1; }
    int api_old(int a) { return helper(a); }
    int api_new(int a) { return helper(a) * 2; }
    __asm__(".symver api_old, api@V1; .symver api_new, api@@V2; .symver memcpy, memcpy@GLIBC_2.2.5");
    int top(int a, int size) { int b = 0; memcpy(&b, &a, size); return api_new(b) + api_old(b); }`;

  test.for(combinations({ toolchain: [GCC, CLANG_19] }))(
    "$toolchain.name: a library with symbol versions links and runs as before",
    async ({ toolchain }, { box }) => {
      const unit = await box.use(toolchain).unit("unit.c", VERSIONED, { flags: "-g -fPIC", form });
      box.write("versions.map", "V1 { global: api; top; }; V2 { global: api; } V1;");
      const check = "int top(int, int), api(int); int main(void) { CHECK(10, top(1, 4) + api(1)); DONE(); }";
      for (const linker of ["bfd", "gold", "lld", "mold"]) {
        const flags = [`-fuse-ld=${linker}`, "-Wl,--version-script=versions.map"];
        await box.must(["gcc", "-shared", ...flags, unit, "-o", "libunit.so"]);
        expect(await box.check(check, ["-Wl,--no-as-needed", "./libunit.so"]), linker).toBe("ok");
      }
    },
  );

  test("a versioned function is mocked under its plain name, and its default version is the real one", async ({
    box,
  }) => {
    const how = { flags: "-g -fno-builtin", form, options: "-s memcpy,api" };
    const check = `int top(int, int), __real_api(int);
      void *__wrap_memcpy(int *to, const void *from, unsigned long size) { *to = 9; return to; }
      int main(void) { CHECK(30, top(1, 4)); CHECK(8, __real_api(3)); DONE(); }`;
    expect(await box.check(check, [await box.unit("unit.c", VERSIONED, how)])).toBe("ok");
  });
});

test("a static that ThinLTO made global is mocked in both of the objects that call it", async ({ box }) => {
  box.use(CLANG_19);
  const source = `volatile int one = 1; __attribute__((noinline)) static int sum(int a) { return a + one; } ${TOP}`;
  const inputs = [
    await box.compile("unit.c", source, "-O2 -g -flto=thin"),
    await box.compile("user.c", "int top(int); int user(int a) { return top(a) * 2; }", "-O2 -g -flto=thin"),
  ];
  await box.must([
    "ld.lld-19",
    "-shared",
    "-Bsymbolic",
    "--lto-obj-path=native.o",
    ...inputs,
    "-o",
    "unused.so",
  ]);
  const objects = ["native.o1", "native.o2"];
  expect(await box.must(["nm", objects[1]])).toMatch(/U sum\.llvm\.\d+/);

  await box.wrap("-s", "sum", ...objects);

  const check = CHECK.replace("DONE", "int user(int); CHECK(84, user(1)); DONE");
  expect(await box.check(check, objects)).toBe("ok");
});

test("generated mocks have the source's names", async ({ box }) => {
  const source = `${CLONES} ${SUM} static int twice(int a) { return 2 * a; } int top(int a) { return twice(sum(a)); }`;
  const check = `int top(int); int main(void) {
    objmock.sum.func = objmock_real(sum); objmock.twice.retval = 42;
    CHECK(42, top(1)); CHECK(2, objmock.twice.args.arg0); DONE(); }`;
  const how = { flags: `-g ${UNIQUE}`, generate: "--only sum,twice" };
  expect(await box.use(CLANG).checkWithMocks(source, check, how)).toBe("ok");
});

test("a symbol may still be named with its suffix", async ({ box }) => {
  const unit = await box
    .use(CLANG)
    .unit("unit.c", `${CLONES} ${SUM} ${TOP}`, { options: "-s sum.ifunc=sum" });
  expect(await box.check(CHECK, [unit])).toBe("ok");
});

test.for([
  [GCC, "--coverage"],
  [GCC, "-fsanitize=address"],
  [CLANG, "-O0"],
])(
  "%# names that only look like ours are no sign of an earlier rewrite",
  async ([toolchain, flags], { box }) => {
    const source = `int objmock_twin; int objmock_seam(void) { static int objmock_veneer; return ++objmock_veneer; }
    int objmock_message(void) { return objmock_seam(); }`;
    await box.use(toolchain).compile("unit.c", source, flags);
    expect(await box.must(["nm", "unit.o"])).toContain(".objmock_");
    expect(await box.tryWrap("unit.o")).toMatchObject({ status: 0, stderr: "" });
  },
);
