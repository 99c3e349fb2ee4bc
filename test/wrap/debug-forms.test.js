// Debug information that is split off, thin or incomplete must not hide a call that misses its mock.
import fs from "node:fs";
import { describe, expect } from "vitest";
import { inspectFile, wrapFile } from "../../src/index.ts";
import {
  AARCH64,
  CLANG,
  CLANG_19,
  combinations,
  CORTEX_M4,
  CORTEX_M4_CLANG_19,
  GCC,
  I386,
  withClang,
  withClang19,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SPOILED = `volatile int v;
  #define KEPT __attribute__((noinline)) static
  struct pair { float x, y; };
  static int inlined(int x) { return x * 3 + v; }
  KEPT int merged(int x) { return x * v + 5; }
  KEPT int twin(int x) { return x * v + 5; }
  KEPT int unused(int ignored, int b) { return b + v; }
  KEPT int whole(int a, int b) { for (int i = 0; i < v; i++) a += b++; return a; }
  KEPT struct pair same(struct pair p) { v++; return p; }
  int brief(int x) { return whole(x, x + v); }
  int top(int x, int y, struct pair *p) {
    *p = same(*p);
    return inlined(x) * 100 + merged(x) * 10 + twin(y) + unused(x, y) + unused(y, x + 1) * 7 + whole(x, y);
  }`;
const SYMBOLS = ["inlined", "merged", "twin", "unused", "whole", "same"];

async function findingsOf(box, file) {
  const { findings } = await wrapFile(box.path(file), { symbols: SYMBOLS, output: box.path("rewritten") });
  return findings.map((found) => `${found.function} ${found.kind} ${found.source ?? ""}`.trim()).sort();
}

describe("split debug information", () => {
  test.for([
    ...combinations({ toolchain: [GCC, CLANG, CLANG_19, CORTEX_M4], version: [4, 5], split: [""] }),
    { toolchain: CLANG_19, version: 5, split: "-gsplit-dwarf=single" },
    { toolchain: CLANG, version: 4, split: "-gsplit-dwarf=single" },
    { toolchain: CLANG_19, version: 5, split: "-fsplit-dwarf-inlining -gdwarf64" },
    { toolchain: GCC, version: 4, split: "-fdebug-types-section" },
    { toolchain: GCC, version: 5, split: "-fdebug-types-section -gz" },
  ])("$toolchain.name DWARF $version $split says what plain -g does", async (options, { box }) => {
    const { toolchain, version, split } = options;
    const flags = `-O2 -gdwarf-${version}`;
    const expected = await findingsOf(box, await box.use(toolchain).compile("unit.c", SPOILED, flags));
    expect(expected).toContain("inlined inlined unit.c:13");

    for (const form of ["o", "s"]) {
      const file = await box.compile("unit.c", SPOILED, `${flags} -gsplit-dwarf ${split}`, form);
      expect(await findingsOf(box, file), form).toEqual(expected);
    }
  });

  test("it is found beside an archive that has moved, and gives mocks their prototypes", async ({ box }) => {
    const source = "static double half(double x) { return x / 2; } double top(double x) { return half(x); }";
    await box.compile("unit.c", source, `-g -gsplit-dwarf -fdebug-prefix-map=${box.folder}=/nowhere`);
    fs.mkdirSync(box.path("moved"));
    await box.must(["ar", "rc", "moved/lib.a", "unit.o"]);
    fs.renameSync(box.path("unit.dwo"), box.path("moved/unit.dwo"));

    expect(await box.generate("moved/lib.a")).toEqual(["half"]);
    expect(await box.tryWrap("-s", "half", "moved/lib.a")).toMatchObject({ status: 0, stderr: "" });
    const check = `#include "mocks.h"
      double top(double);
      int main(void) { objmock.half.retval = 42; CHECK(42, top(1)); DONE(); }`;
    expect(await box.check(check, [await box.compile("mocks/mocks.c"), "-Wl,-u,top", "moved/lib.a"])).toBe(
      "ok",
    );
  });

  test.for(combinations({ toolchain: [GCC, CLANG_19], version: [4, 5] }))(
    "$toolchain.name DWARF $version: a file that is stale, damaged or missing is named",
    async ({ toolchain, version }, { box }) => {
      const flags = `-O2 -gdwarf-${version} -gsplit-dwarf`;
      const object = box.bytes(await box.use(toolchain).compile("unit.c", SPOILED, flags));
      await box.compile("unit.c", "int other(void) { return 1; }", flags);
      const spoilers = {
        "from another build": () => undefined,
        damaged: () => fs.truncateSync(box.path("unit.dwo"), 200),
        missing: () => fs.rmSync(box.path("unit.dwo")),
      };
      for (const [why, spoil] of Object.entries(spoilers)) {
        spoil();
        box.write("unit.o", object);
        const warning = new RegExp(`^unit.o: warning: .* unit.dwo, which is ${why}, .*\\n  keep the`, "m");
        expect(await box.tryWrap("unit.o")).toMatchObject({
          status: 0,
          stderr: expect.stringMatching(warning),
        });
      }
      expect(await inspectFile(box.path("unit.o"))).toMatchObject([
        { hasDebugInfo: false, problems: [{ kind: "unread-debug-info" }] },
      ]);
    },
  );
});

test.for(
  [
    [GCC, "-g1"],
    [GCC, "-g1 -gsplit-dwarf"],
    [GCC, "-Wa,-g"],
    [CORTEX_M4, "-g1"],
    [I386, "-g1"],
    [withClang(I386), "-gline-tables-only"],
    [withClang19(withClang(I386)), "-gline-tables-only"],
    [withClang(I386), "-gdwarf-3"],
  ].map(([toolchain, flags]) => ({ toolchain, flags })),
)(
  "$toolchain.name $flags names every function that is named without -g",
  async ({ toolchain, flags }, { box }) => {
    const namedWith = async (debug) => {
      const findings = await findingsOf(
        box,
        await box.use(toolchain).compile("unit.c", SPOILED, `-O2 ${debug}`),
      );
      return findings.map((finding) => finding.split(" ")[0]);
    };
    const without = await namedWith("-g0");
    expect(without).not.toEqual([]);
    expect(await namedWith(flags)).toEqual(expect.arrayContaining(without));
  },
);

describe.for([CLANG_19, CORTEX_M4_CLANG_19, withClang19(withClang(AARCH64))])(
  "$name, which locates nothing in a function that returns a named struct",
  (toolchain) => {
    const BIG = "typedef struct { long a, b, c; } big;";
    const unitWith = (linkage, parameters, value, call) => `${BIG} volatile int v = 3;
      __attribute__((noinline)) ${linkage} big make(${parameters}) { big r = {${value} + v, v, v * 3}; return r; }
      long top(int n, int *p) { big r = ${call}; return r.a + r.b + r.c; }`;

    test.for(combinations({ linkage: ["static", ""], form: ["o", "s"] }))(
      "a $linkage function in .$form that gets its parameters reaches its mock",
      async ({ linkage, form }, { box }) => {
        const source = unitWith(linkage, "int n, int m", "n * m", "make(n, *p)");
        const unit = await box.use(toolchain).unit("unit.c", source, { flags: "-O2 -g", form });
        const check = `${BIG} long top(int, int *); big __wrap_make(int n, int m) { return (big){n, m, 0}; }
          int main(void) { CHECK(42, top(40, &(int){2})); DONE(); }`;
        expect(await box.check(check, [unit])).toBe("ok");
      },
    );

    test.for([
      ["static", "int n, int m", "m", "make(n, *p)", "changed-parameters"],
      ["", "int n, int m", "m", "make(n, *p)", "changed-parameters"],
      ["static", "int *q", "*q", "make(p)", "assumed-parameter"],
    ])(
      "%s make(%s) that only uses %s is named",
      async ([linkage, parameters, value, call, kind], { box }) => {
        await box.use(toolchain).compile("unit.c", unitWith(linkage, parameters, value, call), "-O3 -g");
        expect((await wrapFile(box.path("unit.o"))).findings).toMatchObject([{ function: "make", kind }]);
      },
    );
  },
);
