// The state of one mocked function, and the function that takes its calls.
import { declare } from "../../../header/print.js";
import { basic, type CType } from "../../../header/types.js";
import { block, ifStatement, lines } from "../../../mock/emit/c-text.js";
import { callDeclaration, isOutput } from "./api.js";
import type { Comparisons } from "./comparisons.js";
import type { MockConfig } from "./config.js";
import type { MockedFunction } from "./function.js";

export function callStruct({ name, parameters, result }: MockedFunction, { plugins }: MockConfig): string {
  const outputs = plugins.includes("return_thru_ptr") ? parameters.filter(isOutput) : [];
  const counted = plugins.includes("array") ? parameters.filter(({ pointee }) => pointee) : [];
  return `struct cmock_call_of_${name} ${block(
    "struct cmock_call cmock_head;",
    result && `${declare(result, "result")};`,
    parameters.map((argument) => `${declare(stored(argument.type), `expected_${argument.name}`)};`),
    outputs.map((argument) => `struct cmock_output output_${argument.name};`),
    counted.map((argument) => `int count_${argument.name};`),
    plugins.includes("cexception") && "CEXCEPTION_T exception;\nchar throws;",
    parameters.map((argument) => `char ignores_${argument.name};`),
  )};`;
}

/** A name may stand for an array, which arrives as a pointer. */
function stored(type: CType): CType {
  return type.kind === "typedef" && !/^(u?int\d+_t|size_t|bool)$/.test(type.name)
    ? basic(`CMOCK_PASSED(${type.name})`)
    : type;
}

export function stateMember({ name, result }: MockedFunction, { plugins }: MockConfig): string {
  return `struct ${block(
    "struct cmock_queue queue;",
    result && `${declare(result, "last_result")};`,
    plugins.includes("callback") && `CMOCK_${name}_CALLBACK callback;`,
  )} of_${name};`;
}

/** The steps come in CMock's order. */
export function mockDefinition(mocked: MockedFunction, config: MockConfig, comparisons: Comparisons): string {
  const { name, parameters, result, real } = mocked;
  const { plugins, weak } = config;
  const state = `cmock.of_${name}`;
  const names = parameters.map((argument) => argument.name);
  const returning = (call: string): string[] => (result ? [`return ${call};`] : [`${call};`, "return;"]);
  const counter = config.countsCallbacks ? [`${state}.queue.callback_calls++`] : [];
  const callback = `${state}.callback(${[...names, ...counter].join(", ")})`;
  const hasCallback = plugins.includes("callback");
  const outputs = (plugins.includes("return_thru_ptr") ? parameters.filter(isOutput) : []).map(
    (output) => `cmock_deliver(${output.name}, cmock_call->output_${output.name}, cmock_line);`,
  );
  const whileIgnoring = [
    ...(outputs.length > 0 ? [`if (CMOCK_IS_2_7 && cmock_call) ${block(outputs)}`] : []),
    ...(result ? [ifStatement("cmock_call", `CMOCK_STORE(${state}.last_result, cmock_call->result);`)] : []),
    result ? `return ${state}.last_result;` : "return;",
  ];
  const checks = parameters.map((argument) =>
    ifStatement(
      `!cmock_call->ignores_${argument.name}`,
      `UNITY_SET_DETAILS("${name}", "${argument.name}");`,
      comparisons.check(argument),
    ),
  );
  const afterChecks = result
    ? [`${declare(result, "cmock_result")} = ${callback};`, "CMOCK_STORE(cmock_call->result, cmock_result);"]
    : [`${callback};`];

  return lines(
    real?.symbol && `extern ${declare(mocked.type, real.symbol)};`,
    [weak, declare(mocked.type, real?.mock ?? `(${name})`)].join(" ").trim(),
    block(
      "UNITY_LINE_TYPE cmock_line = TEST_LINE_NUM;",
      `${callDeclaration(name)}cmock_take(&${state}.queue);`,
      real?.symbol &&
        ifStatement(`!${state}.queue.is_in_use`, ...returning(`${real.symbol}(${names.join(", ")})`)),
      ifStatement(`${state}.queue.is_ignoring`, ...whileIgnoring),
      hasCallback &&
        ifStatement(`${state}.callback && !${state}.queue.checks_before_callback`, ...returning(callback)),
      `UNITY_SET_DETAIL("${name}");`,
      "cmock_line = cmock_check_turn(cmock_call);",
      "(void)cmock_line;",
      checks,
      "UNITY_CLR_DETAILS();",
      hasCallback && ifStatement(`${state}.callback`, ...afterChecks),
      plugins.includes("cexception") && ifStatement("cmock_call->throws", "Throw(cmock_call->exception);"),
      outputs,
      result && "return cmock_call->result;",
    ),
  );
}
