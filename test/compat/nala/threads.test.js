import { expect } from "vitest";
import { BUILDS, run } from "../../helpers/threads.js";
import { fixture, ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

test.for(BUILDS)(
  "one thread's assertions do not hide Nala's mocks from another: %s",
  async (flags, { box }) => {
    const nala = [`-I${ROOT}runtime/nala`, "-DNALA_INCLUDE_NALA_MOCKS_H"];
    await box.must([
      "gcc",
      ...nala,
      "-DNALA_GENERATE_MOCKS",
      "-E",
      fixture("threads/nala.c"),
      "-o",
      "tests.i",
    ]);
    await box.objmock("nala", "generate_mocks", "tests.i");
    const sources = ["nala_mocks.c", `${ROOT}runtime/nala/nala.c`, "@nala_mocks.ldflags"];
    expect(await run(box, "nala", sources, [...flags, ...nala])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("0 failed, 2 passed"),
      stderr: "",
    });
  },
);
