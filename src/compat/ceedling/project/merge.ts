// Reads project.yml, with the files that are merged into it.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../../support/errors.js";
import { readSettings, type Setting } from "../settings/setting.js";

export interface ProjectChoice {
  file: string;
  /** From --mixin, and from `options:NAME`. */
  mixins?: string[] | undefined;
}

export function readMerged({ file, mixins = [] }: ProjectChoice): { root: Setting; files: string[] } {
  if (!fs.existsSync(file)) throw missingProject(file);
  const main = readSettings(file);
  if (!main.isSet) throw new Refusal("it is empty", "write the project's settings in it", file);
  const folders = [
    ...main.at("mixins", "load_paths").texts(),
    ...main.at("project", "options_paths").texts(),
  ];
  const locate = (name: string): string => {
    const found = [name, ...folders.map((folder) => path.join(folder, `${name}.yml`))].find(
      (candidate) => /\.ya?ml$/.test(candidate) && fs.existsSync(candidate),
    );
    if (found) return found;
    throw new Refusal(
      `there are no settings called ${name}`,
      "check the name, and :mixins: :load_paths:",
      file,
    );
  };
  const fromEnvironment = Object.keys(process.env)
    .filter((name) => /^CEEDLING_MIXIN_\d+$/.test(name))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .map((name) => process.env[name]!);
  const user = [process.env.CEEDLING_USER_PROJECT_FILE ?? "user.yml"].filter((name) => fs.existsSync(name));
  const names = [
    ...main.at("import").texts(),
    ...main.at("mixins", "enabled").texts(),
    ...user,
    ...fromEnvironment,
    ...mixins,
  ];
  const merged = [...new Set(names.map(locate))];
  return {
    root: merged.map(readSettings).reduce((earlier, later) => earlier.mergedWith(later), main),
    files: [file, ...merged],
  };
}

function missingProject(file: string): Refusal {
  const folder = path.dirname(file);
  const spelling = (name: string): string => name.toLowerCase().replace(/\.yaml$/, ".yml");
  const near = (
    fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : []
  ).find((name) => spelling(name) === spelling(path.basename(file)));
  const remedy = near
    ? `rename ${near}, or pass it with --project`
    : "run this in the project's folder, or name the file with --project";
  return new Refusal("there is no such file", remedy, file);
}

/** The tests and the compiler see these variables, and so do later settings. */
export function applyEnvironment(root: Setting): void {
  for (const [key, value] of root
    .at("environment")
    .items()
    .flatMap((item) => [...item.entries()]))
    process.env[key.toUpperCase()] = value.texts().join(key === "path" ? ":" : "");
}
