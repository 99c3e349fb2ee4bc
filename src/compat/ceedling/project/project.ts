// A Ceedling project, as `objmock test` and `objmock ceedling` run it.
import fs from "node:fs";
import path from "node:path";
import type { ForeignProject } from "../../../suite/model/suite.js";
import { unique } from "../../../support/collections.js";
import type { Warn } from "../../../warnings/codes.js";
import { mockConfigFrom } from "../cmock/config.js";
import type { Setting } from "../settings/setting.js";
import { buildUnitySuite } from "../suite/build.js";
import type { BuildRules } from "../suite/rules.js";
import { DEFAULT_RULES } from "../unity/scan.js";
import { foldersOf, sourcesIn } from "./files.js";
import { ProjectFlags } from "./flags.js";
import { refuseWhatWeLack } from "./lacking.js";
import { applyEnvironment, type ProjectChoice, readMerged } from "./merge.js";

export interface CeedlingProject extends ForeignProject {
  root: Setting;
  buildRoot: string;
  testPrefix: string;
  plugins: string[];
}

const VENDORED = ["unity/src", "cmock/src", "c_exception/lib"];

export function readProject(choice: ProjectChoice, warn: Warn): CeedlingProject {
  const { root, files } = readMerged(choice);
  applyEnvironment(root);
  refuseWhatWeLack(root, warn);
  const project = root.at("project");
  const buildRoot = project.at("build_root").text();
  if (!buildRoot)
    throw project.at("build_root").refusal("is missing", "name a folder to build in, such as build");

  const isOld = isOfCeedling031(root);
  const testPrefix = project.at("test_file_prefix").text() ?? "test_";
  const [test = [], source = [], include = [], support = []] = ["test", "source", "include", "support"].map(
    (kind) =>
      foldersOf(root.at("paths", kind), warn).filter((folder) =>
        path.relative(buildRoot, folder).startsWith(".."),
      ),
  );
  const isSource = (name: string): boolean => name.endsWith(".c");
  const sourcesOfKind = (kind: string, folders: string[], isWanted = isSource): string[] =>
    sourcesIn(folders, isWanted, root.at("files", kind)).filter(isSource);
  const tests = sourcesOfKind("test", test, (name) => name.startsWith(testPrefix));
  const supportFiles = sourcesOfKind("support", support);

  const home = project.at("which_ceedling").text()?.replace(/^gem$/, "") ?? "vendor/ceedling";
  const vendored = home
    ? VENDORED.map((folder) => path.join(home, "vendor", folder)).filter((folder) => fs.existsSync(folder))
    : [];
  const hasHeaders = (folder: string): boolean => fs.readdirSync(folder).some((name) => name.endsWith(".h"));
  const searched = isOld
    ? [...test, ...support, ...source, ...include]
    : [...test.filter(hasHeaders), ...support, ...include];
  const includeFlags = unique([...searched, ...vendored]).map((folder) => `-I${folder}`);

  const flags = new ProjectFlags(root, isOld);
  const rules: BuildRules = {
    ...rulesOf(root, isOld, warn),
    sources: [...sourcesOfKind("source", source), ...supportFiles, ...tests],
    support: supportFiles.filter((file) => !tests.includes(file)),
    flagsOfFile: (name) => flags.ofFile(name),
  };
  return {
    settingsFiles: files,
    tests,
    dialect: {
      header: "unity.h",
      testMacros: [],
      needsUnit: false,
      build: (job) => buildUnitySuite(job, rules),
    },
    sourceFolders: source,
    flagsFor: (file) => [...includeFlags, ...flags.forTest(file)],
    cc: flags.compiler,
    runner: flags.runner,
    buildDir: path.join(buildRoot, "objmock"),
    root,
    buildRoot,
    testPrefix,
    plugins: root.at("plugins", "enabled").texts(),
  };
}

/** Real files mix both forms, so anything that only 1.x understands counts for more than the version that they name. */
function isOfCeedling031(root: Setting): boolean {
  const project = root.at("project");
  const plugins = root.at("plugins", "enabled").texts();
  const isNew =
    /^(none|mocks|tests|all)$/.test(project.at("use_test_preprocessor").text() ?? "") ||
    plugins.some((name) => name.startsWith("report_")) ||
    (root.at("defines").isMap && root.at("defines", "test").isMap);
  if (isNew) return false;
  const version = project.at("ceedling_version").text();
  if (version !== undefined && /^\d/.test(version)) return version.startsWith("0");
  const oldKeys = ["use_test_preprocessor", "use_auxiliary_dependencies", "use_deep_dependencies"];
  return (
    oldKeys.some((key) => project.at(key).isSet) ||
    plugins.some((name) => name.endsWith("_report")) ||
    !root.at("paths", "include").isSet
  );
}

function rulesOf(root: Setting, isOld: boolean, warn: Warn): Omit<BuildRules, "support" | "flagsOfFile"> {
  const project = root.at("project");
  const setting = project.at("use_test_preprocessor");
  const isSwitch = /^(true|false|yes|no|on|off)$/i.test(setting.text() ?? "");
  const preprocessed = isSwitch
    ? setting.flag(false)
      ? "all"
      : "none"
    : setting.choice("none", "mocks", "tests", "all");
  const usesExceptions = isOld && project.at("use_exceptions").flag(true);
  const mocks = mockConfigFrom(
    root.at("cmock"),
    { isOrdered: true, plugins: usesExceptions ? ["cexception"] : [] },
    warn,
  );
  const ofRunner = (key: string): Setting =>
    [root.at("test_runner", key), root.at("unity", key)].find(({ isSet }) => isSet) ?? root.at("unity", key);
  return {
    mocks,
    mockPrefixes: project.at("use_mocks").flag(true) ? [mocks.prefix] : [],
    preprocessesTests: preprocessed === "all" || preprocessed === "tests",
    preprocessesMocks: preprocessed === "all" || preprocessed === "mocks",
    testPrefix: ofRunner("test_prefix").text() ?? DEFAULT_RULES.testPrefix,
    hasParameterTests: ofRunner("use_param_tests").flag(false),
    runnerIncludes: root.at("test_runner", "includes").texts(),
    cmockMinor: isOld ? 5 : 7,
    catchesExceptions: isOld && mocks.plugins.includes("cexception"),
  };
}
