// What all the functions of Nala's mock API share: each is called F_mock, and then a suffix.
import { basic, type CType, functionType, type Parameter } from "../../header/types.js";
import { block } from "../c-text.js";
import type { Spelling } from "../spelling.js";
import type { ApiFunction } from "./layer.js";

export interface NalaFunction {
  suffix: string;
  parameters?: Parameter[];
  variadic?: boolean;
  /** The default is void. */
  result?: CType;
  body: (string | false)[];
  notesLine?: boolean;
}

export function nalaName(mock: Spelling, suffix: string): string {
  return `${mock.name}_mock${suffix}`;
}

export function toApiFunction(mock: Spelling, described: NalaFunction): ApiFunction {
  const { suffix, parameters = [], variadic = false, result = basic("void"), body, notesLine } = described;
  const name = nalaName(mock, suffix);
  const head = mock.declare({ ...functionType(result, parameters), variadic }, name);
  return { name, head, body: block(body), notesLine };
}
