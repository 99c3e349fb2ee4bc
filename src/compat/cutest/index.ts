import type { Command } from "commander";
import { defineCutest } from "./command.js";

export const cuTest = {
  addCommand: (objmock: Command): void => void defineCutest(objmock.command("cutest", { hidden: true })),
  files: {
    "cutest.mk": "runtime/compat/cutest/cutest.mk",
    "coverage.mk": "runtime/compat/cutest/coverage.mk",
  },
};
