// The Ruby that settings commonly have in their strings, as `#{...}`.
import { Refusal } from "../../../support/errors.js";

const QUOTED = String.raw`\s*["']([^"']*)["']\s*`;
const VARIABLE = [
  new RegExp(String.raw`^ENV\[${QUOTED}\](?:\s*\|\|${QUOTED})?$`),
  new RegExp(String.raw`^ENV\.fetch\(${QUOTED}(?:,${QUOTED})?\)$`),
];

export function withoutRuby(text: string, place: string): string {
  return text.replace(/#\{\s*([^}]*?)\s*\}/g, (whole, code: string) => {
    if (code === "Dir.pwd") return process.cwd();
    // It leads to Ceedling's own plugins, and objmock has what they do built in.
    if (code === "Ceedling.load_path") return "";
    const [, name, otherwise] = VARIABLE.map((pattern) => pattern.exec(code)).find(Boolean) ?? [];
    if (name === undefined) {
      const remedy = "write its value, or take that from the environment with #{ENV['NAME']}";
      throw new Refusal(`${whole} is Ruby, which objmock does not run`, remedy, place);
    }
    const value = process.env[name] ?? otherwise;
    if (value === undefined && code.startsWith("ENV.fetch"))
      throw new Refusal(`${whole} needs the variable ${name}`, "set it in the environment", place);
    return value ?? "";
  });
}
