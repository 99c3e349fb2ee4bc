// The files that `objmock generate` writes for each API.
import path from "node:path";
import { groupBy } from "../collections.js";
import { writeIfChanged } from "../files.js";
import { matcher } from "../globs.js";
import { cppUMockLayer } from "./api/cppumock.js";
import { easyMockHeader, easyMockLayer } from "./api/easymock.js";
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

/** `named` are the headers that the user named, or else the other inputs. Returns the files that it wrote. */
export async function writeForApi(
  mocks: Mock[],
  named: string[],
  options: ApiOptions,
  common: WriteOptions,
): Promise<string[]> {
  const { api, tests = [], expect = [], comparators = [], outputParameters = [] } = options;
  if (api === "easymock") return writeEasyMocks(mocks, named, comparators, common);
  const layer: LayerMaker =
    api === "cppumock"
      ? (all) => cppUMockLayer(all, matcher(outputParameters))
      : expectationLayer([...expect, ...functionsWithExpectations(tests)]);
  return writeMocks(mocks, { ...common, layer });
}

/** objmock's own API, for the functions that match `globs`. */
export function expectationLayer(globs: string[]): LayerMaker {
  const isExpected = matcher(globs);
  return (mocks) => {
    const chosen = mocks.filter(({ name }) => isExpected(name));
    return chosen.length > 0 ? nalaLayer(chosen, { renames: readRenames() }) : { header: [], source: [] };
  };
}

/** EasyMock has a pair of files for each header, and a test links any of them together. */
async function writeEasyMocks(
  mocks: Mock[],
  named: string[],
  comparators: string[],
  common: WriteOptions,
): Promise<string[]> {
  // Only mocks that replace their functions are shared out. Others all go in the first pair.
  const inputs = common.replace ? named : named.slice(0, 1);
  const inputOf = ({ declaration }: Mock): string | undefined =>
    inputs.find((file) => realPath(file) === realPath(declaration.file)) ?? inputs[0];
  const mocksByInput = groupBy(mocks, inputOf);
  const layer: LayerMaker = (all) => easyMockLayer(all, comparators, common.inputs.units);

  const written: string[] = [];
  for (const input of inputs) {
    const files = { name: `easyMock_${path.parse(input).name}`, isOneOfSeveral: true };
    written.push(...(await writeMocks(mocksByInput.get(input) ?? [], { ...common, files, layer })));
  }
  const header = path.join(common.outDir, "easyMock.h");
  writeIfChanged(header, easyMockHeader());
  return [...written, header];
}
