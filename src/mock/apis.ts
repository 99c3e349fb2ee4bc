// The files that `objmock generate` writes for each API.
import path from "node:path";
import { groupBy } from "../collections.js";
import { writeIfChanged } from "../files.js";
import { matcher } from "../globs.js";
import { packageText } from "../package-files.js";
import { cppUMockLayer } from "./api/cppumock.js";
import { easyMockLayer } from "./api/easymock.js";
import type { LayerMaker } from "./api/layer.js";
import { nalaLayer } from "./api/nala.js";
import { readRenames } from "./api/parameter-names.js";
import { functionsWithExpectations } from "./api/usage.js";
import { realPath } from "./inputs.js";
import type { Mock } from "./model.js";
import { writeMocks, type WriteOptions } from "./write.js";

export interface ApiOptions {
  /** The default is objmock's own. */
  api?: "objmock" | "easymock" | "cppumock" | undefined;
  /** The functions whose F_mock API these files use get that API. So do those that match `expect`. */
  tests?: string[] | undefined;
  expect?: string[] | undefined;
  /** For easymock: the structs that get matchers. */
  comparators?: string[] | undefined;
  /** For cppumock: globs for `function.parameter`. */
  outputParameters?: string[] | undefined;
}

export function expectationLayer(globs: string[]): LayerMaker {
  const isExpected = matcher(globs);
  return (mocks) => {
    const chosen = mocks.filter(({ name }) => isExpected(name));
    return chosen.length > 0 ? nalaLayer(chosen, { renames: readRenames() }) : { header: [], source: [] };
  };
}

/** `named` are the headers that the user named, or else the other inputs. Returns the files that it wrote. */
export async function writeForApi(
  mocks: Mock[],
  named: string[],
  options: ApiOptions,
  common: WriteOptions,
): Promise<string[]> {
  const { api, tests = [], expect = [], comparators = [], outputParameters = [] } = options;
  if (api === "cppumock")
    return writeMocks(mocks, { ...common, layer: (all) => cppUMockLayer(all, matcher(outputParameters)) });
  if (api !== "easymock")
    return writeMocks(mocks, {
      ...common,
      layer: expectationLayer([...expect, ...functionsWithExpectations(tests)]),
    });

  // EasyMock has a pair of files for each header, and a test links any of them together.
  const byInput = groupBy(
    mocks,
    ({ declaration }) => named.find((file) => realPath(file) === realPath(declaration.file)) ?? named[0],
  );
  const files: string[] = [];
  for (const input of common.replace ? named : named.slice(0, 1)) {
    const style = { name: `easyMock_${path.parse(input).name}`, isOneOfSeveral: true };
    const layer: LayerMaker = (all) => easyMockLayer(all, comparators, common.inputs.units);
    files.push(
      ...(await writeMocks(common.replace ? (byInput.get(input) ?? []) : mocks, {
        ...common,
        files: style,
        layer,
      })),
    );
  }
  const header = path.join(common.outDir, "easyMock.h");
  writeIfChanged(header, packageText("runtime/easymock/easyMock.h"));
  return [...files, header];
}
