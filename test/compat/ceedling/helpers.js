import { writeAll } from "../../helpers/suites.js";

export const PROJECT = `:project:
  :build_root: build
  :use_test_preprocessor: :all
:paths:
  :test: [+:test/**, -:test/support]
  :source: [src/**]
  :include: [src/**]
  :support: [test/support]
:cmock:
  :mock_prefix: mock_
  :plugins: [:ignore, :ignore_arg, :expect_any_args, :array, :callback, :return_thru_ptr, :cexception]
`;

export function project(box, files, settings = PROJECT) {
  writeAll(box, { "project.yml": settings, "src/.keep": "", "test/support/.keep": "", ...files });
}

/** Each entry is a test's body. Unity's names start with `test`, so one that must fail has `bad` after that. */
export function unityTests(bodies) {
  return Object.entries(bodies)
    .map(([name, body]) => `void test_${name}(void) { ${body} }`)
    .join("\n");
}

export function verdictsFor(bodies) {
  const statusOf = (name) => (name.startsWith("bad") ? "failed" : "passed");
  return Object.fromEntries(Object.keys(bodies).map((name) => [`test_${name}`, statusOf(name)]));
}
