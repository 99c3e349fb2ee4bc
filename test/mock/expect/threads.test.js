// Mocks under threads, signals and forks.
import { expect } from "vitest";
import { BUILDS, CLEAN, HEADER, run } from "../../helpers/threads.js";
import { test } from "../../helpers/workspace.js";

test.for(BUILDS)(
  "records, queues, expectations and objmock_catch lose no call: %s",
  async (flags, { box }) => {
    await box.generate(["--header", HEADER, "--replace", "--expect", "send"]);
    const history = "-DOBJMOCK_HISTORY=(THREADS*ROUNDS)";
    expect(await run(box, "native", ["mocks/mocks.c"], [...flags, "-DTHREADS=4", history])).toEqual(CLEAN);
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
