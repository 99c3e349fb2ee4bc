// What all the functions of the F_mock API share: each is called F_mock, and then a suffix.
import { basic, type CType, functionType, type Parameter } from "../../header/types.js";
import { block } from "../emit/c-text.js";
import type { ApiFunction } from "../emit/layer.js";
import type { Spelling } from "../emit/spelling.js";

export interface MockFunction {
  suffix: string;
  parameters?: Parameter[];
  variadic?: boolean;
  /** The default is void. */
  result?: CType;
  body: (string | false)[];
  notesLine?: boolean;
}

export function apiName(mock: Spelling, suffix: string): string {
  return `${mock.name}_mock${suffix}`;
}

export function toApiFunction(mock: Spelling, described: MockFunction): ApiFunction {
  const { suffix, parameters = [], variadic = false, result = basic("void"), body, notesLine } = described;
  const name = apiName(mock, suffix);
  const head = mock.declare({ ...functionType(result, parameters), variadic }, name);
  return { name, head, body: block(body), notesLine };
}
