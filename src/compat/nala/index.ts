import type { Command } from "commander";
import type { Dialect } from "../../suite/model/suite.js";
import { defineNala } from "./command.js";
import { NALA_STYLE } from "./style.js";

const dialect: Dialect = {
  header: "nala.h",
  testMacros: ["TEST"],
  needsUnit: false,
  build: async (job) => (await import("./build.js")).buildNalaSuite(job),
};

export const nala = {
  addCommand: (objmock: Command): void => void defineNala(objmock.command("nala")),
  dialect,
  expectationStyle: NALA_STYLE,
};
