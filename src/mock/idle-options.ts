// Options that can have no effect. Each gets a warning, since its user believes that it does something.
import { matcher } from "../globs.js";
import { probablyMeant } from "../slips.js";
import { plainNameOf } from "../wrap/names.js";
import { qualifiedParameterNames } from "./api/cppumock.js";
import { functionsWithExpectations } from "./api/usage.js";
import type { CompiledUnit } from "./called.js";
import type { GenerateOptions } from "./generate.js";
import type { Inputs } from "./inputs.js";
import type { Mock, Warning } from "./model.js";

/** `option` is as the user wrote it, with any value. */
export function idleOption(option: string, reason: string, remedy = "leave it out"): Warning {
  return { file: "objmock", message: `${option} has no effect: ${reason}`, remedy };
}

/** A warning for each of the option's globs that matches none of `names`, which are each a `noun`. */
export function unmatchedGlobs(option: string, globs: string[], names: string[], noun: string): Warning[] {
  return globs
    .filter((glob) => !names.some(matcher([glob])))
    .map((glob) => {
      const meant = probablyMeant(glob, names);
      const remedy = meant ? `did you mean ${meant}?` : "check its spelling, or leave it out";
      return idleOption(`${option} ${glob}`, `it matches no ${noun}`, remedy);
    });
}

/** For `objmock generate`, once it has chosen `mocks`. */
export function idleGenerateOptions(
  options: GenerateOptions,
  inputs: Inputs,
  compiled: CompiledUnit[],
  mocks: Mock[],
): Warning[] {
  const warnings = [...idleFilters(options, inputs, compiled), ...idleApiOptions(options, mocks)];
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

function idleApiOptions(options: GenerateOptions, mocks: Mock[]): Warning[] {
  const { api = "objmock", tests = [], expect = [], comparators = [], outputParameters = [] } = options;
  const owners = [
    { option: "--test", values: tests, owner: "objmock" },
    { option: "--expect", values: expect, owner: "objmock" },
    { option: "--generate-comparator-of", values: comparators, owner: "easymock" },
    { option: "--output-parameter", values: outputParameters, owner: "cppumock" },
  ];
  const warnings = owners
    .filter(({ values, owner }) => values.length > 0 && owner !== api)
    .map(({ option, owner }) =>
      idleOption(option, `the API is ${api}`, `pass --api ${owner}, or leave it out`),
    );

  const names = mocks.map(({ declaration }) => declaration.name);
  if (api === "objmock") {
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
  if (api === "cppumock") {
    const parameters = mocks.flatMap(qualifiedParameterNames);
    warnings.push(
      ...unmatchedGlobs("--output-parameter", outputParameters, parameters, "parameter of a mocked function"),
    );
  }
  return warnings;
}
