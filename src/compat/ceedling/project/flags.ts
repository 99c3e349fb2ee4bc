// The compiler and the flags that a project's settings give.
import path from "node:path";
import { splitWords } from "../../../support/shell-words.js";
import type { Setting } from "../settings/setting.js";

/** Ceedling fills these in with the files, the include path and the defines, which objmock passes itself. */
const PLACEHOLDER = /\$\{\d\}|\$"?:\s*\w+/;

export class ProjectFlags {
  /** `isOld` is for a project in the form of Ceedling 0.31. */
  constructor(
    private readonly root: Setting,
    private readonly isOld: boolean,
  ) {}

  get compiler(): string {
    const fromEnvironment = this.isOld ? process.env.CC : undefined;
    return this.toolSetting("test_compiler", "executable").at(-1)?.text() ?? fromEnvironment ?? "gcc";
  }

  /** The command that runs a test program, with `{}` for that. Nothing if it runs by itself. */
  get runner(): string | undefined {
    const fixture = this.root.at("tools", "test_fixture");
    const command = [fixture.at("executable").text() ?? "${1}", ...fixture.at("arguments").texts()].join(" ");
    return /^"?\$\{1\}"?$/.test(command) ? undefined : command.replaceAll("${1}", "{}");
  }

  forTest(test: string): string[] {
    const { root, isOld } = this;
    const fromEnvironment = isOld
      ? [process.env.CFLAGS, process.env.LDFLAGS].flatMap((text) => splitWords(text ?? ""))
      : [];
    const hasOwnTool = root.at("tools", "test_compiler", "arguments").isSet;
    const ofStep = (step: string): string[] => {
      const all = root.at("flags", "test");
      if (!all.isMap) return step === "compile" ? wordsOf(all) : [];
      const setting = all.at(step);
      if (isOld && setting.isMap)
        return step === "link" ? entryOfFile(setting, path.parse(test).name) : wordsOf(setting.at("*"));
      return matching(setting, test).flatMap(wordsOf);
    };
    return [
      ...(hasOwnTool ? [] : ["-DGNU_COMPILER"]),
      ...this.toolArguments("test_compiler"),
      ...this.definesFor(test).flatMap((text) => splitWords(isOld ? `-D${text}` : `-D"${text}"`)),
      ...fromEnvironment,
      ...ofStep("compile"),
      ...ofStep("link"),
      ...this.toolArguments("test_linker"),
      ...this.libraries(),
    ];
  }

  /** Only 0.31 has flags for single files. */
  ofFile(name: string): string[] {
    const setting = this.root.at("flags", "test", "compile");
    return this.isOld && setting.isMap ? entryOfFile(setting, name, false) : [];
  }

  private definesFor(test: string): string[] {
    const defines = this.root.at("defines");
    const { name } = path.parse(test);
    const own = !defines.isMap
      ? [defines]
      : this.isOld && defines.at(name).isSet
        ? [defines.at(name)]
        : matching(defines.at("test"), test);
    const marker = name.toUpperCase().replace(/\W/g, "_");
    const hasMarker = defines.isMap && defines.at("use_test_definition").flag(false);
    return [
      ...own.flatMap((setting) => setting.texts()),
      ...["unity", "cmock", "cexception"].flatMap((tool) => this.root.at(tool, "defines").texts()),
      ...(hasMarker ? [this.isOld ? marker : `_${marker}_`] : []),
    ];
  }

  private libraries(): string[] {
    const libraries = this.root.at("libraries");
    const formatted = (format: string, names: string[]): string[] =>
      names.flatMap((name) =>
        splitWords(/^-|\.(a|so|o)$/.test(name) ? name : format.replaceAll("${1}", () => name)),
      );
    return [
      ...formatted(libraries.at("path_flag").text() ?? "-L ${1}", this.root.at("paths", "libraries").texts()),
      ...formatted(
        libraries.at("flag").text() ?? "-l${1}",
        ["test", "system"].flatMap((key) => libraries.at(key).texts()),
      ),
    ];
  }

  private toolArguments(tool: string): string[] {
    const items = this.toolSetting(tool, "arguments").flatMap((setting) => setting.items());
    // YAML takes 0.31's `-D$: COLLECTION_DEFINES` for a map.
    const texts = items.filter(({ isMap }) => !isMap).map((item) => item.text()!);
    return texts
      .filter((text) => !PLACEHOLDER.test(text))
      .flatMap(splitWords)
      .filter((word) => !/^-(c|o|MM?D)$/.test(word));
  }

  private toolSetting(tool: string, key: string): Setting[] {
    return [this.root.at("tools", tool, key), this.root.at(`tools_${tool}`, key)].filter(
      ({ isSet }) => isSet,
    );
  }
}

/** They are shell text. */
function wordsOf(setting: Setting): string[] {
  return setting.texts().flatMap(splitWords);
}

/** A plain list is for all tests. Otherwise each key is `*`, a /regular expression/ or a part of the test's path. */
function matching(setting: Setting, test: string): Setting[] {
  if (!setting.isMap) return [setting];
  const asPattern = (key: string): string =>
    /^\/(.+)\/$/.exec(key)?.[1] ?? key.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*");
  return [...setting.entries()]
    .filter(([key, inner]) => matches(asPattern(key), test, inner))
    .map(([, inner]) => inner);
}

/** In 0.31 one entry wins: the file's name, a regular expression for all of it, or `*`. */
function entryOfFile(setting: Setting, name: string, takesDefault = true): string[] {
  const entries = [...setting.entries()].filter(([key]) => key !== "*");
  const [, own] =
    entries.find(([key]) => key === name) ??
    entries.find(([key, inner]) => matches(`^(?:${key})$`, name, inner)) ??
    [];
  return own ? wordsOf(own) : takesDefault ? wordsOf(setting.at("*")) : [];
}

function matches(pattern: string, text: string, setting: Setting): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    throw setting.refusal("is no regular expression of JavaScript", "write it more plainly");
  }
}
