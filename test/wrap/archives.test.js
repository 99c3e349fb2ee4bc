import { expect } from "vitest";
import { LINKERS } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

async function makeArchive(box, mode = "qc") {
  const members = [
    ["a/util.o", "first"],
    ["b/util.o", "second"],
    ["a_member_with_a_very_long_name.o", "third"],
  ];
  for (const [member, name] of members) {
    await box.compile(
      "unit.c",
      `static int in_${name}(void) { return 1; } int ${name}(void) { return in_${name}(); }`,
    );
    box.write(member, box.bytes("unit.o"));
  }
  await box.must(["ar", mode, "lib.a", ...members.map(([member]) => member), box.write("notes.txt", "odd")]);
}

test.for(LINKERS)("%s links an archive with long and repeated member names", async (linker, { box }) => {
  await makeArchive(box);
  const listing = await box.must(["ar", "t", "lib.a"]);

  await box.wrap("lib.a");

  expect(await box.must(["ar", "t", "lib.a"])).toBe(listing);
  expect(await box.must(["ar", "p", "lib.a", "notes.txt"])).toBe("odd");
  // Only the new index can lead the linker to the third member.
  const check = `int first(void), second(void), __real_in_third(void); int __wrap_in_second(void) { return 20; }
    int main(void) { CHECK(22, first() + second() + __real_in_third()); DONE(); }`;
  await box.compile("check.c", `#include "check.h"\n${check}`);
  expect(await box.run(["check.o", "lib.a"], `-fuse-ld=${linker}`)).toMatchObject({ stdout: "ok\n" });
});

test(
  "the index is the one that ranlib would write, and a second run changes nothing",
  { tags: ["quick"] },
  async ({ box }) => {
    await makeArchive(box);
    await box.wrap("lib.a");
    const rewritten = box.bytes("lib.a");
    await box.must(["ranlib", box.write("copy.a", rewritten)]);
    const index = async (file) => (await box.try(["nm", "--print-armap", file])).stdout.split("\n\n")[0];

    await box.wrap("lib.a");

    expect(await index("lib.a")).toContain("__real_in_first in util.o");
    expect(await index("lib.a")).toBe(await index("copy.a"));
    expect(box.bytes("lib.a")).toEqual(rewritten);
  },
);

test("a thin archive is refused", async ({ box }) => {
  await makeArchive(box, "qcT");
  expect(await box.tryWrap("lib.a")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^lib.a: error: .*thin archive.*\n {2}rewrite those/),
  });
});
