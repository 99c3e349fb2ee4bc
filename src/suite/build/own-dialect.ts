import type { ExpectationStyle } from "../../mock/expect/api.js";
import type { Dialect } from "../model/suite.js";

/** Tests that include objmock.h. */
export function ownDialect(expectations: ExpectationStyle): Dialect {
  return {
    header: "objmock.h",
    testMacros: ["test", "module_test"],
    needsUnit: true,
    async build({ builder, suite, recipe, warn }) {
      const { buildSuite } = await import("./build.js");
      return buildSuite(builder, suite, { ...recipe, rules: { ...recipe.rules, expectations } }, warn);
    },
  };
}
