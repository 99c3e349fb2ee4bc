// Forwards each call to CppUMock's mock().actualCall.
import { type CType, type PointerType, underlying } from "../../header/types.js";
import type { ApiRequest, MockApi } from "../../mock/apis.js";
import { stringLiteral } from "../../mock/emit/c-text.js";
import type { Layer } from "../../mock/emit/layer.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { writeMocks } from "../../mock/emit/write.js";
import { defineDispatcher, installDispatcher, plainResult } from "../../mock/expect/dispatcher.js";
import { parameterNames } from "../../mock/expect/parameter-names.js";
import { isInteger, isString, kindOf } from "../../mock/expect/values.js";
import type { Prototype } from "../../mock/select/model.js";
import { matcher } from "../../support/globs.js";
import { packageText } from "../../support/package-files.js";
import { unmatchedGlobs } from "../../warnings/no-effect.js";

/** Going through an integer drops any qualifier without a warning. */
const TO_POINTER = "(void *)(__UINTPTR_TYPE__)";
const TO_CONST_POINTER = "(const void *)(__UINTPTR_TYPE__)";

/** One of CppUMock's `with...Parameters`: the middle of its name, and the cast that its value needs. */
interface Method {
  name: string;
  cast?: string;
}

/** `values` are globs for the output parameters, each as `function.parameter`. */
export async function writeCppUMocks({ mocks, values, common }: ApiRequest): ReturnType<MockApi["write"]> {
  const parameters = mocks.flatMap(qualifiedParameterNames);
  return {
    files: await writeMocks(mocks, { ...common, layer: (all) => cppUMockLayer(all, matcher(values)) }),
    warnings: unmatchedGlobs("--output-parameter", values, parameters, "parameter of a mocked function"),
  };
}

function cppUMockLayer(mocks: Spelling[], isOutput: (name: string) => boolean): Layer {
  return {
    header: [],
    source: [
      packageText("runtime/compat/cppumock/forward.c"),
      ...mocks.map((mock) => dispatcher(mock, isOutput)),
    ],
    atReset: mocks.map(installDispatcher),
    needsStartUp: true,
  };
}

/** Each as `function.parameter`. */
function qualifiedParameterNames(prototype: Prototype): string[] {
  return namesInCalls(prototype).map((name) => `${prototype.declaration.name}.${name}`);
}

function namesInCalls(prototype: Prototype): string[] {
  return parameterNames(prototype, new Map(), "arg");
}

function dispatcher(mock: Spelling, isOutput: (name: string) => boolean): string {
  const { parameters, result } = mock.signature;
  const names = namesInCalls(mock.prototype);
  const passArguments = parameters.map(({ passed }, index) => {
    const [label, value] = [stringLiteral(names[index]!), `arg${index}`];
    if (isOutput(`${mock.name}.${names[index]}`))
      return `call->withOutputParameter(${label}, ${TO_POINTER}${value});`;
    if (kindOf(passed) === "opaque") return `(void)${value};`;
    const method = methodFor(passed);
    if (method) return `call->with${method.name}Parameters(${label}, ${method.cast ?? ""}${value});`;
    return `call->withParameterOfType(${stringLiteral(mock.declare(passed))}, ${label}, &${value});`;
  });

  const startCall = `mock_c()->actualCall(${stringLiteral(mock.name)});`;
  const usesCall = parameters.length > 0 || result !== undefined;
  const givenResult = result && convertedResult(result.passed, mock.id("result"));
  return defineDispatcher(
    mock,
    usesCall ? `MockActualCall_c *call = ${startCall}` : startCall,
    passArguments,
    givenResult && `return call->hasReturnValue() ? ${givenResult} : ${plainResult(mock)};`,
  );
}

/** Nothing for a struct. */
function methodFor(type: CType): Method | undefined {
  const found = underlying(type);
  if (found.kind === "pointer") return pointerMethod(found);
  if (kindOf(type) === "real") return { name: "Double", cast: "(double)" };
  if (!isInteger(type)) return undefined;
  const isEnum = found.kind !== "basic";
  return isEnum ? { name: "Int", cast: "(int)" } : { name: integerMethodName(found.name) };
}

function pointerMethod(pointer: PointerType): Method {
  const target = underlying(pointer.target);
  if (target.kind === "function") return { name: "FunctionPointer", cast: "(void (*)(void))" };
  if (!target.qualifiers.includes("const")) return { name: "Pointer", cast: TO_POINTER };
  return isString(pointer) ? { name: "String" } : { name: "ConstPointer", cast: TO_CONST_POINTER };
}

function integerMethodName(typeName: string): string {
  if (/[bB]ool/.test(typeName)) return "Bool";
  // Types narrower than int are passed as int, as in C++.
  if (/char|short/.test(typeName)) return "Int";
  const sign = typeName.includes("unsigned") ? "Unsigned" : "";
  const width = "Long".repeat(typeName.match(/long/g)?.length ?? 0);
  return `${sign}${width}Int`;
}

function convertedResult(type: CType, typeName: string): string {
  const given = "call->returnValue()";
  if (isInteger(type)) return `(${typeName})objmock_as_integer(${given})`;
  if (kindOf(type) === "real") return `(${typeName})objmock_as_real(${given})`;
  if (kindOf(type) === "pointer") return `(${typeName})objmock_as_address(${given})`;
  // A test gives a struct as a pointer to it.
  return `*(${typeName} *)objmock_as_address(${given})`;
}
