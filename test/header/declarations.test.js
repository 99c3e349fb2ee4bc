// If the compiler accepts a declaration, it gets a mock of its own type.
import { expect } from "vitest";
import { CLANG, combinations, CORTEX_M0, CORTEX_M4, fixture, GCC } from "../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../helpers/workspace.js";

const ZOO = fixture("declarations/zoo.h");

test.for([GCC, CLANG, CORTEX_M0, CORTEX_M4])(
  "$name: the 33 functions of zoo.h, and nothing else, are mocked",
  async (toolchain, { box }) => {
    const symbols = await box.use(toolchain).generate(["--header", ZOO, "--replace"]);
    expect(symbols).toHaveLength(33);
    expect(symbols.filter((name) => !name.startsWith("zoo_"))).toEqual([]);

    const mocks = await box.compile("mocks/mocks.c", undefined, STRICT_WARNINGS);
    const main = await box.compile(fixture("declarations/zoo_test.c"));
    expect(await box.run([mocks, main])).toMatchObject({ status: 0, stdout: "ok\n" });
  },
);

const MODES = ["-std=c99 -pedantic", "-std=c2x -O2", "-ffreestanding -O2", "-masm=intel -fPIC", "-flto -O2"];

test.for(combinations({ toolchain: [GCC, CLANG], mode: MODES }))(
  "$toolchain.name: mocks compile without warning with $mode",
  async ({ toolchain, mode }, { box }) => {
    await box.use(toolchain).generate(["--header", ZOO], mode);
    expect(
      await box.try([
        ...toolchain.compile,
        ...`${STRICT_WARNINGS} ${mode}`.split(" "),
        "-c",
        "mocks/mocks.c",
      ]),
    ).toMatchObject({ status: 0, stderr: "" });
  },
);

const EXOTIC = String.raw`
  typedef float v4 __attribute__((vector_size(16)));
  typedef const struct { int id; } frozen;
  typedef struct { int x; } row[2];
  typedef union { int *number; char *text; } __attribute__((transparent_union)) either;
  #pragma pack(push, 1)
  struct packed { char tag; long value; };
  #pragma pack(pop)
  extern int (*hook)(long);
  v4 x_vector(v4 a, int __attribute__((vector_size(16))) b);
  int x_anonymous(frozen f, row r);
  int x_leading(__attribute__((unused)) int a, __attribute__((noreturn)) void (*stop)(void));
  int x_packed(struct packed p);
  int x_transparent(either e);
  void x_grid(int a, int b, double cells[a][b][a], int rest[*]);
  __typeof__(*hook) x_by_typeof;
  __typeof__(hook(0) + 1L) x_expression(__typeof__(1.0f) value);
  int * __attribute__((aligned(8))) const (__attribute__((unused)) x_attributes)(int __attribute__((unused)) a);
  unsigned __int128 x_wide(_Atomic(long) a, long double _Complex b);
  int __attribute__((ms_abi)) x_windows(int a, double b);
  int x_größe(int ä);
  int x_labelled(int) __asm__("" "x_other_" "name");
  static inline int x_inline(int a) { struct { int b; } local = { a }; return local.b; }
  enum { LIMIT = sizeof(struct { int a, b; }) };
  int x_enum(char (*text)[LIMIT]);`;

