// Each folder in fixtures/calls is a unit and a check that prints "ok" if its calls reach the mocks.
import fs from "node:fs";
import { describe, expect } from "vitest";
import { keepCallsFlags } from "../../src/index.ts";
import {
  AARCH64,
  combinations,
  CORTEX_M4_CLANG_19,
  fixture,
  I386,
  RISCV64,
  RV32,
  TOOLCHAINS,
  withClang,
  withClang19,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const O0 = "-O0 -g";
const OPTIMISED = "-O2 -g -fno-inline";
const LEVELS = { o: [O0, "-Os -g -fno-inline"], s: [`${OPTIMISED} -ffunction-sections`] };

function readCase(folder) {
  const units = fs.readdirSync(folder).filter((name) => name !== "check.c");
  const check = fs.readFileSync(`${folder}/check.c`, "utf8");
  return {
    units: units.map((name) => `${folder}/${name}`),
    check: `${folder}/check.c`,
    options: /options: (.*?)\s*\*\//.exec(check)?.[1].split(" ") ?? [],
  };
}

async function runCase(box, objects, check) {
  return box.run([...objects, check], "-Wl,--gc-sections");
}

describe.for(TOOLCHAINS)("$name", (toolchain) => {
  const cases = combinations({ name: fs.readdirSync(fixture("calls/cases")), form: ["o", "s"] });

  test.for(cases)("$name, as .$form, reaches its mocks at each level", async ({ name, form }, { box }) => {
    const { units, check, options } = readCase(fixture(`calls/cases/${name}`));
    const main = await box.use(toolchain).compile(check);
    for (const flags of LEVELS[form]) {
      const objects = [];
      for (const unit of units) objects.push(await box.unit(unit, undefined, { flags, form, options }));
      expect(await runCase(box, objects, main), flags).toMatchObject({ status: 0, stdout: "ok\n" });
    }
  });

  const hazards = combinations({ name: fs.readdirSync(fixture("calls/hazards")), form: ["o", "s"] });

  test.for(hazards)(
    "$name, as .$form, is named and left untouched when optimised",
    async ({ name, form }, { box }) => {
      const { units, options } = readCase(fixture(`calls/hazards/${name}`));
      const file = await box.use(toolchain).compile(units[0], undefined, OPTIMISED, form);
      const before = box.bytes(file);

      const { status, stderr } = await box.tryWrap("--strict", ...options, file);

      expect(status).toBe(1);
      expect(stderr).toMatch(
        new RegExp(
          `^${file}: error: \\w+.*unit\\.c:\\d+\\): ${options[1]} cannot be intercepted: .*\\n  .*objmock cflags`,
        ),
      );
      expect(box.bytes(file)).toEqual(before);
    },
  );

  test.for(["clone", "dropped-argument"])(
    "%s reaches its mock with objmock cflags",
    async (name, { box }) => {
      const { units, check, options } = readCase(fixture(`calls/hazards/${name}`));
      const { stdout } = await box.use(toolchain).objmock("cflags", "--cc", toolchain.compile.join(" "));
      const unit = await box.unit(units[0], undefined, { flags: `${stdout.trim()} -O2`, options });
      expect(await runCase(box, [unit], await box.compile(check))).toMatchObject({
        status: 0,
        stdout: "ok\n",
      });
    },
  );
});

const CASES = fs.readdirSync(fixture("calls/cases"));

// Each case is tried in one form, and the next case in the other.
describe.for(
  [
    [AARCH64, `${OPTIMISED} -mbranch-protection=standard -fPIC -fno-plt`],
    [withClang(AARCH64), OPTIMISED],
    [RISCV64, `${OPTIMISED} -mno-relax -march=rv64g`],
    [withClang(RISCV64, "-mno-relax"), "-O2 -g cflags"],
    [RV32, "-Os -g -fno-inline -msave-restore"],
    [I386, O0],
    [I386, "-O2 cflags"],
    [withClang(I386), "-O2 cflags"],
    [CORTEX_M4_CLANG_19, OPTIMISED],
    [withClang19(withClang(AARCH64)), OPTIMISED],
    // Debian's binutils do not know the relocations of its DWARF 5.
    [withClang19(withClang(RISCV64)), `${OPTIMISED} -gdwarf-4`],
    [withClang19(withClang(I386)), "-O2 cflags"],
  ].map(([toolchain, flags]) => ({ toolchain, flags })),
)("$toolchain.name $flags", ({ toolchain, flags }) => {
  let keepCalls;
  test.for(CASES)("%s reaches its mocks", async (name, { box }) => {
    const { units, check, options } = readCase(fixture(`calls/cases/${name}`));
    keepCalls ??= flags.includes("cflags") ? keepCallsFlags(toolchain.compile) : [];
    const how = {
      flags: flags.replace("cflags", (await keepCalls).join(" ")),
      form: "os"[CASES.indexOf(name) % 2],
      options,
    };
    const objects = [];
    for (const unit of units) objects.push(await box.use(toolchain).unit(unit, undefined, how));
    expect(await runCase(box, objects, await box.compile(check))).toMatchObject({
      status: 0,
      stdout: "ok\n",
    });
  });
});

describe("i386", () => {
  test.for([I386, withClang(I386)])(
    "$name: a static with its arguments in registers is named",
    async (toolchain, { box }) => {
      for (const debug of ["-g", "-g0"]) {
        await box
          .use(toolchain)
          .compile(fixture("calls/cases/static-call/unit.c"), undefined, `-O2 -fno-inline ${debug}`);
        expect((await box.tryWrap("--strict", "unit.o")).stderr).toMatch(
          /scale cannot be intercepted: .*in registers/,
        );
      }
    },
  );

  test.for(["o", "s"])(
    "as .%s, arguments for which `lea` made room reach the mock",
    async (form, { box }) => {
      const source =
        "static double add(double a, double b, double c) { return a + b + c; } double use(int x) { return add(x, x + 1, x + 2); }";
      const unit = await box.use(I386).unit("unit.c", source, { flags: "-O0", form });
      const mock =
        "double use(int); double __wrap_add(double a, double b, double c) { return 100 * a + 10 * b + c; }";
      expect(await box.check(`${mock} int main(void) { CHECK(567, use(5)); DONE(); }`, [unit])).toBe("ok");
    },
  );

  test("a mock that returns a struct pops its address, also behind a seam that saves registers", async ({
    box,
  }) => {
    const types = "struct pair { int a, b; }; struct pair make(int); int use(int);";
    const source = `${types} struct pair make(int x) { return (struct pair){x, 1}; } int use(int x) { return make(x).a + make(x + 1).b + x; }`;
    const unit = await box
      .use(I386)
      .unit("unit.c", source, { flags: "-O1 -g -fno-inline -fipa-ra -fomit-frame-pointer" });
    const mock = "struct pair __wrap_make(int x) { scribble(); return (struct pair){10 * x, 100 * x}; }";
    expect(await box.check(`${types} ${mock} int main(void) { CHECK(322, use(2)); DONE(); }`, [unit])).toBe(
      "ok",
    );
  });
});
