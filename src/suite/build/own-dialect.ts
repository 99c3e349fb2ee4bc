import type { ExpectationStyle } from "../../mock/expect/api.js";
import { Refusal } from "../../support/errors.js";
import { parseFlags, valuesOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import { isCppHeader, isCppSource } from "../../toolchain/language.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { Dialect, Suite } from "../model/suite.js";
import { TestText } from "../plan/test-text.js";
import { firmwareOf } from "./firmware.js";

/** Tests that include objmock.h. */
export function ownDialect(expectations: ExpectationStyle): Dialect {
  return {
    header: "objmock.h",
    testMacros: ["test", "module_test"],
    needsUnit: true,
    async build({ builder, suite, recipe, platform, warn }) {
      const rules = { ...recipe.rules, expectations };
      const firmware = firmwareOf(suite, recipe, platform);
      const buildSuite = hasCppUnit(suite, recipe)
        ? (await import("./build-cpp.js")).buildCppSuite
        : (await import("./build.js")).buildSuite;
      return buildSuite(builder, suite, { ...recipe, rules, firmware }, warn);
    },
  };
}

/** A test in C++ that includes a C file makes that C++ too. */
function hasCppUnit({ test, unit }: Suite, { testFlags }: BuildRecipe): boolean {
  if (isCppSource(unit) && !isCppSource(test))
    throw new Refusal(`it is C, and its unit ${unit} is C++`, "give the test a name that ends in .cpp", test);
  const folders = valuesOf(parseFlags(testFlags), ...INCLUDE_FOLDERS);
  return (
    isCppSource(unit) ||
    (isCppSource(test) && (isCppHeader(unit) || new TestText(test, folders, unit).includes(unit)))
  );
}
