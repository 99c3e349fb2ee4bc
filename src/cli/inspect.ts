import { type Command, Option } from "commander";
import { originalOfClone } from "../analysis/program/names.js";
import { withSourceNames } from "../cpp/demangle.js";
import { unique } from "../support/collections.js";
import { examples } from "../support/terminal/command-line.js";
import { counted, fail, printJson, reportError } from "../support/terminal/messages.js";
import { table } from "../support/terminal/table.js";
import type { WarningChoices } from "../warnings/levels.js";
import { addWarningOptions } from "../warnings/options.js";
import { WarningPrinter } from "../warnings/printer.js";
import { type InspectedCall, type InspectedFile, inspectFile } from "../wrap/inspect.js";
import { archOption } from "./wrap.js";

export function defineInspect(command: Command): Command {
  return addWarningOptions(command)
    .description("List each function, its callers, and whether each call can be mocked.")
    .argument("<FILE...>", "objects, archives or assembly")
    .option("--json", "print JSON")
    .addOption(new Option("--dot", "print a call graph for Graphviz").conflicts("json"))
    .addOption(archOption())
    .addHelpText(
      "after",
      examples("objmock inspect pump.o", "objmock inspect --dot pump.o | dot -Tsvg > calls.svg"),
    )
    .action(
      async (names: string[], flags: { json?: boolean; dot?: boolean; arch?: string } & WarningChoices) => {
        const printer = new WarningPrinter(flags);
        const files: InspectedFile[] = [];
        for (const name of names) {
          await inspectFile(name, flags).then(
            (inspected) => files.push(...inspected),
            (error: unknown) => fail(reportError(error, name)),
          );
        }
        for (const { file, problems } of files)
          for (const { kind, reason, remedy } of problems)
            printer.print({ code: kind, file, message: reason, remedy });
        if (flags.json) printJson({ files });
        else process.stdout.write(flags.dot ? asGraph(files) : files.map(asTable).join("\n"));
      },
    );
}

function asTable({ file, cpu, hasDebugInfo, problems, functions }: InspectedFile): string {
  // A clone's calls are listed under its original too, as calls that cannot be mocked. They count only there.
  const names = new Set(functions.map(({ name }) => name));
  const isClone = (name: string): boolean => names.has(originalOfClone(name) ?? "");
  const calls = functions.flatMap((entry) => (isClone(entry.name) ? [] : entry.calls));
  const verdict = ({ mockable, problem }: InspectedCall): string =>
    !mockable ? "NO" : problem ? "yes, but" : "yes";
  const rows = functions.flatMap(({ name, linkage, calls: own, isAddressTaken }) => {
    const pointer = isAddressTaken
      ? [[own.length > 0 ? "" : name, own.length > 0 ? "" : linkage, "(a pointer)", "", "with --pointers"]]
      : [];
    if (own.length === 0) return isAddressTaken ? pointer : [[name, linkage, "(not called here)", "", ""]];
    return own
      .flatMap((call, index) => [
        [
          index === 0 ? name : "",
          index === 0 ? linkage : "",
          call.caller ?? "",
          call.source ?? call.place ?? "",
          verdict(call),
        ],
        ...(call.problem ? [[`    why:  ${call.problem.reason}`], [`    cure: ${call.problem.remedy}`]] : []),
      ])
      .concat(pointer);
  });
  const mockable = calls.filter((call) => call.mockable).length;
  const caveat = hasDebugInfo || problems.length > 0 ? "" : " (compile with -g to see inlined calls too)";
  const heading = `${file} (${cpu}): ${mockable} of ${counted(calls.length, "call")} can be mocked${caveat}\n`;
  return (
    heading +
    (rows.length > 0
      ? table([["FUNCTION", "LINKAGE", "CALLER", "WHERE", "MOCKABLE"], ...rows.map(withSourceNames)])
      : "")
  );
}

/** Statics belong to their file. Other functions are shared, so that calls between files join up. */
function asGraph(files: InspectedFile[]): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const lines = files.flatMap(({ file, functions }) => {
    const statics = new Set(functions.filter(({ linkage }) => linkage === "static").map(({ name }) => name));
    const node = (name: string): string =>
      quote(statics.has(name) && files.length > 1 ? `${file}:${name}` : name);
    return functions.flatMap(({ name, sourceName = name, linkage, calls }) => [
      `${node(name)} [label=${quote(sourceName)}${linkage === "external" ? "" : `, shape=${linkage === "static" ? "ellipse" : "box"}`}];`,
      ...calls.flatMap(({ caller, mockable, problem }) => {
        const style = mockable ? "" : ` [color=red, style=dashed, label=${quote(problem!.kind)}]`;
        return caller ? [`${node(caller)} -> ${node(name)}${style};`] : [];
      }),
    ]);
  });
  return `digraph calls {\n${["rankdir=LR;", "node [shape=plaintext];", ...unique(lines)].map((line) => `  ${line}\n`).join("")}}\n`;
}
