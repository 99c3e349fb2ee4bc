// `objmock nala`: the subcommands that Nala's Makefiles call.
import fs from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { readText } from "../../support/files/files.js";
import { copyTemplate } from "../../support/files/template.js";
import { packagePath } from "../../support/package-files.js";
import { collect, examples, readInput } from "../../support/terminal/command-line.js";
import type { WarningChoices } from "../../warnings/levels.js";
import { idleOption } from "../../warnings/no-effect.js";
import { addWarningOptions } from "../../warnings/options.js";
import { WarningPrinter } from "../../warnings/printer.js";
import { wrapAsLinkerDoes } from "../../wrap/wrap-files.js";

interface MockFlags extends WarningChoices {
  outdir: string;
  implementation?: string[];
  withoutImplementation?: string[];
  renameParametersFile?: string;
  renameParameters: boolean;
  realVariadicFunctions: boolean;
  cache: boolean;
}

export function defineNala(nala: Command): Command {
  nala
    .description("Stand in for the `nala` command.")
    .option("-d, --debug", "print the stack trace of an internal error")
    .on("option:debug", () => (process.env.OBJMOCK_DEBUG = "1"))
    .addHelpText("after", examples("make NALA='objmock nala'"));

  nala
    .command("init")
    .description("Write a small Nala project.")
    .argument("<NAME>", "its folder")
    .addHelpText("after", examples("objmock nala init demo && make -C demo"))
    .action((folder: string) => {
      copyTemplate("runtime/compat/nala/init", folder);
      print(`Run 'make -C ${folder}' to build and run its tests.`);
    });
  nala
    .command("cat")
    .description("Print files one after another, with #line markers.")
    .argument("<FILE...>", "the tests")
    .addHelpText("after", examples("objmock nala cat test_*.c > build/tests.c"))
    .action(async (files: string[]) => {
      const { joinSources } = await import("../../toolchain/preprocessed.js");
      process.stdout.write(joinSources(files.map((file) => ({ file, text: readText(file) }))));
    });
  nala
    .command("include_dir")
    .description("Print the folder of nala.h.")
    .addHelpText("after", examples('cc -I "$(objmock nala include_dir)" -c test_time.c'))
    .action(() => print(path.dirname(packagePath("runtime/compat/nala/nala.h"))));
  nala
    .command("c_sources")
    .description("Print the runtime's C file.")
    .addHelpText("after", examples('cc -c "$(objmock nala c_sources)" -o nala.o'))
    .action(() => print(packagePath("runtime/compat/nala/nala.c")));
  addWarningOptions(nala.command("wrap_internal_symbols"))
    .description("Make calls inside objects reach the mocks too.")
    .argument("<LDFLAGS_FILE>", "the nala_mocks.ldflags that generate_mocks wrote")
    .argument("<OBJECT...>", "the objects to rewrite in place")
    .addHelpText("after", examples("objmock nala wrap_internal_symbols build/nala_mocks.ldflags pump.o"))
    .action((list: string, objects: string[], flags: WarningChoices) =>
      wrapAsLinkerDoes(list, objects, flags),
    );
  defineGenerateMocks(addWarningOptions(nala.command("generate_mocks")));
  return nala;
}

function defineGenerateMocks(command: Command): void {
  // Commander takes --no-X for the negation of --X, but Nala's --no-implementation is a list of its own.
  const withoutImplementation = command.createOption(
    "-n, --no-implementation <GLOB>",
    "these have no real function",
  );
  withoutImplementation.negate = false;
  withoutImplementation.attributeName = (): string => "withoutImplementation";
  command
    .description("Write nala_mocks.h, nala_mocks.c and nala_mocks.ldflags.")
    .argument("[FILE]", "the preprocessed tests", "-")
    .option("-o, --outdir <DIR>", "the folder to write them in", ".")
    .option("-i, --implementation <GLOB>", "these have a real function, even if they are variadic", collect)
    .addOption(withoutImplementation.argParser(collect))
    .option("-r, --rename-parameters-file <FILE>", "lines of the form function(name, name)")
    .option("-R, --no-rename-parameters", "keep the names of the declarations")
    .option("-F, --no-real-variadic-functions", "open, fcntl and fprintf have no real function either")
    .option("-c, --no-cache", "give the files a new time even if their content stays the same")
    .addHelpText(
      "after",
      examples(
        'cc -I "$(objmock nala include_dir)" -DNALA_GENERATE_MOCKS -E test_time.c -o tests.i',
        "objmock nala generate_mocks -o build tests.i",
      ),
    )
    .action(generateMocks);
}

async function generateMocks(file: string, flags: MockFlags): Promise<void> {
  const { readPreprocessed } = await import("../../toolchain/preprocessed.js");
  const { NALA_FILES, writeNalaMocks } = await import("./mocks.js");
  const printer = new WarningPrinter(flags);
  const { name, text } = await readInput(file);
  const { files, warnings } = await writeNalaMocks([readPreprocessed(text, name, NALA_FILES)], {
    outDir: flags.outdir,
    implementation: flags.implementation ?? [],
    noImplementation: flags.withoutImplementation ?? [],
    renames: flags.renameParameters ? flags.renameParametersFile : false,
    realVariadics: flags.realVariadicFunctions,
    wasPreprocessed: true,
  });
  const now = new Date();
  if (!flags.cache) for (const written of files) fs.utimesSync(written, now, now);
  if (flags.renameParametersFile !== undefined && !flags.renameParameters)
    warnings.push(idleOption("--rename-parameters-file", "--no-rename-parameters overrides it"));
  printer.printAll(warnings, files);
}

function print(line: string): void {
  process.stdout.write(`${line}\n`);
}
