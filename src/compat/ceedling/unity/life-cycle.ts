// The C that takes one Unity test from start to end. It works with any copy of Unity.
import { block, ifStatement, lines, paragraphs } from "../../../mock/emit/c-text.js";
import type { UnityTest } from "./scan.js";

export interface LifeCycle {
  /** The starts of the mocks' `_Init`, `_Verify` and `_Destroy`. */
  mocks: string[];
  /** A Throw that nothing catches fails the test. */
  catchesExceptions: boolean;
}

/** It defines `objmock_unity_run`, after which `UnityConcludeTest` is due. */
export function lifeCycleText({ mocks, catchesExceptions }: LifeCycle): string {
  const each = (role: string): string[] => mocks.map((id) => `${id}_${role}();`);
  const define = (head: string, ...body: (string | string[])[]): string =>
    lines(`void ${head}`, block(...body));
  const running = ["setUp();", "objmock_test();"];
  const catching = lines(
    "CEXCEPTION_T objmock_thrown;",
    `Try ${block(running)} Catch(objmock_thrown) ${block('UNITY_TEST_FAIL(TEST_LINE_NUM, "Unhandled Exception!");')}`,
  );
  return paragraphs(
    catchesExceptions && '#include "CException.h"',
    lines(["setUp", "tearDown", "verifyTest", "resetTest"].map((name) => `void ${name}(void);`)),
    lines(["Init", "Verify", "Destroy"].flatMap((role) => mocks.map((id) => `void ${id}_${role}(void);`))),
    define("verifyTest(void)", each("Verify")),
    define("resetTest(void)", "tearDown();", "verifyTest();", each("Destroy"), each("Init"), "setUp();"),
    `static __attribute__((__unused__)) ${define(
      "objmock_unity_run(void (*objmock_test)(void), const char *objmock_name, UNITY_LINE_TYPE objmock_line)",
      "Unity.CurrentTestName = objmock_name;",
      "Unity.CurrentTestLineNumber = objmock_line;",
      "Unity.NumberOfTests++;",
      "UNITY_CLR_DETAILS();",
      each("Init"),
      `if (TEST_PROTECT()) ${block(catchesExceptions ? catching : running)}`,
      ifStatement("TEST_PROTECT()", "tearDown();", "verifyTest();"),
      each("Destroy"),
    )}`,
  );
}

/** A function without parameters that runs the test, with its definition if it needs one. */
export function entryOf(test: UnityTest, index: number): { name: string; definition?: string } {
  if (test.parameters === "void") return { name: test.function };
  const name = `objmock_run_${index}_of_${test.function}`;
  return {
    name,
    definition: lines(`static void ${name}(void)`, block(`${test.function}(${test.arguments});`)),
  };
}
