// Bad input gets the file's name, a remedy and exit status 1, and the file stays as it was.
import fs from "node:fs";
import { expect } from "vitest";
import { CLANG } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SOURCE = "static int inner(void) { return 0; } int main(void) { return inner(); }";
const compiled = async (box, flags) => box.bytes(await box.compile("unit.c", SOURCE, flags));

const BAD_FILES = [
  ["empty", () => "", /is empty/],
  ["text", () => "hello\n", /not an ELF object/],
  ["cut in its header", async (box) => (await compiled(box)).subarray(0, 30), /truncated or damaged/],
  ["cut in half", async (box) => (await compiled(box)).subarray(0, 600), /truncated or damaged/],
  [
    "already linked",
    async (box) => (await box.run([await box.compile("unit.c", SOURCE)])) && box.bytes("program"),
    /already linked/,
  ],
  [
    "for another CPU",
    (box) => compiled(box.use(CLANG), "--target=mips-linux-gnu"),
    /CPU \(MIPS\) is unsupported\n.*x86_64, arm/,
  ],
  [
    "an LTO object",
    (box) => compiled(box, "-flto -ffat-lto-objects"),
    /link-time optimisation.*\n.*-fno-lto/,
  ],
  ["bitcode", (box) => compiled(box.use(CLANG), "-flto"), /bitcode.*\n.*-fno-lto/],
  ["Mach-O", (box) => compiled(box.use(CLANG), "--target=x86_64-apple-darwin"), /Mach-O/],
  ["COFF", (box) => compiled(box.use(CLANG), "--target=x86_64-windows-msvc"), /COFF/],
  ["a damaged archive", () => "!<arch>\nnot a header", /truncated or damaged/],
  [
    "rewritten, then stripped",
    async (box) => {
      await box.must(["strip", "-g", await box.unit("unit.c", SOURCE)]);
      return box.bytes("unit.o");
    },
    /another tool has changed it/,
  ],
];

test.for(BAD_FILES)("a file that is %s", async ([, make, message], { box }) => {
  const content = Buffer.from(await make(box));
  box.write("bad.o", content);
  for (const command of ["wrap", "generate", "inspect"]) {
    const { status, stderr } = await box.objmock(command, "bad.o");
    expect(status).toBe(1);
    expect(stderr).toMatch(/^bad.o: error: .+\n {2}\S.+\n$/);
    expect(stderr).toMatch(message);
  }
  expect(box.bytes("bad.o")).toEqual(content);
});

test(
  "among several files a missing one is reported, and the others are done",
  { tags: ["quick"] },
  async ({ box }) => {
    const before = await compiled(box);
    expect(await box.tryWrap("missing.o", "unit.o")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^missing.o: error: .*no such file.*\n {2}check/),
    });
    expect(box.bytes("unit.o")).not.toEqual(before);
  },
);

test.for([
  [
    ["--source", "unit.c", "--cc", "no-such-cc"],
    /^unit.c: error: cannot run the compiler no-such-cc.*\n {2}install/,
  ],
  [["--source", "unit.c", "--cc", "false"], /^unit.c: error: false cannot preprocess it/],
  [
    ["--source", "unit.c"],
    /^unit.c: error: cc cannot preprocess it:\n.*gone.h[^]*\n {2}pass the compiler and flags/,
  ],
  [["--source", "missing.c"], /^missing.c: error: .*no such file/],
  [["--header", "missing.h"], /^missing.h: error: /],
  [["--source", "unit.c", "--compile-commands", "unit.c"], /^unit.c: error: this is not valid JSON/],
])("generate %j fails and writes nothing", async ([args, message], { box }) => {
  box.write("unit.c", '#include "gone.h"\n');
  expect(await box.objmock("generate", ...args, "--out-dir", "out")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(fs.readdirSync(box.folder)).toEqual(["unit.c"]);
});

test.for([
  [["wrap"], /missing required argument/],
  [["wrap", "--simbol", "f", "a.o"], /Did you mean --symbol/],
  [["wrap", "--rename", "main", "a.o"], /OLD=NEW/],
  [["wrap", "-o", "out.o", "a.o", "b.o"], /one input file/],
  [["generate"], /nothing to mock/],
  [["wrap", "-strict", "a.o"], /did you mean --strict/],
  [["genrate"], /Did you mean generate/],
])("wrong usage %j exits with 2", async ([args, message], { box }) => {
  expect(await box.objmock(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("modes and symbolic links are kept, and no stray file is left", { tags: ["quick"] }, async ({ box }) => {
  await compiled(box);
  fs.chmodSync(box.path("unit.o"), 0o640);
  fs.symlinkSync("unit.o", box.path("-link $x.o"));

  await box.wrap("--", "-link $x.o");

  expect(await box.must(["nm", "unit.o"])).toContain("__real_inner");
  expect(fs.statSync(box.path("unit.o")).mode & 0o777).toBe(0o640);
  expect(fs.readdirSync(box.folder).sort()).toEqual(["-link $x.o", "unit.c", "unit.o"]);
});

test(
  "@FILE stands for its words, and a mistyped name or option gets a suggestion",
  { tags: ["quick"] },
  async ({ box }) => {
    await box.compile(
      "my unit.c",
      "static int scale(int x) { return x; } int uart1(void) { return scale(1); }",
    );
    box.write("words", '\ufeff--symbol scael,uart2 \r\n\r\n"my unit.o"\r\n');
    expect(await box.tryWrap("@words")).toMatchObject({
      status: 0,
      stderr: "my unit.o: warning: it has no scael\n  did you mean scale? [unknown-name]\n",
    });
    expect((await box.tryWrap("@absent")).stderr).toMatch(/^absent: error: cannot read it/);
    expect((await box.tryWrap("--symbl", "f", "my unit.o")).stderr).toContain("Did you mean --symbol?");
    expect((await box.objmock("generate", "--source", "my unit.c", "--only", "scal")).stderr).toContain(
      "did you mean scale?",
    );
  },
);

test.for(["test --tap unit.c", "generate --source unit.c --depfile unit.c", "wrap unit.o -o unit.c"])(
  "`%s` does not overwrite the source",
  async (command, { box }) => {
    await compiled(box);
    const { status, stderr } = await box.objmock(...command.split(" "));
    expect(status).toBe(2);
    expect(stderr).toMatch(/^unit.c: error: --\w+ would overwrite/);
    expect(box.text("unit.c")).toBe(SOURCE);
  },
);

test("an output is written through a link to a file that is not there yet", async ({ box }) => {
  await compiled(box);
  fs.symlinkSync("new.o", box.path("link.o"));
  await box.wrap("unit.o", "-o", "link.o");
  expect(await box.must(["nm", "new.o"])).toContain("__real_inner");
});

test("objmock cc takes long options and `env`, and names code that it cannot rewrite", async ({ box }) => {
  box.write("unit.c", SOURCE);
  await box.objmock("cc", "--", "env", "A=1", "gcc", "--compile", "unit.c", "--output", "long.o");
  expect(await box.must(["nm", "long.o"])).toContain("__real_inner");
  expect((await box.objmock("cc", "--", "gcc", "-S", "unit.c", "-o", "-")).stderr).toContain(
    "standard output",
  );
});

test("an unknown option points to `--` only where a compiler's flags may follow", async ({ box }) => {
  expect((await box.objmock("generate", "-DX")).stderr).toContain("those for a compiler go after `--`");
  expect((await box.objmock("inspect", "-DX", "unit.o")).stderr).toMatch(/to see the options\n$/);
});
