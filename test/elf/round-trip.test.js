// readelf must see the same object before and after we read and write it.
import { expect } from "vitest";
import { addSymbol } from "../../src/elf/edit.ts";
import { readHeaders } from "../../src/elf/headers.ts";
import { readObject } from "../../src/elf/read.ts";
import { writeObject } from "../../src/elf/write.ts";
import { LINKERS } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SOURCE = `
  extern int outside(int);
  int table[3] = {1, 2, 3}, *middle = &table[1], zeroed[100];
  int (*hook)(int) = outside;
  inline int shared(int x) { return outside(x) + zeroed[x]; }
  static int hidden(int x) { return shared(x) + table[x]; }
  int (*visible(int x))(int) { hidden(x); return shared; }`;

const TARGETS = [
  ["x86_64-linux-gnu", "ELF64, little-endian, RELA"],
  ["powerpc64-linux-gnu", "ELF64, big-endian, RELA"],
  ["i686-linux-gnu", "ELF32, little-endian, REL"],
  ["armebv7-linux-gnueabi", "ELF32, big-endian, REL"],
  ["powerpc-linux-gnu", "ELF32, big-endian, RELA"],
];

/** Without file offsets and symbol indices, which are ours to choose. */
async function meaning(box, file) {
  const text = await box.must([
    "llvm-readobj",
    "--sections",
    "--symbols",
    "--relocations",
    "--section-groups",
    "--addrsig",
    file,
  ]);
  const debug = await box.must([
    "llvm-objdump",
    "--full-contents",
    "-j",
    ".text",
    "-j",
    ".data",
    "-j",
    ".debug_info",
    file,
  ]);
  return (text + debug)
    .replaceAll(file, "")
    .replace(/^ {4}(Offset|Info|Size): .*\n| \(\d+\)$| {2}Symbol \{\n {4}Name: added[^}]*\}\n/gm, "");
}

test.for(TARGETS)("%s (%s) keeps its meaning when its symbols are renumbered", async ([target], { box }) => {
  box.write("unit.cc", SOURCE);
  await box.must(["clang", `--target=${target}`, "-g", "-faddrsig", "-c", "unit.cc", "-o", "before.o"]);

  const object = readObject(box.bytes("before.o"));
  addSymbol(object, "added", { section: object.sections.find(({ name }) => name === ".text") });
  box.write("after.o", writeObject(object));

  expect(await meaning(box, "before.o")).toMatch(/COMDAT[^]*Sym: _Z7outsidei/);
  expect(await meaning(box, "after.o")).toBe(await meaning(box, "before.o"));
  await box.checkWithReadelf("after.o");
});

test(
  "the alignment and entry size of ELF64 sections are right, which elfy's are not",
  { tags: ["quick"] },
  async ({ box }) => {
    await box.compile("unit.c", "int f(void) { return 1; }");
    const listed = [
      ...(await box.must(["readelf", "-SW", "unit.o"])).matchAll(
        /^ +\[ *\d+\].* [0-9a-f]{6} ([0-9a-f]{2}) .* (\d+)$/gm,
      ),
    ];

    const ours = readHeaders(box.bytes("unit.o")).sections.map(({ entrySize, alignment }) => [
      entrySize,
      alignment,
    ]);

    expect(ours).toEqual(
      listed.map(([, entrySize, alignment]) => [parseInt(entrySize, 16), Number(alignment)]),
    );
  },
);

test.for([65_272, 70_000])("an object with about %i sections is rewritten", async (count, { box }) => {
  const filler = Array.from({ length: count }, (_, index) => `.section .rodata.${index},"a"\n.byte 0`).join(
    "\n",
  );
  const code = `.section .text.last,"ax"\n.type inner,@function\ninner: movl $1, %eax; ret
    .globl outer\nouter: pushq %rbx; call inner; popq %rbx; ret\n.section .note.GNU-stack,"",@progbits\n`;
  await box.compile("many.s", `${filler}\n${code}`);

  await box.wrap("many.o");

  expect((await box.try(["readelf", "-hsW", "many.o"])).stderr).toBe("");
  const check = "int outer(void), __real_inner(void); int __wrap_inner(void) { return __real_inner() + 1; }";
  expect(await box.check(`${check} int main(void) { CHECK(2, outer()); DONE(); }`, ["many.o"])).toBe("ok");
});

test.for(LINKERS)(
  "%s links inline functions in groups from rewritten and plain objects",
  async (linker, { box }) => {
    const header = `static int leaf(int x) { return x + 1; }\ninline int shared(int x) { return leaf(x); }\n`;
    const plain = await box.compile("plain.cc", `${header}extern "C" int plain(int x) { return shared(x); }`);
    const unit = await box.unit("unit.cc", `${header}extern "C" int unit(int x) { return shared(x); }`);
    const check = `int plain(int), unit(int), __real__Z6sharedi(int);
    int __wrap__Z6sharedi(int x) { return __real__Z6sharedi(x) + 10; }
    int main(void) { CHECK(2, plain(1)); CHECK(12, unit(1)); DONE(); }`;
    expect(await box.check(check, [plain, unit], { linkFlags: `-fuse-ld=${linker}` })).toBe("ok");
  },
);
