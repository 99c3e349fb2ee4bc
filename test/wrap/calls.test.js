// Each folder in fixtures/calls is a unit and a check that prints "ok" if its calls reach the mocks.
import fs from "node:fs";
import { describe, expect } from "vitest";
import { combinations, fixture, TOOLCHAINS } from "../support/toolchains.js";
import { test } from "../support/workspace.js";

const O0 = "-O0 -g";
const OPTIMISED = [
  "-O2 -g -fno-inline",
  "-Os -g -fno-inline",
  "-Os -g -fno-inline -ffunction-sections -fdata-sections",
];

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
    for (const flags of form === "o" ? [O0, ...OPTIMISED] : OPTIMISED.slice(1)) {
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
      const file = await box.use(toolchain).compile(units[0], undefined, OPTIMISED[0], form);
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
