// The names with `nala` in them that the F_mock API has, in Nala's suites and in objmock's own.
import { block } from "../../mock/emit/c-text.js";
import { type Layer, layerOf } from "../../mock/emit/layer.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { apiName } from "../../mock/expect/api-function.js";
import type { ExpectationStyle } from "../../mock/expect/api.js";
import { locked } from "../../mock/expect/dispatcher.js";

export const NALA_STYLE: ExpectationStyle = { prefix: "nala", moreFunctions: allMocksLayer };

function allMocksLayer(mocks: Spelling[]): Layer {
  const bodies = {
    nala_suspend_all_mocks: ["objmock_suspend();"],
    nala_resume_all_mocks: ["objmock_resume();"],
    // A project's own copy of Nala's runner suspends the mocks at start, and only resets them before a test.
    nala_reset_all_mocks: [
      locked("objmock_expectations.suspended = 0;"),
      ...mocks.map((mock) => `${apiName(mock, "_reset")}();`),
    ],
    nala_assert_all_mocks_completed: ["objmock_verify();"],
  };
  return layerOf(
    Object.entries(bodies).map(([name, body]) => ({ name, head: `void ${name}(void)`, body: block(body) })),
  );
}
