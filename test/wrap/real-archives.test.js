// Debian's own archives, rewritten whole, with a pass-through mock on every function.
import fs from "node:fs";
import { expect } from "vitest";
import { passThroughMocks } from "../helpers/pass-through.js";
import { board, fixture, GCC } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const CORTEX_M3 = board("thumb-m3-gcc", ["arm-none-eabi-gcc", "-mthumb", "-mcpu=cortex-m3"]);
const ARCHIVES = [
  { name: "lua", archive: "liblua5.4.a", toolchain: GCC, leastReached: 147 },
  { name: "zlib", archive: "libz.a", toolchain: GCC, leastReached: 10 },
  { name: "sqlite", archive: "libsqlite3.a", toolchain: GCC, leastReached: 400 },
  { name: "newlib", archive: "libc.a", toolchain: CORTEX_M3, leastReached: 5 },
];

const BRANCH = /:\t(call|j\w+|bl?\w*(?:\.[nw])?|cbn?z)\s+(?:r\d, )?\w+ <(\S+)>\n(?:\s+\w+: R_\w+\s+(\S+))?/g;
const isClone = (name) => name.includes(".");

/** By objdump, each member's functions: their names, their places and their listings. */
async function disassemble(box, archive) {
  const listing = await box.binutil("objdump", "-dr", "--no-show-raw-insn", archive);
  return listing.split(/^(?=\S+: +file format)/m).map((member) =>
    member.split(/^Disassembly of section /m).flatMap((text) => {
      const section = text.slice(0, text.indexOf(":"));
      const starts = [...text.matchAll(/^([0-9a-f]+) <(\S+)>:$/gm)];
      return starts.map(({ 1: offset, 2: name, index }, position) => ({
        name,
        section,
        offset: parseInt(offset, 16),
        text: text.slice(index, starts[position + 1]?.index),
      }));
    }),
  );
}

/** The callee of each branch to the start of a function of the same member. Code that objmock added is left out. */
async function internalCalls(box, archive) {
  return (await disassemble(box, archive)).flatMap((functions) => {
    const callees = functions.filter(({ name }) => !/objmock_|^__real_|\.cold/.test(name));
    const callers = functions.filter(({ name }) => !/objmock_(seam|veneer)|^__real_/.test(name));
    const byName = new Map(callees.map(({ name }) => [name, name]));
    // On x86_64 a branch to a static in another section has a relocation such as `.text+0x1c`, four bytes short.
    for (const { name, section, offset } of callees)
      byName.set(
        offset < 4 ? `${section}-0x${4 - offset}` : `${section}+0x${(offset - 4).toString(16)}`,
        name,
      );

    return callers.flatMap(({ name: caller, text }) =>
      [...text.matchAll(BRANCH)].flatMap(([, mnemonic, shown, relocated]) => {
        const callee = byName.get(relocated ?? shown) ?? byName.get(relocated?.replace(/-0x4$/, ""));
        const isLoop = callee === caller.replace(".cold", "") && !/^(call|bl)$/.test(mnemonic);
        // gcc may split a function into a head and a `.part`. The source has no call from the one to the other.
        const isOwnRest = callee?.startsWith(`${caller}.part`);
        return callee && !isLoop && !isOwnRest ? [callee] : [];
      }),
    );
  });
}

test.for(ARCHIVES)(
  "$archive gives the same results behind mocks",
  async ({ name, archive, toolchain, leastReached }, { box }) => {
    const installed = await box.use(toolchain).must([...toolchain.compile, `-print-file-name=${archive}`]);
    fs.copyFileSync(installed.trim(), box.path(archive));
    const before = await internalCalls(box, archive);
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
    const [{ functions, findings }] = JSON.parse(stdout).files;
    // Statics of one name in two members cannot share a mock that calls the real function.
    const names = functions
      .filter(({ calls, name }) => calls > 0 && functions.filter((other) => other.name === name).length === 1)
      .map(({ name }) => name);
    const actual = await runWith(names);
    // A mock with the function's own prototype cannot take the call of a clone, wherever that now leads.
    const ofClones = before.filter(isClone).length;
    const left = (await internalCalls(box, archive)).filter((callee) => !isClone(callee)).length;
    const intercepted = before.length - ofClones - left;
    const named = findings.filter((found) => found.severity === "missed" && !isClone(found.function));

    console.log(
      `${archive}: ${intercepted} of ${before.length} calls intercepted, ${ofClones} of clones, ${left} others, ${actual.reached} mocks ran`,
    );
    expect(status).toBe(0);
    expect(actual).toMatchObject({ status: 0, results: expected.results });
    expect(actual.reached).toBeGreaterThanOrEqual(leastReached);
    expect(left / before.length).toBeLessThanOrEqual(0.02);
    expect(named.filter(({ kind }) => kind === "clone")).toHaveLength(ofClones);
    expect(named.filter(({ kind }) => kind !== "clone")).toHaveLength(left);
    await box.checkWithReadelf(archive);
  },
);
