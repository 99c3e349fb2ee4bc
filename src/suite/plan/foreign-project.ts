// Which files are tests, in a folder that has another tool's project.
import path from "node:path";
import { readBytes } from "../../support/files/files.js";
import { isInside } from "../../toolchain/probe.js";
import type { ForeignProject } from "../model/suite.js";
import type { Dialects } from "./dialects.js";
import type { Discovery } from "./discover.js";

/** The project decides for the files in its own dialect. Tests in other dialects run as they would without it. */
export function withProjectTests(
  found: Discovery,
  project: ForeignProject,
  paths: string[],
  dialects: Dialects,
): Discovery {
  const isAskedFor = (test: string): boolean =>
    paths.length === 0 ||
    paths.some((given) => path.resolve(given) === path.resolve(test)) ||
    isInside(test, paths);
  const isOthers = (file: string): boolean =>
    !project.tests.includes(file) && dialects.of(file).header !== project.dialect.header;
  const others = found.tests.filter(
    (test) =>
      (paths.includes(test) && !project.tests.includes(test)) ||
      (isOthers(test) && dialects.definesTests(readBytes(test).toString("latin1"))),
  );
  return {
    tests: [...project.tests.filter(isAskedFor), ...others],
    unusual: new Set(others.filter((test) => found.unusual.has(test))),
    warnings: found.warnings.filter(({ file }) => isOthers(file)),
  };
}
