// Random programs must print the same checksum with every function behind a pass-through mock.
// For a longer run: CSMITH_SEEDS=1-500 npx vitest run test/real-code/differential
import { expect } from "vitest";
import { generateMocks, wrapFile } from "../../src/index.ts";
import {
  AARCH64,
  CLANG,
  CLANG_19,
  CORTEX_M0,
  CORTEX_M4,
  CORTEX_M4_CLANG,
  CORTEX_M4_CLANG_19,
  fixture,
  GCC,
  I386,
  RISCV64,
  RV32,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const [FIRST, LAST] = (process.env.CSMITH_SEEDS ?? "1-7").split("-").map(Number);
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, index) => FIRST + index);
const COMMON = ["-w", "-I", "/usr/include/csmith"];

/** Each seed tries one of these. Some go without -g, which clang's changes need to be seen. */
const PAIRINGS = [
  { toolchains: [GCC, CORTEX_M4], flags: ["-g"] },
  { toolchains: [GCC, CORTEX_M4], flags: [] },
  { toolchains: [CLANG, CORTEX_M4_CLANG], flags: ["-g"] },
  { toolchains: [GCC, CORTEX_M0], flags: ["-fno-ipa-cp", "-fno-ipa-sra"] },
  { toolchains: [AARCH64, RISCV64, I386], flags: ["-g"] },
  { toolchains: [AARCH64, RV32, I386], flags: ["-fkeep-static-functions", "-frecord-gcc-switches"] },
  { toolchains: [CLANG_19, CORTEX_M4_CLANG_19], flags: ["-g"] },
];

/** Some random programs never end. The next in a fixed series then stands in. */
async function programThatEnds(box, seed) {
  for (let attempt = seed; ; attempt += 1_000_000) {
    await box.must([
      "csmith",
      "--seed",
      String(attempt),
      "--max-funcs",
      "6",
      "--no-packed-struct",
      "--output",
      "random.c",
    ]);
    await box.must(["gcc", ...COMMON, "random.c", "-o", "plain"]);
    if ((await box.try(["./plain"], { timeout: 300 })).status === 0) return;
  }
}

test.for(SEEDS)("csmith program %i keeps its checksum behind mocks", async (seed, { box }) => {
  await programThatEnds(box, seed);
  const { toolchains, flags } = PAIRINGS[seed % PAIRINGS.length];
  for (const toolchain of toolchains) {
    const object = await box.use(toolchain).compile("random.c", undefined, COMMON);
    const expected = await box.run([object]);
    expect(expected.stdout).toMatch(/^checksum = /);

    const inputs = {
      objects: [box.path(object)],
      sources: [box.path("random.c")],
      exclude: ["printf", "strcmp"],
    };
    await generateMocks({
      ...inputs,
      outDir: box.path("mocks"),
      cc: toolchain.compile.join(" "),
      cflags: COMMON,
    });
    const mocks = await box.compile("mocks/mocks.c", undefined, [
      ...COMMON,
      "-finstrument-functions",
      "-DOBJMOCK_HISTORY=1",
    ]);
    const scribble = await box.compile(fixture("real-code/scribble.c"));

    for (const level of ["-O0", "-O2", "-Os"]) {
      await box.compile("random.c", undefined, [...COMMON, level, "-fno-inline", ...flags]);
      const report = await wrapFile(box.path(object), { rename: ["main=unit_main"] });
      expect(report.functions.some(({ calls }) => calls > 0) || toolchain === I386).toBe(true);
      expect(await box.run([object, mocks, scribble]), `${toolchain.name} ${level}`).toEqual(expected);
    }
  }
});
