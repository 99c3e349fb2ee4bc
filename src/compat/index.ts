// What the tools in the table add to objmock's commands and to its TypeScript API.
import type { Command } from "commander";
import type { Apis, MockApi } from "../mock/apis.js";
import type { ExpectationStyle } from "../mock/expect/api.js";
import type { GenerateOptions as OwnOptions, GenerateReport } from "../mock/generate.js";
import type { Dialect, ForeignProject } from "../suite/model/suite.js";
import type { Dialects } from "../suite/plan/dialects.js";
import type { Warn } from "../warnings/codes.js";
import * as table from "./tools.js";

/** What a tool's index.ts exports. Each command loads this, so the work itself is imported when it is needed. */
interface Tool {
  /** Adds the subcommand that stands in for the tool's own command. */
  addCommand?(objmock: Command, dialects: () => Promise<Dialects>): void;
  /** For `objmock test`. */
  dialect?: Dialect;
  /** For `objmock test`: the tool's project in the current folder, if there is one. */
  findProject?(warn: Warn): Promise<ForeignProject> | undefined;
  /** For `objmock generate --api`. */
  api?: MockApi;
  /** The names that objmock's F_mock API has from this tool. */
  expectationStyle?: ExpectationStyle;
  /** For `objmock path`: the files in the package that users' builds include, by name. */
  files?: Record<string, string>;
}

export const TOOLS: Tool[] = Object.values(table);

const PLAIN_STYLE: ExpectationStyle = {
  prefix: "objmock",
  moreFunctions: () => ({ header: [], source: [] }),
};

export const EXPECTATION_STYLE = TOOLS.find((tool) => tool.expectationStyle)?.expectationStyle ?? PLAIN_STYLE;
export const APIS: Apis = { others: TOOLS.flatMap(({ api }) => api ?? []), expectations: EXPECTATION_STYLE };

export async function allDialects(): Promise<Dialects> {
  const { ownDialect } = await import("../suite/build/own-dialect.js");
  const others = TOOLS.flatMap(({ dialect }) => dialect ?? []);
  return new (await import("../suite/plan/dialects.js")).Dialects(ownDialect(EXPECTATION_STYLE), others);
}

export function findProject(warn: Warn): Promise<ForeignProject> | undefined {
  return TOOLS.map((tool) => tool.findProject?.(warn)).find((project) => project !== undefined);
}

type ListedApi = Extract<(typeof table)[keyof typeof table], { api: MockApi }>["api"];

export interface GenerateOptions
  extends
    OwnOptions,
    Partial<Record<Extract<ListedApi, { option: object }>["option"]["key"], string[] | undefined>> {
  api?: "objmock" | ListedApi["name"] | undefined;
}

/** Writes mocks for the functions that objects call, or that headers declare. */
export async function generateMocks(options: GenerateOptions): Promise<GenerateReport> {
  const { generateWithApis } = await import("../mock/generate.js");
  return generateWithApis(options, APIS);
}
