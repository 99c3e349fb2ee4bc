// The plain mocks, which here start real, and one more header that puts GoogleMock's expectations on them.
import path from "node:path";
import type { ApiRequest, MockApi } from "../../mock/apis.js";
import type { CppWriter } from "../../mock/cpp/generate/generate.js";
import { writeCppMocks } from "../../mock/cpp/generate/write.js";
import { ifStatement } from "../../mock/emit/c-text.js";
import type { LayerMaker } from "../../mock/emit/layer.js";
import { writeMocks } from "../../mock/emit/write.js";
import { writeIfChanged } from "../../support/files/files.js";
import { packageText } from "../../support/package-files.js";

const HEADER = "objmock_gmock.h";

/** A function that the program lacks stays a stub. */
const startReal: LayerMaker = (mocks) => ({
  header: [],
  source: [],
  needsStartUp: true,
  atReset: mocks.map((mock) =>
    ifStatement(
      `objmock_find_real(&${mock.id("real")}) != objmock_absent`,
      `objmock.${mock.name}.func = objmock_real(${mock.name});`,
    ),
  ),
});

export async function writeForC({ mocks, common }: ApiRequest): ReturnType<MockApi["write"]> {
  return {
    files: [...(await writeMocks(mocks, { ...common, layer: startReal })), writeHeader(common.outDir)],
    warnings: [],
  };
}

export const writeForCpp: CppWriter = async ({ mocks, files }) => {
  const { written, refused } = await writeCppMocks(
    mocks.map((mock) => ({ ...mock, startsReal: true })),
    files,
  );
  return { written: [...written, writeHeader(files.outDir)], refused };
};

function writeHeader(outDir: string): string {
  writeIfChanged(path.join(outDir, HEADER), packageText(`runtime/compat/gmock/${HEADER}`));
  return path.join(outDir, HEADER);
}
