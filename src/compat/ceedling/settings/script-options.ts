// The settings that CMock's and Unity's scripts take from a file and from `--key=value`.
import { readSettings, Setting } from "./setting.js";

/** `sections` are the keys under which the file may have them. The first that it has counts. */
export function scriptSettings(file: string | undefined, sections: string[], words: string[]): Setting {
  const read = file === undefined ? undefined : readSettings(file);
  const section = sections.map((key) => read?.at(key)).find((found) => found?.isSet);
  if (read && !section)
    throw read.refusal(`has no :${sections.join(": or :")}:`, "put the settings below that key");

  const entries = new Map(section?.entries());
  for (const word of words) {
    const [, key = "", value = "true"] = /^--(\w*)(?:=(.*))?/s.exec(word) ?? [];
    const make = (inner: string | Setting[]): Setting => new Setting(inner, "objmock", `--${key}`);
    const items = value.split(";").map((item) => make(item.replace(/^:/, "")));
    entries.set(key, items.length === 1 ? items[0]! : make(items));
  }
  return new Setting(entries, section?.place ?? "objmock");
}
