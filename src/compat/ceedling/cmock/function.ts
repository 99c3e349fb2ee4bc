// A function as CMock sees it.
import { declare } from "../../../header/print.js";
import { basic, type CType, type FunctionType, isVoid, pointerTo } from "../../../header/types.js";
import { signatureOf } from "../../../mock/select/signature.js";
import type { MockConfig } from "./config.js";
import type { Prototype } from "./prototypes.js";

export interface Argument {
  name: string;
  /** An array is a pointer here, and the outermost qualifiers are gone. */
  type: CType;
  /** What it points to, unless that is a function. */
  pointee: CType | undefined;
  /** One level of pointer to a character, which is compared as a string. */
  isString: boolean;
  /** The parameter that gives its number of elements, in any version of CMock, and in 2.7. */
  size?: string | undefined;
  sizeIn27?: string | undefined;
}

export interface MockedFunction {
  name: string;
  /** As declared, but each parameter has a name. */
  type: FunctionType;
  parameters: Argument[];
  result: CType | undefined;
  /** For a function of the unit: the mock has another symbol, and any `symbol` runs until the test uses the mock. */
  real?: { mock: string; symbol: string | undefined } | undefined;
}

export function describeFunction({ name, type }: Prototype, config: MockConfig): MockedFunction {
  const signature = signatureOf(type);
  const names = parameterNames(
    type,
    signature.parameters.map(({ passed }) => passed),
  );
  const parameters = signature.parameters.map(({ passed }, index): Argument => {
    const element = passed.kind === "typedef" ? config.treatAsArray[passed.name] : undefined;
    const plain = element ? pointerTo(basic(element)) : passed;
    const pointee = plain.kind === "pointer" && plain.target.kind !== "function" ? plain.target : undefined;
    return { name: names[index]!, type: plain, pointee, isString: spellingOf(plain) === "char*" };
  });
  if (config.plugins.includes("array")) pairWithSizes(parameters, config);
  const declared = type.parameters.map(({ type: own }, index) => ({
    name: names[index],
    type: declare(own).includes("[*]") ? parameters[index]!.type : own,
  }));
  return {
    name,
    type: { ...type, parameters: declared, hasPrototype: true },
    parameters,
    result: isVoid(type.result) ? undefined : signature.result!.passed,
  };
}

/** As the keys of :treat_as: have it: without const, and with no space before a star. */
export function spellingOf(type: CType): string {
  return declare(type)
    .replace(/\b(const|__restrict)\b/g, "")
    .replace(/\s+/g, " ")
    .replace(/ ?\* ?/g, "*")
    .trim();
}

/** Unnamed parameters are numbered, pointers to functions first. */
function parameterNames({ parameters }: FunctionType, passed: CType[]): string[] {
  const isCallback = (index: number): boolean => {
    const type = passed[index]!;
    return type.kind === "pointer" && type.target.kind === "function";
  };
  const unnamed = parameters.flatMap(({ name }, index) => (name ? [] : index));
  const order = [...unnamed.filter(isCallback), ...unnamed.filter((index) => !isCallback(index))];
  return parameters.map(({ name }, index) => name ?? `cmock_arg${order.indexOf(index) + 1}`);
}

function pairWithSizes(parameters: Argument[], { sizeNames, sizeTypes }: MockConfig): void {
  const pattern = new RegExp(sizeNames);
  const sizes = parameters.filter(
    ({ name, type }) => sizeTypes.includes(spellingOf(type)) && pattern.test(name),
  );
  const stemOf = (name: string): string =>
    name
      .replace(pattern, "")
      .replace(/^_+|_+$/g, "")
      .toLowerCase();
  const pointers = parameters.filter(({ pointee, isString }) => pointee && !isString);
  for (const size of sizes) {
    const before = pointers.find((pointer) => pointer === parameters[parameters.indexOf(size) - 1]);
    const namesake = pointers.find(({ name }) => name.toLowerCase() === stemOf(size.name));
    if (before) before.size = size.name;
    if (namesake) namesake.sizeIn27 = size.name;
    else if (before) before.sizeIn27 ??= size.name;
  }
}
