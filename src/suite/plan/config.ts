// objmock.json. docs/settings.md describes it.
import path from "node:path";
import * as z from "zod";
import { BOARDS } from "../../../arch/index.js";
import { Refusal } from "../../support/errors.js";
import { readJson } from "../../support/files/files.js";
import { resolvePath } from "../../support/files/paths.js";
import { splitWords } from "../../support/shell-words.js";
import { parseFlags, refuseOpenEnd } from "../../toolchain/flags/flags.js";
import { withAbsolutePaths } from "../../toolchain/flags/paths.js";
import { checkChoices } from "../../warnings/levels.js";
import type { Config, SuiteConfig } from "../model/suite.js";

const words = z
  .union([z.array(z.string()), z.string().transform(splitWords)], "expected a list of strings")
  .default([]);
const SHARED = { cflags: words, sources: words, libraries: words, real: words };
const SUITE = z.strictObject({ ...SHARED, unit: z.string().optional() });
const SCHEMA = z.strictObject({
  ...SHARED,
  $schema: z.string().optional(),
  cc: z.string().optional(),
  src: words,
  target: z.enum(BOARDS.map(({ name }) => name)).optional(),
  runner: z.string().optional(),
  timeout: z.number().positive().max(1e6).optional(),
  buildDir: z.string().optional(),
  compileCommands: z.string().optional(),
  silence: words,
  failOn: words,
  suites: z.record(z.string(), SUITE).default({}),
});

/** Its paths count from its own folder, and come out absolute. */
export function readConfig(file: string): Config {
  const parsed = SCHEMA.safeParse(
    readJson(file, "mend it; JSON allows no comments, and no comma after the last item"),
  );
  if (!parsed.success) {
    const [issue] = parsed.error.issues as [z.core.$ZodIssue];
    const keys = Object.keys((issue.path[0] === "suites" ? SUITE : SCHEMA).shape).filter(
      (key) => key !== "$schema",
    );
    const where = issue.path.length > 0 ? `in ${issue.path.join(".")}: ` : "";
    throw new Refusal(
      `${where}${issue.message}`,
      `the keys here are ${keys.join(", ")}; docs/settings.md describes them`,
      file,
    );
  }

  const folder = resolvePath(".", path.dirname(file));
  const resolved = (name: string | undefined): string | undefined => name && resolvePath(folder, name);
  const suiteConfig = ({ cflags, sources, libraries, real, unit }: z.infer<typeof SUITE>): SuiteConfig => {
    refuseOpenEnd(parseFlags(cflags, folder), file);
    const linked = libraries.map((name) => (/^[-@]|\.(a|o|so[.\d]*)$/.test(name) ? name : `-l${name}`));
    return {
      flags: withAbsolutePaths(parseFlags([...cflags, ...sources, ...linked], folder), folder),
      real,
      unit: resolved(unit),
    };
  };
  const { cc, target, runner, timeout, src, buildDir, compileCommands, suites, silence, failOn } =
    parsed.data;
  return {
    ...suiteConfig(parsed.data),
    ...checkChoices({ silence, failOn }, file),
    file,
    cc,
    target,
    runner,
    timeout,
    src: src.map((name) => resolvePath(folder, name)),
    buildDir: resolved(buildDir),
    compileCommands: resolved(compileCommands),
    suites: new Map(Object.entries(suites).map(([name, suite]) => [name, suiteConfig(suite)])),
  };
}
