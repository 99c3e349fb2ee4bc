// The `:cmock:` settings.
import type { Warn } from "../../../warnings/codes.js";
import { Setting } from "../settings/setting.js";

export const PLUGINS = [
  "ignore",
  "ignore_arg",
  "expect_any_args",
  "array",
  "callback",
  "return_thru_ptr",
  "ignore_stateless",
  "cexception",
] as const;

export interface MockConfig {
  prefix: string;
  suffix: string;
  plugins: (typeof PLUGINS)[number][];
  isOrdered: boolean;
  mocksExterns: boolean;
  startsIgnoring: boolean;
  countsCallbacks: boolean;
  checksBeforeCallback: boolean;
  comparesUnknownTypes: boolean;
  whenPointer: "compare_data" | "compare_ptr" | "smart";
  whenEmpty: "warn" | "ignore" | "error";
  /** From a type's spelling to the end of an assertion's name. */
  treatAs: Record<string, string>;
  /** From an array type to its elements' type. */
  treatAsArray: Record<string, string>;
  treatAsVoid: string[];
  sizeNames: string;
  sizeTypes: string[];
  /** Words, and regular expressions, that are dropped from prototypes. */
  droppedWords: string[];
  strippables: string[];
  weak: string;
  /** Headers with assertions for the project's own types. */
  helpers: string[];
  includes: Record<"beforeOriginal" | "afterOriginal" | "beforeHeader" | "afterHeader", string[]>;
}

/** `defaults` are those in which Ceedling differs from CMock alone. */
export function mockConfigFrom(
  cmock: Setting,
  defaults: { isOrdered: boolean; plugins: MockConfig["plugins"] },
  warn: Warn,
): MockConfig {
  const used = new Set(["mock_path", "subdir", "defines", "verbosity", "framework", "skeleton_path"]);
  const at = (key: string): Setting => {
    used.add(key);
    return cmock.at(key);
  };
  const pairs = (key: string): Record<string, string> =>
    Object.fromEntries([...at(key).entries()].map(([type, value]) => [type, value.text() ?? ""]));
  if (at("treat_inlines").choice("exclude", "include") === "include")
    throw at("treat_inlines").refusal(
      "is :include, which objmock lacks",
      "mock inline functions with objmock.h",
    );
  for (const key of ["skeleton", "exclude_setjmp_h"])
    if (at(key).flag(false)) throw at(key).refusal("is on, which objmock lacks", "turn it off");

  const config: MockConfig = {
    prefix: at("mock_prefix").text() ?? "Mock",
    suffix: at("mock_suffix").text() ?? "",
    plugins: [
      ...defaults.plugins,
      ...at("plugins")
        .items()
        .filter(isNotExpect)
        .map((item) => item.choice(...PLUGINS)),
    ],
    isOrdered: at("enforce_strict_ordering").flag(defaults.isOrdered),
    mocksExterns: at("treat_externs").choice("exclude", "include") === "include",
    startsIgnoring: !at("fail_on_unexpected_calls").flag(true),
    countsCallbacks: at("callback_include_count").flag(true),
    checksBeforeCallback: at("callback_after_arg_check").flag(false),
    comparesUnknownTypes: at("memcmp_if_unknown").flag(true),
    whenPointer: at("when_ptr").choice("compare_data", "compare_ptr", "smart"),
    whenEmpty: at("when_no_prototypes").choice("warn", "ignore", "error"),
    treatAs: pairs("treat_as"),
    treatAsArray: pairs("treat_as_array"),
    treatAsVoid: at("treat_as_void").texts(),
    sizeNames: at("array_size_name").items().map(asPattern)[0] ?? "size|len",
    sizeTypes: ["int", "size_t", ...at("array_size_type").texts()],
    droppedWords: [...at("attributes").texts(), ...at("c_calling_conventions").texts()],
    strippables: at("strippables").items().map(asPattern),
    weak: at("weak").text() ?? "",
    helpers: [...at("unity_helper_path").texts(), ...at("unity_helper").texts()].filter(
      (name) => !/^false$/i.test(name),
    ),
    includes: {
      beforeOriginal: [...at("includes").texts(), ...at("includes_h_pre_orig_header").texts()],
      afterOriginal: at("includes_h_post_orig_header").texts(),
      beforeHeader: at("includes_c_pre_header").texts(),
      afterHeader: at("includes_c_post_header").texts(),
    },
  };
  for (const [key, { name, place }] of cmock.entries())
    if (!used.has(key))
      warn({
        code: "no-effect",
        file: place,
        message: `${name} has no effect on mocks`,
        remedy: "check its name",
      });
  return config;
}

/** For tests that have no project.yml. */
export function plainMockConfig(): MockConfig {
  const plugins = PLUGINS.filter((name) => name !== "ignore_stateless" && name !== "cexception");
  const config = mockConfigFrom(
    new Setting(undefined, "objmock"),
    { isOrdered: true, plugins },
    () => undefined,
  );
  return { ...config, prefix: "mock_" };
}

/** That plugin is always on. */
function isNotExpect(plugin: Setting): boolean {
  return plugin.text() !== "expect";
}

function asPattern(setting: Setting): string {
  const text = setting.text()!;
  try {
    new RegExp(text);
  } catch {
    throw setting.refusal(
      `has ${text}, which is no regular expression of JavaScript`,
      "write it more plainly",
    );
  }
  return text;
}
