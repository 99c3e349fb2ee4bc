import fs from "node:fs";
import type { Dialect, ForeignProject } from "../../suite/model/suite.js";
import type { Warn } from "../../warnings/codes.js";
import { addCommands, projectFile } from "./commands.js";

const dialect: Dialect = {
  header: "unity.h",
  testMacros: [],
  testPattern: /^\s*void\s+(test|spec|should)\w*\s*\(/m,
  isLibrary: true,
  needsUnit: false,
  async build(job) {
    const [{ buildUnitySuite }, { plainRules }] = await Promise.all([
      import("./suite/build.js"),
      import("./suite/rules.js"),
    ]);
    return buildUnitySuite(job, plainRules());
  },
};

function findProject(warn: Warn): Promise<ForeignProject> | undefined {
  const file = projectFile();
  const text = fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, "latin1") : "";
  // Other tools have a project.yml too. UTF-16 has zeros between the letters.
  if (!text.replaceAll("\0", "").includes(":project:")) return undefined;
  return import("./project/project.js").then(({ readProject }) => readProject({ file }, warn));
}

export const ceedling = { addCommand: addCommands, dialect, findProject };
