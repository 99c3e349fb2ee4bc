// Names the settings of a project that objmock cannot follow.
import type { Warn } from "../../../warnings/codes.js";
import type { Setting } from "../settings/setting.js";

const PLUGINS = {
  built:
    /^(report_tests_(pretty_stdout|log_factory)|stdout_pretty_tests_report|(junit|xml|json)_tests_report|gcov|module_generator|colour_report)$/,
  idle: /^(report_\w+|stdout_\w+_report|(raw_output|warnings|teamcity_tests)_report|beep|compile_commands_json(_db)?)$/,
};

export function refuseWhatWeLack(root: Setting, warn: Warn): void {
  for (const plugin of root.at("plugins", "enabled").items()) {
    const name = plugin.text()!;
    if (PLUGINS.built.test(name)) continue;
    if (!PLUGINS.idle.test(name))
      throw plugin.refusal(`has the plugin ${name}, whose Ruby objmock does not run`, "leave it out");
    warn({
      code: "no-effect",
      file: plugin.place,
      message: `the plugin ${name} has no effect`,
      remedy: "leave it out",
    });
  }
  for (const outer of [root.at("defines"), root.at("flags")].filter(({ isMap }) => isMap)) {
    const { isSet, name, place } = outer.at("gcov");
    if (isSet)
      warn({
        code: "no-effect",
        file: place,
        message: `${name} has no effect`,
        remedy: "coverage builds take those under :test:",
      });
  }
  warnOfPreprocessorSettings(root, warn);
  const assembly = root.at("test_build", "use_assembly");
  if (assembly.flag(false)) throw assembly.refusal("is on, which objmock lacks", "turn it off");
  for (const [key, usual] of Object.entries({ source: ".c", header: ".h" }))
    if (
      root
        .at("extension", key)
        .texts()
        .some((extension) => extension !== usual)
    )
      throw root
        .at("extension", key)
        .refusal(`is not ${usual}, the only one that objmock knows`, "leave it out");
  for (const key of ["suite_setup", "suite_teardown", "setup_name", "teardown_name"])
    for (const setting of [root.at("test_runner", key), root.at("unity", key)])
      if (setting.isSet)
        throw setting.refusal(
          "is set, which objmock lacks",
          "define setUp, tearDown, suiteSetUp or suiteTearDown in the test",
        );
}

/** objmock reads a header as the compiler will, so it has no second set of defines or flags. */
function warnOfPreprocessorSettings(root: Setting, warn: Warn): void {
  const compare = (outer: Setting, idleKey: string, usedKey: string): void => {
    if (!outer.isMap) return;
    const [idle, used] = [outer.at(idleKey), outer.at(usedKey)];
    // Most projects only repeat the other list.
    if (textsIn(idle).every((text) => textsIn(used).includes(text))) return;
    warn({
      code: "no-effect",
      file: idle.place,
      message: `${idle.name} has no effect`,
      remedy: `objmock preprocesses with ${used.name}, so put what your headers need there`,
    });
  };
  compare(root.at("defines"), "preprocess", "test");
  compare(root.at("defines"), "test_preprocess", "test");
  if (root.at("flags").isMap) compare(root.at("flags", "test"), "preprocess", "compile");
}

function textsIn(setting: Setting): string[] {
  return setting.isMap ? [...setting.entries().values()].flatMap(textsIn) : setting.texts();
}
