// The functions of the F_mock API that change what the latest expectation asks of one argument.
import { basic, type CType, functionType, type Parameter, pointerTo, qualified } from "../../header/types.js";
import { stringLiteral } from "../emit/c-text.js";
import type { Spelling } from "../emit/spelling.js";
import { apiName, type MockFunction } from "./api-function.js";
import type { Expecting } from "./expectation.js";
import { isNumber, isString, kindOf } from "./values.js";

const VOID = basic("void");
const SIZE: Parameter = { name: "size", type: basic("__SIZE_TYPE__") };

/** What the argument must point at, and what the mock then puts there. */
const DIRECTIONS = {
  in: { hookRole: "in_assert", hookMember: "assert_in", use: "OBJMOCK_FOR_INPUT" },
  out: { hookRole: "out_copy", hookMember: "copy_out", use: "OBJMOCK_FOR_OUTPUT" },
};
type Direction = keyof typeof DIRECTIONS;

/** An argument that points at data: a named parameter, or a variable argument. */
interface BufferArgument {
  mock: Spelling;
  suffixOf(role: string): string;
  /** The parameters that say which argument is meant. */
  selector: Parameter[];
  /** The C expression for its `struct objmock_rule`. */
  rule(direction: Direction): string;
  /** The type of the data that the test gives, and that of the argument as an output. */
  dataType: CType;
  outputType: CType;
}

/** Numbers and strings are arguments of F_mock. Everything else is checked only through setters. */
export function isGivenByValue(type: CType): boolean {
  return isNumber(type) || isString(type);
}

export function argumentSetters(expecting: Expecting): MockFunction[] {
  return [
    ...expecting.parameterNames.flatMap((name, index) => parameterSetters(expecting, name, index)),
    ...(expecting.isVariadic ? variableArgumentSetters(expecting) : []),
  ];
}

function parameterSetters({ mock, state }: Expecting, name: string, index: number): MockFunction[] {
  const written = mock.prototype.type.parameters[index]!.type;
  const { passed } = mock.signature.parameters[index]!;
  const rule = `objmock_rule_of(${state}, ${index})`;
  const bufferOf = (type: CType): BufferArgument => ({
    mock,
    suffixOf: (role) => `_set_${name}_${role}`,
    selector: [],
    rule: () => rule,
    dataType: type,
    outputType: type,
  });

  // A struct that is passed by value is checked as if its address were.
  if (kindOf(written) === "record")
    return dataSetters(bufferOf(pointerTo(qualified(passed, ["const"]))), "in");
  const ignore = { suffix: `_ignore_${name}_in`, body: [`objmock_ignore(${rule});`] };
  return [
    ...(isGivenByValue(written) ? [ignore] : []),
    ...(kindOf(written) === "pointer" ? bufferSetters(bufferOf(passed)) : []),
  ];
}

function variableArgumentSetters({ mock, state }: Expecting): MockFunction[] {
  const selector = [{ name: "index", type: basic("unsigned int") }];
  const rule = (use: string): string => `objmock_variable_rule(${state}, index, ${use})`;
  const ignore = `objmock_ignore(${rule("OBJMOCK_TO_IGNORE")});`;
  return [
    { suffix: "_ignore_va_arg_in_at", parameters: selector, body: [ignore] },
    ...bufferSetters({
      mock,
      suffixOf: (role) => `_set_va_arg_${role}_at`,
      selector,
      rule: (direction) => rule(DIRECTIONS[direction].use),
      dataType: pointerTo(qualified(VOID, ["const"])),
      outputType: pointerTo(VOID),
    }),
  ];
}

function bufferSetters(buffer: BufferArgument): MockFunction[] {
  const addressSetter = {
    suffix: buffer.suffixOf("in_pointer"),
    parameters: [...buffer.selector, { name: "data", type: buffer.dataType }],
    body: [`objmock_set_address(${buffer.rule("in")}, (__UINTPTR_TYPE__)data);`],
  };
  return [...dataSetters(buffer, "in"), addressSetter, ...dataSetters(buffer, "out")];
}

/** One gives the data. The other gives a hook, which then compares or copies it in place of the core. */
function dataSetters(buffer: BufferArgument, direction: Direction): MockFunction[] {
  const { mock, selector, dataType, outputType } = buffer;
  const { hookRole, hookMember } = DIRECTIONS[direction];
  const [dataSuffix, hookSuffix] = [buffer.suffixOf(direction), buffer.suffixOf(hookRole)];
  const actualType = direction === "in" ? dataType : outputType;
  const hookParameters = [actualType, dataType, SIZE.type].map((type) => ({ name: undefined, type }));
  const complaint = `${apiName(mock, dataSuffix)}() must be called before ${apiName(mock, hookSuffix)}().`;
  return [
    {
      suffix: dataSuffix,
      parameters: [...selector, { name: "data", type: dataType }, SIZE],
      body: [`objmock_set_${direction}(${buffer.rule(direction)}, (__UINTPTR_TYPE__)data, size);`],
    },
    {
      suffix: hookSuffix,
      parameters: [...selector, { name: "hook", type: pointerTo(functionType(VOID, hookParameters)) }],
      body: [
        `struct objmock_rule *rule = ${buffer.rule(direction)};`,
        `objmock_set_hook(&rule->${hookMember}, rule->has_${direction}, (objmock_any_function *)hook,`,
        `                 ${stringLiteral(complaint)});`,
      ],
    },
  ];
}
