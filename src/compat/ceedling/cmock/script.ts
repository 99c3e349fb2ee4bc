// `objmock cmock`, which stands in for `ruby cmock.rb`.
import path from "node:path";
import { aboutFile, UsageError } from "../../../support/errors.js";
import { makeFolder } from "../../../support/files/files.js";
import type { Warning } from "../../../warnings/codes.js";
import { WarningPrinter } from "../../../warnings/printer.js";
import { scriptSettings } from "../settings/script-options.js";
import { withoutComments, withoutDirectives } from "../text/c-files.js";
import { mockConfigFrom } from "./config.js";
import { moduleFor, writeMocks } from "./files.js";

export async function runCmock(file: string | undefined, words: string[]): Promise<void> {
  const headers = words.filter((word) => !word.startsWith("--"));
  if (headers.length === 0)
    throw new UsageError("no header is named", "run objmock cmock -oCONFIG.yml HEADER...");
  const settings = scriptSettings(
    file,
    ["cmock"],
    words.filter((word) => word.startsWith("--")),
  );
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => void warnings.push(warning);
  const config = mockConfigFrom(settings, { isOrdered: false, plugins: [] }, warn);
  const subfolder = settings.at("subdir").text() ?? "";
  const folder = path.join(settings.at("mock_path").text() ?? "mocks", subfolder);

  const files: string[] = [];
  for (const header of headers) {
    const module = moduleFor(header, withoutDirectives(withoutComments(header)), config, warn);
    const original = `#include "${path.join(subfolder, path.basename(header))}"`;
    makeFolder(folder);
    files.push(...(await aboutFile(header, () => writeMocks({ ...module, original }, config, folder))));
  }
  new WarningPrinter({}).printAll(warnings, files);
}
