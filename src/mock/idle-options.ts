// The options of `objmock generate` that can have no effect.
import { plainNameOf } from "../analysis/program/names.js";
import type { Warning } from "../warnings/codes.js";
import { idleOption, unmatchedGlobs } from "../warnings/no-effect.js";
import { type MockApi, OWN_API, valuesFor } from "./apis.js";
import { functionsWithExpectations } from "./expect/usage.js";
import type { GenerateOptions } from "./generate.js";
import type { CompiledUnit } from "./select/called.js";
import type { Inputs } from "./select/inputs.js";
import type { Mock } from "./select/model.js";

export function idleGenerateOptions(
  options: GenerateOptions,
  inputs: Inputs,
  compiled: CompiledUnit[],
): Warning[] {
  const warnings = idleFilters(options, inputs, compiled);
  if (options.pointers && compiled.length === 0)
    warnings.push(
      idleOption("--pointers", "only an object shows which addresses are taken", "name the object too"),
    );
  if (options.compileCommands !== undefined && inputs.units.length === 0)
    warnings.push(
      idleOption(
        `--compile-commands ${options.compileCommands}`,
        "it has no entry for these objects",
        "write it again from this build, or name their sources with --source",
      ),
    );
  return warnings;
}

function idleFilters(
  { only = [], exclude = [] }: GenerateOptions,
  { units }: Inputs,
  compiled: CompiledUnit[],
): Warning[] {
  if (only.length + exclude.length === 0) return [];
  const called = compiled.flatMap((unit) => [...unit.called.keys()]);
  const declared = units.flatMap(({ declarations }) => [...declarations.values()]);
  const known = [
    ...called.flatMap((name) => [name, plainNameOf(name) ?? name]),
    ...declared.flatMap(({ name, linkName }) => [name, linkName]),
    ...units.flatMap(({ unreadable }) => unreadable.flatMap(({ functionName }) => functionName ?? [])),
  ];
  const noun = "function that the files call or declare";
  const isPlainName = (glob: string): boolean => /^\w+$/.test(glob);
  // The choice of mocks has more to say about a plain name after --only. And a pattern after --exclude,
  // such as mem*, guards against calls that only some compilers add.
  const onlyPatterns = only.filter((glob) => !isPlainName(glob));
  return [
    ...unmatchedGlobs("--only", onlyPatterns, known, noun),
    ...unmatchedGlobs("--exclude", exclude.filter(isPlainName), known, noun),
  ];
}

export function idleApiOptions(options: GenerateOptions, others: MockApi[], mocks: Mock[]): Warning[] {
  const { api = OWN_API, tests = [], expect = [] } = options;
  const owners = [
    { option: "--test", values: tests, owner: OWN_API },
    { option: "--expect", values: expect, owner: OWN_API },
    ...others.map((other) => ({
      option: other.option?.flag ?? "",
      values: valuesFor(other, options),
      owner: other.name,
    })),
  ];
  const warnings = owners
    .filter(({ values, owner }) => values.length > 0 && owner !== api)
    .map(({ option, owner }) =>
      idleOption(option, `the API is ${api}`, `pass --api ${owner}, or leave it out`),
    );

  const names = mocks.map(({ declaration }) => declaration.name);
  if (api === OWN_API) {
    const isIdle = (test: string): boolean =>
      !functionsWithExpectations([test]).some((used) => names.includes(used));
    warnings.push(
      ...unmatchedGlobs("--expect", expect, names, "mocked function"),
      ...tests
        .filter(isIdle)
        .map((test) =>
          idleOption(
            `--test ${test}`,
            "it uses the F_mock API of no mocked function",
            "leave it out, or use --expect if a macro builds the names",
          ),
        ),
    );
  }
  return warnings;
}
