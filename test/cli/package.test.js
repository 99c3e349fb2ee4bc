// The example, and the package as users install it.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const PASSED = "pump: 4 tests, 0 failed checks\n";
const isSource = (file) =>
  !/^(node_modules|dist|\.git)$|^examples\/.*\/build$|^build$/.test(path.relative(ROOT, file));

function runExample(box, examples, bin, ...settings) {
  fs.cpSync(`${examples}/pump`, box.path("pump"), { recursive: true, filter: isSource });
  return box.must(["make", "-s", ...settings], { cwd: "pump", env: { PATH: `${bin}:${process.env.PATH}` } });
}

test.for([
  "CC=gcc",
  "CC=clang",
  "TARGET=cortex-m0",
  "TARGET=cortex-m4",
  "TARGET=rv32",
  "TARGET=aarch64",
  "TARGET=riscv64",
  "TARGET=i386",
])("the example passes with %s", async (setting, { box }) => {
  expect(await runExample(box, `${ROOT}examples`, box.installCommands(), setting)).toBe(PASSED);
});

test.for(["npm pack", "a git URL"])(
  "installed from %s, it runs the example and has a typed API",
  async (how, { box }) => {
    fs.cpSync(ROOT, box.path("clone"), { recursive: true, filter: isSource });
    const inClone = (...command) => box.must(command, { cwd: "clone" });
    let source = `git+file://${box.path("clone")}`;
    if (how === "npm pack") {
      fs.symlinkSync(`${ROOT}node_modules`, box.path("clone/node_modules"));
      source = box.path(`clone/${(await inClone("npm", "pack", "--silent")).trim()}`);
    } else {
      await inClone(
        "sh",
        "-c",
        "git init -q && git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm test",
      );
    }
    box.write("app/package.json", '{ "type": "module" }');
    const env = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
    await box.must(["npm", "install", "--prefer-offline", "--no-audit", source], { cwd: "app", env });

    expect(
      await runExample(box, box.path("app/node_modules/objmock/examples"), box.path("app/node_modules/.bin")),
    ).toBe(PASSED);
    const objmock = box.path("app/node_modules/.bin/objmock");
    await box.must([objmock, "init", "my demo"]);
    for (const target of [[], ["--target", "cortex-m0"]])
      await box.must([objmock, "test", ...target], { cwd: "my demo" });
    box.write(
      "app/use.ts",
      'import { inspectFile } from "objmock";\nconst [unit] = await inspectFile("../pump/build/host-cc/pump.o");\nconsole.log(unit?.cpu.toUpperCase());',
    );
    const types = ["--typeRoots", `${ROOT}node_modules/@types`, "--types", "node"];
    await box.must(
      [
        `${ROOT}node_modules/.bin/tsc`,
        "--strict",
        "--skipLibCheck",
        "--module",
        "nodenext",
        "--target",
        "es2022",
        ...types,
        "use.ts",
      ],
      { cwd: "app" },
    );
    expect(await box.must([process.execPath, "use.js"], { cwd: "app" })).toBe("X86_64\n");
  },
);
