// Damaged input must end in success or a clear refusal, and soon.
// For a longer run: MUTATION_SECONDS=60 npx vitest run test/robustness/mutations --testTimeout 0
import { expect } from "vitest";
import { listDeclarations, wrapFile } from "../../src/index.ts";
import { Refusal } from "../../src/support/errors.ts";
import { readPreprocessed } from "../../src/toolchain/preprocessed.ts";
import { AARCH64, CLANG, CLANG_19, CORTEX_M4, fixture, GCC, I386, RISCV64 } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SECONDS = Number(process.env.MUTATION_SECONDS ?? 0);
const LEAST_ROUNDS = 60;
const SLOWEST_MILLISECONDS = 10_000;

/** Lehmer's generator, so that a round can be repeated. */
function randomFrom(seed) {
  let state = ((seed + 1) * 2654435761) % 2147483647;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

function mutated(original, round) {
  const random = randomFrom(round);
  const bytes = Buffer.from(original);
  for (let count = 1 + random(4); count > 0; count--) {
    const at = random(bytes.length);
    const from = random(bytes.length);
    if (random(4) === 0) bytes.copy(bytes, at, from, from + random(32));
    else bytes[at] = [0, 0x7f, 0x80, 0xff, bytes[at] + 1, random(256)][random(6)];
  }
  return random(20) === 0 ? bytes.subarray(0, random(bytes.length)) : bytes;
}

async function expectOnlyRefusals(original, use) {
  const faults = new Map();
  const end = Date.now() + 1000 * SECONDS;
  for (let round = 0; round < LEAST_ROUNDS || Date.now() < end; round++) {
    const start = Date.now();
    try {
      await use(mutated(original, round));
    } catch (error) {
      if (!(error instanceof Refusal))
        faults.set(
          error.stack
            .split("\n")
            .slice(0, 3)
            .join()
            .replace(/\d+(?![\d:)]*(,|$))/g, "N"),
          round,
        );
    }
    if (Date.now() - start > SLOWEST_MILLISECONDS) faults.set("slow", round);
  }
  expect([...faults]).toEqual([]);
}

const INPUTS = [
  ...[GCC, CLANG, CLANG_19, CORTEX_M4, AARCH64, RISCV64, I386].map((toolchain) => ({ toolchain, form: "o" })),
  ...[GCC, CORTEX_M4, AARCH64, RISCV64].map((toolchain) => ({ toolchain, form: "s" })),
  { toolchain: GCC, form: "a" },
];

// One at a time, since each takes the time of its rounds.
test.sequential.for(INPUTS)("a damaged .$form from $toolchain.name", async ({ toolchain, form }, { box }) => {
  const source = fixture("calls/cases/tail-call/unit.c");
  await box
    .use(toolchain)
    .compile(
      source,
      undefined,
      `-Os -g -fno-inline -ffile-prefix-map=${box.folder}=. -ffile-prefix-map=${fixture("")}=`,
      form === "s" ? "s" : "o",
    );
  if (form === "a") await box.must(["ar", "rcD", "unit.a", "unit.o"]);
  await expectOnlyRefusals(box.bytes(`unit.${form}`), async (bytes) => {
    const file = box.path(box.write(`damaged.${form}`, bytes));
    await wrapFile(file, { output: box.path("out"), pointers: true });
    if (form === "o") await listDeclarations([file], {});
  });
});

test.sequential("damaged C", async ({ box }) => {
  const text = await box.must(["gcc", "-E", "-P", fixture("declarations/zoo.h")]);
  await expectOnlyRefusals(Buffer.from(text), (bytes) => readPreprocessed(bytes.toString(), "zoo.i", /^$/));
});
