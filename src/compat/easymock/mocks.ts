import path from "node:path";
import type { ApiRequest } from "../../mock/apis.js";
import type { LayerMaker } from "../../mock/emit/layer.js";
import { writeMocks } from "../../mock/emit/write.js";
import { realPath } from "../../mock/select/inputs.js";
import type { Mock } from "../../mock/select/model.js";
import { groupBy } from "../../support/collections.js";
import { writeIfChanged } from "../../support/files/files.js";
import { easyMockHeader, easyMockLayer } from "./layer.js";

/** EasyMock has a pair of files for each header, and a test links any of them together. */
export async function writeEasyMocks({
  mocks,
  named,
  values: comparators,
  common,
}: ApiRequest): Promise<string[]> {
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