test.for([GCC, CLANG])("$name: GNU extensions", async (toolchain, { box }) => {
  box.write("exotic.h", EXOTIC);
  const symbols = await box.use(toolchain).generate("--header exotic.h");
  expect(symbols.sort()).toEqual(
    [...EXOTIC.matchAll(/\bx_[\wöß]+(?=[();])/g)]
      .map(([name]) => name.replace("x_labelled", "x_other_name"))
      .sort(),
  );

  const names = symbols
    .map((name) => name.replace("x_other_name", "x_labelled"))
    .filter((name) => !/transparent|attributes|leading/.test(name));
  const check = `#include "mocks.h"
    ${names.map((name) => `_Static_assert(__builtin_types_compatible_p(__typeof__(&${name}), __typeof__(objmock.${name}.func)), "${name}");`).join("\n")}
    int __wrap_x_packed(struct packed), __attribute__((ms_abi)) __wrap_x_windows(int, double);
    int main(void) {
      __wrap_x_packed((struct packed){1, 99}); CHECK(99, objmock.x_packed.args.arg0.value);
      __wrap_x_windows(3, 4.0); CHECK(7, objmock.x_windows.args.arg0 + objmock.x_windows.args.arg1);
      DONE();
    }`;
  expect(
    await box.check(check, [
      await box.compile("mocks/mocks.c", undefined, `${STRICT_WARNINGS} -Wno-ignored-qualifiers`),
    ]),
  ).toBe("ok");
});

test("C23 declarations", async ({ box }) => {
  box.write(
    "new.h",
    `enum small : unsigned char { ONE [[deprecated]] = 1 };
    [[gnu::noreturn]] void stop(enum small why);
    [[nodiscard, gnu::cold]] _BitInt(24) narrow([[maybe_unused]] unsigned _BitInt(7) bits);`,
  );
  expect(await box.use(CLANG).generate("--header new.h", "-std=c2x")).toEqual(["narrow", "stop"]);
  expect(box.text("mocks/mocks.c")).toContain('objmock_never_return("stop")');
  await box.compile("mocks/mocks.c", undefined, "-std=c2x -Werror");
});

test("old-style definitions, implicit int, and declarations inside functions", async ({ box }) => {
  const unit = `static scale(c, f, s) char c; float f; char *s; { return c + f + *s; }
    run() { extern long ticks(); int poll(int); return scale('a', 2.5, "x") + ticks(1) + poll(2); }`;
  const check = `int run(void); int main(void) {
    objmock.scale.retval = 1, objmock.ticks.retval = 20, objmock.poll.retval = 300;
    CHECK(321, run()); CHECK('a', objmock.scale.args.arg0); CHECK(5, 2 * objmock.scale.args.arg1); DONE(); }`;
  expect(await box.checkWithMocks(unit, check, { flags: "-std=gnu89 -w" })).toBe("ok");
});

test("a declaration that cannot be read costs only itself", async ({ box }) => {
  box.write("odd.h", "int before(int);\nint broken(unknown_t value);\nint after(int);\n");
  expect(await box.generate("--header odd.h --exclude broken")).toEqual(["after", "before"]);
  const { status, stderr } = await box.objmock("generate", "--header", "odd.h");
  expect(status).toBe(1);
  expect(stderr).toMatch(/odd.h:2: error: cannot read the declaration of broken: .*\n {2}.*--exclude broken/);
});

test.for(["g++", "clang++"])("mocks.h works from %s", async (compiler, { box }) => {
  const unit = `#include <stdarg.h>\n#include <stdbool.h>\n#include <stdio.h>
    struct point { int x; };
    static bool class(struct point at, char *restrict name, va_list rest) { (void)name, (void)rest; return at.x; }
    int run(int n, ...) { va_list rest; va_start(rest, n); return class((struct point){n}, 0, rest) + getchar(); }`;
  await box.compile("unit.c", unit);
  await box.generate("unit.o --source unit.c");
  await box.wrap("--symbols-from", "mocks/mocks.symbols", "unit.o");
  box.write(
    "test.cc",
    `#include <string>\n#include "mocks.h"\nextern "C" int run(int, ...);
    int main() { objmock.class_.retval = true; objmock_returns(getchar, 4); return run(2) + objmock.class_.args.arg0.x; }`,
  );
  await box.must([
    compiler,
    "-Wall",
    "-Wextra",
    "-Werror",
    "-Imocks",
    "test.cc",
    "unit.o",
    await box.compile("mocks/mocks.c"),
    "-o",
    "program",
  ]);
  expect((await box.try(["./program"])).status).toBe(7);
});
