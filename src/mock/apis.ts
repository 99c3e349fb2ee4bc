// The APIs that `objmock generate --api` can write beside objmock's own.
import type { Warning } from "../warnings/codes.js";
import type { WriteOptions } from "./emit/write.js";
import type { ExpectationStyle } from "./expect/api.js";
import type { Mock } from "./select/model.js";
import type { CppWriter } from "./cpp/generate/generate.js";

export const OWN_API = "objmock";

export interface MockApi {
  name: string;
  /** A list that only this API takes. `key` is its name in the options of `generateMocks`. */
  option?: { key: string; flag: string; valueName: string; help: string };
  /** Without an object, its mocks take the place of their functions. */
  replacesByDefault: boolean;
  write(request: ApiRequest): Promise<{ files: string[]; warnings: Warning[] }>;
  /** Absent if it has no mocks for C++. */
  writeCpp?: CppWriter;
}

export interface ApiRequest {
  mocks: Mock[];
  /** The headers that the user named, or else the other inputs. */
  named: string[];
  /** Of the API's own option. */
  values: string[];
  common: WriteOptions;
}

/** All that other tools add to `objmock generate`. */
export interface Apis {
  others: MockApi[];
  expectations: ExpectationStyle;
}

export function valuesFor({ option }: MockApi, options: object): string[] {
  return (option && (options as Record<string, string[] | undefined>)[option.key]) ?? [];
}
