// Forwards each call to CppUMock's mock().actualCall.
import { type CType, underlying } from "../../header/types.js";
import { packageText } from "../../package-files.js";
import { block, lines, stringLiteral } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import type { Layer } from "./layer.js";
import { parameterNames } from "./parameter-names.js";
import { isString, kindOf } from "./values.js";

/** `isOutput` tells which `function.parameter` is an output parameter. */
export function cppUMockLayer(mocks: Spelling[], isOutput: (name: string) => boolean): Layer {
  return {
    header: [],
    source: [packageText("runtime/mock/cppumock.c"), ...mocks.map((mock) => dispatcher(mock, isOutput))],
    atReset: mocks.map((mock) => `objmock.${mock.name}.func = ${mock.id("dispatcher")};`),
    needsStartUp: true,
  };
}

function dispatcher(mock: Spelling, isOutput: (name: string) => boolean): string {
  const { parameters, result } = mock.signature;
  const names = parameterNames(mock.prototype, new Map(), "arg");
  const passes = parameters.map(({ passed }, index) => {
    const [name, value] = [stringLiteral(names[index]!), `arg${index}`];
    if (isOutput(`${mock.name}.${names[index]}`))
      return `call->withOutputParameter(${name}, (void *)(__UINTPTR_TYPE__)${value});`;
    if (kindOf(passed) === "opaque") return `(void)${value};`;
    const method = methodFor(passed);
    return method
      ? `call->with${method[0]}Parameters(${name}, ${method[1]}${value});`
      : `call->withParameterOfType(${stringLiteral(mock.declare(passed))}, ${name}, &${value});`;
  });
  const fallback = `objmock.${mock.name}.retval`;
  return lines(
    `static ${mock.declare(mock.definitionType, mock.id("dispatcher"))}`,
    block(
      `${parameters.length > 0 || result ? "MockActualCall_c *call = " : ""}mock_c()->actualCall(${stringLiteral(mock.name)});`,
      passes,
      result &&
        `return call->hasReturnValue() ? ${returned(result.passed, mock.id("result"))} : ${fallback};`,
    ),
  );
}

/** The name in `with...Parameters`, and the cast that its value needs. Nothing for a struct. */
function methodFor(type: CType): [name: string, cast: string] | undefined {
  const found = underlying(type);
  const kind = kindOf(type);
  if (found.kind === "pointer") {
    const target = underlying(found.target);
    const isConst = target.qualifiers.includes("const");
    if (target.kind === "function") return ["FunctionPointer", "(void (*)(void))"];
    if (isConst && isString(found)) return ["String", ""];
    return isConst
      ? ["ConstPointer", "(const void *)(__UINTPTR_TYPE__)"]
      : ["Pointer", "(void *)(__UINTPTR_TYPE__)"];
  }
  if (kind === "real") return ["Double", "(double)"];
  if (kind !== "signed" && kind !== "unsigned") return undefined;
  const name = found.kind === "basic" ? found.name : "int";
  if (/[bB]ool/.test(name)) return ["Bool", ""];
  const width = "Long".repeat(name.match(/long/g)?.length ?? 0);
  // Types narrower than int are passed as int, as in C++.
  const isUnsigned = kind === "unsigned" && !/char|short/.test(name);
  return [`${isUnsigned ? "Unsigned" : ""}${width}Int`, found.kind === "basic" ? "" : "(int)"];
}

/** A struct is returned through a pointer to it. */
function returned(type: CType, typeName: string): string {
  const kind = kindOf(type);
  const given = "call->returnValue()";
  if (kind === "real") return `(${typeName})objmock_as_real(${given})`;
  if (kind === "signed" || kind === "unsigned") return `(${typeName})objmock_as_integer(${given})`;
  return `${kind === "pointer" ? `(${typeName})` : `*(${typeName} *)`}objmock_as_address(${given})`;
}
