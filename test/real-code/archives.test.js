// Debian's own archives, rewritten whole, with a pass-through mock on every function.
import fs from "node:fs";
import { expect } from "vitest";
import { passThroughMocks } from "../support/pass-through.js";
import { board, fixture, GCC } from "../support/toolchains.js";
import { test } from "../support/workspace.js";

const CORTEX_M3 = board("thumb-m3-gcc", ["arm-none-eabi-gcc", "-mthumb", "-mcpu=cortex-m3"]);
const ARCHIVES = [
  { name: "lua", archive: "liblua5.4.a", toolchain: GCC, leastReached: 147 },
  { name: "zlib", archive: "libz.a", toolchain: GCC, leastReached: 10 },
  { name: "sqlite", archive: "libsqlite3.a", toolchain: GCC, leastReached: 400 },
  { name: "newlib", archive: "libc.a", toolchain: CORTEX_M3, leastReached: 5 },
];

/** By objdump: the functions that some other code of their own member branches to, as `member name`. */
async function internallyCalled(box, archive) {
  const called = new Set();
  for (const member of (await box.binutil("objdump", "-dr", "--no-show-raw-insn", archive)).split(
    /^(?=\S+: +file format)/m,
  )) {
    const functions = member
      .split(/^[0-9a-f]+ <(?=\S+>:$)/m)
      .slice(1)
      .map((text) => ({ name: text.slice(0, text.indexOf(">")), text }));
    const defined = new Set(
      functions.map(({ name }) => name).filter((name) => !/objmock_|^__real_|\.cold/.test(name)),
    );
    for (const { name, text } of functions.filter(
      (found) => !/objmock_(seam|veneer)|^__real_/.test(found.name),
    )) {
      for (const [, mnemonic, shown, relocated] of text.matchAll(
        /:\t(call|j\w+|bl?\w*(?:\.[nw])?)\s+\w+ <(\S+)>\n(?:\s+\w+: R_\w+\s+([\w.]+))?/g,
      )) {
        const target = relocated ?? shown;
        if (defined.has(target) && (target !== name || /^(call|bl)$/.test(mnemonic)))
          called.add(`${member.slice(0, member.indexOf(":"))} ${target}`);
      }
    }
  }
  return called;
}

test.for(ARCHIVES)(
  "$archive gives the same results behind mocks",
  async ({ name, archive, toolchain, leastReached }, { box }) => {
    const installed = await box.use(toolchain).must([...toolchain.compile, `-print-file-name=${archive}`]);
    fs.copyFileSync(installed.trim(), box.path(archive));
    const before = await internallyCalled(box, archive);
    const exercise = await box.compile(fixture(`real-code/${name}.c`));
    const runWith = async (names) => {
      const { assembly, main } = passThroughMocks(toolchain.cpu, names);
      const objects = [exercise, await box.compile("main.c", main), await box.compile("mocks.s", assembly)];
      const { status, stdout } = await box.run([...objects, archive], "-L. -lm -Wl,--gc-sections");
      const [results, reached] = stdout.split("reached ");
      return { status, results, reached: Number(reached) };
    };
    const expected = await runWith([]);

    const { status, stdout } = await box.tryWrap("--json", archive);
    const [{ functions }] = JSON.parse(stdout).files;
    // Statics of one name in two members cannot share a mock that calls the real function.
    const names = functions
      .filter(({ calls, name }) => calls > 0 && functions.filter((other) => other.name === name).length === 1)
      .map(({ name }) => name);
    const actual = await runWith(names);
    const missed = await internallyCalled(box, archive);

    console.log(
      `${archive}: ${before.size - missed.size} of ${before.size} intercepted, ${actual.reached} mocks ran; missed: ${[...missed]}`,
    );
    expect(status).toBe(0);
    expect(actual).toMatchObject({ status: 0, results: expected.results });
    expect(actual.reached).toBeGreaterThanOrEqual(leastReached);
    expect(missed.size / before.size).toBeLessThanOrEqual(0.02);
    await box.checkWithReadelf(archive);
  },
);
