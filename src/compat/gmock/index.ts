import type { MockApi } from "../../mock/apis.js";

export const gMock = {
  api: {
    name: "gmock",
    replacesByDefault: false,
    write: async (request) => (await import("./mocks.js")).writeForC(request),
    writeCpp: async (request) => (await import("./mocks.js")).writeForCpp(request),
  } as const satisfies MockApi,
};
