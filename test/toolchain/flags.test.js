import fs from "node:fs";
import { expect } from "vitest";
import { parseFlags, wordsOf } from "../../src/toolchain/flags/flags.ts";
import { withAbsolutePaths } from "../../src/toolchain/flags/paths.ts";
import { parseInvocation } from "../../src/toolchain/invocation.ts";
import { expectAsNamed, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

test.for([
  ["-I inc -Iinc --include-directory=inc", "preprocessor -I inc, preprocessor -I inc, preprocessor -I inc"],
  ["-Wp,-MD,x.d,-DA=1,-include,c.h", "output -MD x.d, preprocessor -D A=1, preprocessor -include c.h"],
  ["-Xclang -include-pch -Xclang p.pch -Xclang -O0", "output -include-pch p.pch, code -O0"],
  ["-MD -MF x.d -o x.o a.c b.o", "output -MD, output -MF x.d, output -o x.o, source a.c, link b.o"],
  [
    "-D a.c -u main -undef -std=c99",
    "preprocessor -D a.c, link -u main, preprocessor -undef, standard -std=c99",
  ],
  [
    "--specs=n.specs -mthumb -mllvm -x -Wa,-g -Wall",
    "target -specs n.specs, target -mthumb, code -mllvm -x, code -Wa,-g, diagnostics -Wall",
  ],
])("%s is understood", ([text, meaning]) => {
  const described = parseFlags(words(text)).map(({ role, name, value }) =>
    [role, name, value ?? []].flat().join(" "),
  );
  expect(described.join(", ")).toBe(meaning);
});

test("response files nest, with the compiler's own quoting", { tags: ["quick"] }, async ({ box }) => {
  writeAll(box, {
    "a.rsp": `-DA='x y'\r\n@b.rsp`,
    "b.rsp": String.raw`-DB=\"q\" "-Iin c" -c x.c`,
    "loop.rsp": "@loop.rsp",
  });
  expect(wordsOf(parseFlags(["@a.rsp"], box.folder))).toEqual(["-DA=x y", '-DB="q"', "-Iin c", "-c", "x.c"]);
  expect(() => parseFlags(["@loop.rsp"], box.folder)).toThrow("includes itself");
  box.write("outer.rsp", `@${box.path("b.rsp")}`);
  expect(parseInvocation(["ccache", "gcc", "-Wp,-M", `@${box.path("outer.rsp")}`]).outputs).toEqual(["x.o"]);
});

test(
  "paths count from the flags' own folder, and a forced include from the include path",
  { tags: ["quick"] },
  async ({ box }) => {
    writeAll(box, { "cfg/c.h": "", "b.ld": "", "main/x": "" });
    const flags = parseFlags(words("-Wp,-Icfg -include c.h -include none.h -Wl,-T,b.ld,-u,main -I=sys"));
    expect(wordsOf(withAbsolutePaths(flags, box.folder)).join(" ").replaceAll(box.folder, "$")).toBe(
      "-Wp,-I,$/cfg -include $/cfg/c.h -include none.h -Wl,-T,$/b.ld,-u,main -I=sys",
    );
  },
);

const entry = (box, file, command, folder = ".") => ({
  directory: box.path(folder),
  file,
  command: `${command} -c ${file}`,
});

test.for(["gcc", "clang"])(
  "a unit and a further source get their own flags from compile_commands.json, with %s",
  async (cc, { box }) => {
    suite(
      box,
      "enum mode { ON }; int other(void);\nint facts(void) { return FROM_FILE + FROM_WP + FORCED + (sizeof(enum mode) == 1) + ((char)-1 > 0) + other(); }",
      "module_test(t) { assert_eq(105, facts()); assert_eq(1, sizeof(enum mode)); }",
      "real/src/unit",
    );
    writeAll(box, {
      "real/src/other.c": "int other(void) { return OWN; }",
      "real/build/more.rsp": "-DFROM_FILE=1",
      "real/cfg/forced.h": "#define FORCED 1",
    });
    fs.symlinkSync("real/build", box.path("link"));
    const flags =
      "@more.rsp -Wp,-DFROM_WP=1,-MD,x.d -I../cfg -include forced.h -fshort-enums -funsigned-char --coverage -fno-pie -O2 -Werror -Weverything";
    const entries = [
      entry(box, "../src/unit.c", `cc ${flags}`, "link"),
      entry(box, "../src/other.c", "cc -DOWN=100", "link"),
    ];
    box.write("real/build/compile_commands.json", JSON.stringify(entries));
    await expectAsNamed(box, ["--cc", cc, "--", "src/other.c"], { cwd: "real" });
  },
);

test("a flag that cannot serve here is named, and another CPU's flags are left out", async ({ box }) => {
  suite(box, "int sign(void) { return (char)-1 > 0; }", "test(t) { assert_eq(1, sign()); }");
  const record = (command) =>
    box.write("compile_commands.json", JSON.stringify([entry(box, "unit.c", command)]));

  record(
    "arm-none-eabi-gcc -mcpu=cortex-m4 --specs=nano.specs -ffreestanding -fno-such-flag -funsigned-char",
  );
  await expectAsNamed(box, [], {
    warnings: /^unit.c: warning: it is compiled without -fno-such-flag from.*\n.*\n$/,
  });
  record("gcc -m64 -fsanitize=address -funsigned-char");
  await expectAsNamed(box, ["--target", "cortex-m0"], {
    warnings: /^unit.c: warning: it is compiled without -fsanitize=address from/,
  });
});
