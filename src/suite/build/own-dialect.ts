import type { ExpectationStyle } from "../../mock/expect/api.js";
import type { Dialect } from "../model/suite.js";
import { firmwareOf } from "./firmware.js";

/** Tests that include objmock.h. */
export function ownDialect(expectations: ExpectationStyle): Dialect {
  return {
    header: "objmock.h",
    testMacros: ["test", "module_test"],
    needsUnit: true,
    async build({ builder, suite, recipe, platform, warn }) {
      const { buildSuite } = await import("./build.js");
      const rules = { ...recipe.rules, expectations };
      const firmware = firmwareOf(suite, recipe, platform);
      return buildSuite(builder, suite, { ...recipe, rules, firmware }, warn);
    },
  };
}
