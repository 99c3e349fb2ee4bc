import type { MockApi } from "../../mock/apis.js";

export const easyMock = {
  api: {
    name: "easymock",
    option: {
      key: "comparators",
      flag: "--generate-comparator-of",
      valueName: "STRUCT",
      help: "add cmp_T and cmp_deref_ptr_T",
    },
    replacesByDefault: true,
    write: async (request) => ({
      files: await (await import("./mocks.js")).writeEasyMocks(request),
      warnings: [],
    }),
    writeCpp: async (request) => (await import("./cpp-mocks.js")).writeCppEasyMocks(request),
  } as const satisfies MockApi,
};
