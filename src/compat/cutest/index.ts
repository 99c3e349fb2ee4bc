import type { Command } from "commander";
import type { Dialect } from "../../suite/model/suite.js";
import { defineCutest } from "./command.js";

const dialect: Dialect = {
  header: "cutest.h",
  testMacros: ["test", "module_test"],
  needsUnit: true,
  build: async (job) => (await import("./build.js")).buildUnderTest(job),
};

export const cuTest = {
  addCommand: (objmock: Command): void => void defineCutest(objmock.command("cutest", { hidden: true })),
  dialect,
  files: {
    "cutest.mk": "runtime/compat/cutest/cutest.mk",
    "coverage.mk": "runtime/compat/cutest/coverage.mk",
  },
};
