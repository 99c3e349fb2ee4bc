import type { MockApi } from "../../mock/apis.js";

export const cppUMock = {
  api: {
    name: "cppumock",
    option: {
      key: "outputParameters",
      flag: "--output-parameter",
      valueName: "F.P",
      help: "pass this pointer as an output parameter",
    },
    replacesByDefault: false,
    write: async (request) => (await import("./layer.js")).writeCppUMocks(request),
  } as const satisfies MockApi,
};
