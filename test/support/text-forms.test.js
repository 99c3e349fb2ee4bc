// The files that users write give the same result however their editor saved them, and wherever they are.
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const OBJMOCK = [process.execPath, `${ROOT}dist/objmock.js`];

const FORMS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "Latin-1 comments": (text) => Buffer.from(text, "latin1"),
  "blank lines and trailing spaces": (text) => `\n\n${text.replaceAll("\n", " \t\n\n")}`,
};
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

const PROJECT = {
  "gauge.h": "int sample(void); /* in °C */\n",
  "gauge.c": `#include "gauge.h"\nstatic int scale(int x) { return x * FACTOR; } // größer
    int gauge(void) { return scale(sample()); }\n`,
  "gauge_test.c": `#include "objmock.h"\n/* café */
    test(mocked) { objmock.scale.retval = 7; assert_eq(7, gauge()); }
    test(expected) { sample_mock_once(3); objmock.scale.func = scale; assert_eq(6, gauge()); }\n`,
  "objmock.json": '{\n  "cflags": ["-DFACTOR=2"]\n}\n',
};
const LIST = "inner\n# für später\nabsent\n";
const ASSEMBLY = `.text # début\n.type inner,@function\ninner: movl $1, %eax\nret
  .globl outer\nouter: pushq %rbx\ncall inner /* ° */\npopq %rbx\nret\n.section .note.GNU-stack,"",@progbits\n`;
const CHECK =
  "int outer(void); int __wrap_inner(void) { return 5; } int main(void) { CHECK(5, outer()); DONE(); }";

function writeProject(box, folder = ".", form = (text) => text) {
  for (const [name, text] of Object.entries(PROJECT)) box.write(`${folder}/${name}`, form(text));
}

test.for(Object.entries(FORMS))("sources, headers and objmock.json with %s", async ([, form], { box }) => {
  writeProject(box, ".", form);
  expect(await box.objmock("test")).toMatchObject({ status: 0, stdout: expect.stringContaining("2 passed") });
  expect(await box.generate("--header gauge.h")).toEqual(["sample"]);
});

test.for(Object.entries(FORMS))("a symbol list and assembly with %s", async ([, form], { box }) => {
  await box.wrap("--symbols-from", box.write("list", form(LIST)), box.write("unit.s", form(ASSEMBLY)));
  // objmock keeps a byte-order mark, which the assembler does not take.
  box.write(
    "unit.s",
    Buffer.from(
      box
        .bytes("unit.s")
        .toString("latin1")
        .replace(/^\xef\xbb\xbf/, ""),
      "latin1",
    ),
  );
  expect(await box.check(CHECK, [await box.compile("unit.s")])).toBe("ok");
});

test("assembly with carriage returns alone is refused", async ({ box }) => {
  const { status, stderr } = await box.tryWrap(box.write("unit.s", ASSEMBLY.replaceAll("\n", "\r")));
  expect(status).toBe(1);
  expect(stderr).toMatch(/^unit.s: error: .*carriage return/);
});

test("UTF-16 works in a symbol list and objmock.json", async ({ box }) => {
  await box.wrap("--symbols-from", box.write("list", utf16(LIST)), await box.compile("unit.s", ASSEMBLY));
  expect(await box.check(CHECK, ["unit.o"])).toBe("ok");
  writeProject(box);
  box.write("objmock.json", utf16(PROJECT["objmock.json"]));
  expect((await box.objmock("test")).status).toBe(0);
});

test.for([
  ["unit.s", "wrap unit.s"],
  ["gauge.h", "generate --header gauge.h"],
  ["gauge.h", "generate --source gauge.c"],
  ["gauge.h", "test"],
  ["gauge.c", "test"],
  ["gauge_test.c", "test"],
])("UTF-16 in %s is named as the cause by `%s`", async ([name, command], { box }) => {
  writeProject(box);
  box.write(name, utf16(PROJECT[name] ?? ASSEMBLY));
  const { status, stdout, stderr } = await box.objmock(...command.split(" "));
  expect(status).toBe(1);
  expect(stdout + stderr).toMatch(new RegExp(`${name}: error: .*UTF-16.*\n {2}save it as UTF-8`));
});

test.for(["a b", "it's", 'a"b', "$HOME", "-dash", "@at", "*/;#"])(
  "a folder named %s works",
  async (name, { box }) => {
    writeProject(box, name);
    expect(await box.must([...OBJMOCK, "test"], { cwd: name })).toContain("2 passed");
    expect(await box.must([...OBJMOCK, "test", `./${name}`, "--", "-DFACTOR=2"])).toContain("2 passed");

    const object = `./${name}/gauge.o`;
    await box.must(["gcc", "-DFACTOR=2", "-c", `./${name}/gauge.c`, "-o", object]);
    await box.must([...OBJMOCK, "generate", object, `--source=${name}/gauge.c`, `--out-dir=${name}/out`]);
    await box.wrap(`--symbols-from=${name}/out/mocks.symbols`, "--", `${name}/gauge.o`);
    const check = `#include "mocks.h"
    int gauge(void); int main(void) { objmock.scale.retval = 4; CHECK(4, gauge()); DONE(); }`;
    expect(
      await box.check(check, [object, `./${name}/out/mocks.c`], { flags: ["-I", `./${name}/out`] }),
    ).toBe("ok");
  },
);
