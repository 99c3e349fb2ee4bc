// Mocks under threads, signals and forks, in each API.
import { expect } from "vitest";
import { fixture, ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const HEADER = fixture("threads/calls.h");
const CLEAN = { status: 0, stdout: "ok\n", stderr: "" };

/** Builds a program of the fixture and the mocks. It prints "ok" if all its checks hold. */
async function run(box, name, mocks, flags) {
  const includes = ["-I.", "-Imocks", `-I${fixture("threads")}`];
  await box.must(["gcc", "-g", "-pthread", ...includes, ...flags, fixture(`threads/${name}.c`), ...mocks]);
  // ThreadSanitizer cannot start where addresses are very random.
  return box.try(["setarch", "-R", "./a.out"], { timeout: 60_000 });
}

/** Many calls show a lost one. ThreadSanitizer needs only a few to see a race. */
const BUILDS = [
  ["-O2", "-DROUNDS=20000"],
  ["-fsanitize=thread", "-DROUNDS=300"],
];

test.for(BUILDS)(
  "records, queues, expectations and objmock_catch lose no call: %s",
  async (flags, { box }) => {
    await box.generate(["--header", HEADER, "--replace", "--expect", "send"]);
    const history = "-DOBJMOCK_HISTORY=(THREADS*ROUNDS)";
    expect(await run(box, "native", ["mocks/mocks.c"], [...flags, "-DTHREADS=4", history])).toEqual(CLEAN);
  },
);

test.for(BUILDS)("EasyMock loses no call and no error: %s", async (flags, { box }) => {
  await box.generate(["--header", HEADER, "--api", "easymock"]);
  expect(await run(box, "easymock", ["mocks/easyMock_calls.c"], flags)).toEqual(CLEAN);
});

test.for(BUILDS)("Narmock loses no call: %s", async (flags, { box }) => {
  box.write("uses.c", `#include "${HEADER}"\nvoid f(void) { MOCK(add); }`);
  await box.must(["gcc", "-E", "uses.c", "-o", "uses.i"]);
  await box.objmock("narmock", "-g", "uses.i");
  expect(await run(box, "narmock", ["__mocks__.c", "-Wl,--wrap=add"], flags)).toEqual(CLEAN);
});

test.for(BUILDS)(
  "one thread's assertions do not hide Nala's mocks from another: %s",
  async (flags, { box }) => {
    const nala = [`-I${ROOT}runtime/nala`, "-DNALA_INCLUDE_NALA_MOCKS_H"];
    await box.must([
      "gcc",
      ...nala,
      "-DNALA_GENERATE_MOCKS",
      "-E",
      fixture("threads/nala.c"),
      "-o",
      "tests.i",
    ]);
    await box.objmock("nala", "generate_mocks", "tests.i");
    const sources = ["nala_mocks.c", `${ROOT}runtime/nala/nala.c`, "@nala_mocks.ldflags"];
    expect(await run(box, "nala", sources, [...flags, ...nala])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("0 failed, 2 passed"),
      stderr: "",
    });
  },
);

test("signal handlers, longjmps, forks and waiting replacements cannot hang the mocks", async ({ box }) => {
  await box.generate(["--header", HEADER, "--replace", "--expect", "send"]);
  expect(await run(box, "interruptions", ["mocks/mocks.c"], ["-O2"])).toEqual(CLEAN);
});

test.for([
  "gcc -ffreestanding",
  "aarch64-linux-gnu-gcc -ffreestanding",
  "arm-none-eabi-gcc -mthumb -mcpu=cortex-m0",
  "riscv64-unknown-elf-gcc -march=rv32i -mabi=ilp32 -ffreestanding",
])("the mocks need no library for threads or atomics with %s", async (compiler, { box }) => {
  await box.generate(["--header", HEADER, "--replace", "--expect", "send"]);
  await box.must([...compiler.split(" "), "-c", "mocks/mocks.c"]);
  const needed = (await box.must(["nm", "-u", "mocks.o"])).match(/ U .*/g) ?? [];
  expect(needed.filter((name) => /atomic|sync|pthread|tls|read_tp|aarch64_|malloc/.test(name))).toEqual([]);
});
