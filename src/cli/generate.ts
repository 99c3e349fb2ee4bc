import { type Command, Option } from "commander";
import { APIS, generateMocks, type GenerateOptions } from "../compat/index.js";
import { OWN_API } from "../mock/apis.js";
import type { InputOptions } from "../mock/select/inputs.js";
import { collect, collectCommaSeparated, examples, splitAtDashes } from "../support/terminal/command-line.js";
import type { WarningChoices } from "../warnings/levels.js";
import { addWarningOptions } from "../warnings/options.js";
import { WarningPrinter } from "../warnings/printer.js";
import { optimiseLater } from "../support/optimiser.js";

interface Flags extends WarningChoices {
  header?: string[];
  source?: string[];
  cc?: string;
  compileCommands?: string;
  outDir?: string;
  only?: string[];
  exclude?: string[];
  mockCpp?: boolean;
  pointers?: boolean;
  replace?: boolean;
  depfile?: string;
  test?: string[];
  expect?: string[];
  api?: GenerateOptions["api"];
}

export function defineGenerate(command: Command): Command {
  const apiOptions = APIS.others.flatMap(({ name, option: own }) => {
    if (!own) return [];
    const { key, flag, valueName, help } = own;
    const option = new Option(`${flag} <${valueName}>`, `for ${name}: ${help}`).argParser(
      collectCommaSeparated,
    );
    // Its value goes under the name that generateMocks knows it by.
    option.attributeName = (): string => key;
    return option;
  });
  command
    .description(
      "Write mocks.h, mocks.c and mocks.symbols for the functions that objects call, or that headers declare.",
    )
    .usage("[OBJECT...] [options] [-- CFLAGS]")
    .argument("[OBJECT...]", "objects, archives or assembly")
    .option("--header <H>", "a header with prototypes", collect)
    .option(
      "--source <C>",
      "a source file, for its statics, its private types and the headers it includes",
      collect,
    )
    .option("--cc <CC>", "the compiler that preprocesses them (default: $CC, or cc)")
    .option("--compile-commands <FILE>", "take the compiler, flags and sources from a compile_commands.json")
    .option("--out-dir <DIR>", "where to write (default: the current folder)")
    .option("--only <GLOB>", "mock only these functions, also from included headers", collectCommaSeparated)
    .option("--exclude <GLOB>", "do not mock these functions", collectCommaSeparated)
    .option(
      "--cpp, --mock-cpp",
      "read the headers as C++, and write mocks.cpp (a source in C++ implies this)",
    )
    .option("--pointers", "also mock the functions whose address is taken")
    .option("--replace", "define F itself, not __wrap_F, to link mocks in place of a module")
    .option("--test <C>", "add the F_mock API for the functions whose API this test uses", collect)
    .option("--expect <GLOB>", "add the F_mock API for these functions", collectCommaSeparated)
    .addOption(
      new Option("--api <NAME>", "write another framework's API").choices([
        OWN_API,
        ...APIS.others.map(({ name }) => name),
      ]),
    );
  for (const option of apiOptions) command.addOption(option);
  return addWarningOptions(command)
    .option("--depfile <FILE>", "write a Make rule that lists the files that were read")
    .addHelpText("after", examples("objmock generate pump.o --source pump.c --out-dir build -- -I include"))
    .action(async (words: string[], { header, source, ...flags }: Flags) => {
      const [objects, cflags] = splitAtDashes(words);
      const inputs: InputOptions = { objects, cflags, headers: header, sources: source };
      optimiseLater();
      const printer = new WarningPrinter(flags);
      const { files, warnings } = await generateMocks({
        ...flags,
        ...inputs,
        tests: flags.test,
        cpp: flags.mockCpp,
      });
      printer.printAll(warnings, files);
    });
}
