// Which of Unity's assertions checks an argument. That goes by the type's spelling, and never behind a typedef.
import { declare } from "../../../header/print.js";
import { lines } from "../../../mock/emit/c-text.js";
import { Refusal } from "../../../support/errors.js";
import type { MockConfig } from "./config.js";
import { type Argument, spellingOf } from "./function.js";

const TYPES_BY_ASSERTION = {
  INT: "int,long,int32,int32_t,INT32,INT32_T,bool,bool_t,BOOL,BOOL_T,_Bool",
  INT8: "char,int8,int8_t,INT8,INT8_T",
  INT16: "short,int16,int16_t,INT16,INT16_T",
  HEX8: "unsigned char,uint8,uint8_t,UINT8,UINT8_T",
  HEX16: "unsigned short,uint16,uint16_t,UINT16,UINT16_T",
  HEX32: "unsigned int,unsigned long,uint32,uint32_t,UINT32,UINT32_T",
  STRING: "char*,pCHAR,cstring,CSTRING",
  FLOAT: "float,double",
  HEX8_ARRAY: "void*",
};
const BUILT_IN = new Map(
  Object.entries(TYPES_BY_ASSERTION).flatMap(([end, types]) => types.split(",").map((type) => [type, end])),
);

export class Comparisons {
  private readonly ends: Map<string, string>;

  /** `helperText` is that of the headers with the project's own assertions. */
  constructor(
    private readonly config: MockConfig,
    helperText: string,
  ) {
    const given = Object.entries(config.treatAs).map(([type, end]): [string, string] => [
      type.replace(/\s*\*/g, "*"),
      end.replace(/\*$/, "_ARRAY"),
    ]);
    const helpers = [...helperText.matchAll(/#\s*define\s+UNITY_TEST_ASSERT_EQUAL_(\w+)\s*\(/g)].map(
      ([, end]): [string, string] => [end!.replace(/_ARRAY$/, "*"), end!],
    );
    this.ends = new Map([...BUILT_IN, ...given, ...helpers]);
  }

  /** Statements that check the argument against `cmock_call`. */
  check(argument: Argument): string {
    const { name, type, pointee } = argument;
    const expected = `cmock_call->expected_${name}`;
    const call = (end: string, ...values: string[]): string =>
      `UNITY_TEST_ASSERT_EQUAL_${end}(${values.join(", ")}, cmock_line, CMOCK_MISMATCH);`;
    const end = this.endFor(spellingOf(type));
    // ISO C has no cast from a function's address to void *.
    const addresses = `UNITY_TEST_ASSERT(${expected} == ${name}, cmock_line, CMOCK_MISMATCH);`;
    const hasCounts = this.config.plugins.includes("array");
    const count = hasCounts ? `cmock_call->count_${name}` : "1";

    if (type.kind === "pointer" && !pointee) return addresses;
    if (argument.isString && end === "STRING" && hasCounts)
      return lines(
        `if (${count} == 0) { ${call(end, expected, name)} }`,
        `else { ${call("INT8_ARRAY", expected, name, count)} }`,
      );
    if (end === "STRING") return call(end, expected, name);
    if (pointee && this.config.whenPointer === "compare_ptr") return addresses;
    if (end && !end.endsWith("_ARRAY")) return call(end, expected, name);
    if (!end && !pointee)
      return this.asBytes(
        argument,
        call("MEMORY", `(const void *)&${expected}`, `(const void *)&${name}`, `sizeof ${expected}`),
      );
    if (!end && pointee?.kind === "pointer") return addresses;

    const byAddress = [
      `${expected} == NULL`,
      ...(hasCounts && this.config.whenPointer === "smart" ? [`${count} == 0`] : []),
      ...(!hasCounts && spellingOf(type) === "void*" && !this.config.treatAs["void*"]
        ? ["CMOCK_IS_2_7"]
        : []),
    ];
    const ownOfPointee = pointee && !end ? this.ends.get(spellingOf(pointee)) : undefined;
    const pair = [`(const void *)${expected}`, `(const void *)${name}`];
    const contents = end
      ? call(
          end,
          ...(end in TYPES_BY_ASSERTION || /^(U?INT|HEX)\d*_ARRAY$/.test(end) ? pair : [expected, name]),
          count,
        )
      : ownOfPointee && !hasCounts
        ? lines(
            "UNITY_TEST_ASSERT_NOT_NULL(" + name + ", cmock_line, CMOCK_MISMATCH);",
            call(ownOfPointee, `*${expected}`, `*${name}`),
          )
        : this.asBytes(argument, call("MEMORY_ARRAY", ...pair, `sizeof *${expected}`, count));
    return lines(`if (${byAddress.join(" || ")}) { ${addresses} }`, `else { ${contents} }`);
  }

  /** A pointer to a type with one of Unity's own assertions is an array of that type. */
  private endFor(spelling: string): string | undefined {
    const own = this.ends.get(spelling) ?? this.ends.get(spelling.replaceAll(" ", "_"));
    if (own || !/[^*]\*$/.test(spelling)) return own;
    const ofElement = this.ends.get(spelling.slice(0, -1));
    return ofElement && /^(U?INT\d*|HEX\d*|FLOAT|DOUBLE|STRING|PTR|CHAR)$/.test(ofElement)
      ? `${ofElement}_ARRAY`
      : undefined;
  }

  private asBytes({ name, type }: Argument, statement: string): string {
    if (this.config.comparesUnknownTypes) return statement;
    throw new Refusal(
      `nothing says how to compare ${declare(type, name)}`,
      "list its type under :treat_as:, or turn on :memcmp_if_unknown:",
    );
  }
}
