// Expands macros and included files, so that the functions and calls in them are seen. They cannot
// be rewritten, since one line of a macro stands for many. Conditions are not evaluated: both sides stay.
import fs from "node:fs";
import path from "node:path";
import type { Statement } from "../../arch/common/statement.js";
import { readBytes } from "../support/files/files.js";
import { checkLimit } from "../support/limits.js";
import { splitOperands } from "../support/operands.js";
import { parseStatements } from "./statements.js";

interface Macro {
  name: string;
  parameters: { name: string; fallback: string; takesRest: boolean }[];
  body: Statement[];
}

const EXPANSION = "the expansion of its macros";
const REPEATS = /^\.(irpc?|rept)$/;

/** An `.include` whose file is not found stays in the result. */
export function expandMacros(statements: Statement[], file: string, comments: string[]): Statement[] {
  const expander = new Expander(path.dirname(file), comments);
  expander.expand(statements, []);
  return expander.result;
}

class Expander {
  readonly result: Statement[] = [];
  private readonly macros = new Map<string, Macro>();
  private expansions = 0;
  private expandedStatements = 0;
  private expandedBytes = 0;
  private depth = 0;

  constructor(
    private readonly folder: string,
    private readonly comments: string[],
  ) {}

  /** `active` are the macros and files being expanded. With no conditions, recursion would never end. */
  expand(statements: Statement[], active: string[]): void {
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index]!;
      const { kind, name, operands } = statement;
      const macro = kind === "label" ? undefined : this.macros.get(name);
      const included = name === ".include" ? this.findInclude(operands) : undefined;

      if (kind === "directive" && (name === ".macro" || name.startsWith(".irp"))) {
        const body = bodyFrom(statements, index);
        index += body.length + 1;
        if (name === ".macro") this.define(operands, body);
        else this.repeat(statement, body, active);
      } else if (macro) {
        const text = this.substitute(macro.body, bind(macro, operands));
        if (!active.includes(name))
          this.expandText(text, statement, `the macro ${macro.name}`, [...active, name]);
      } else if (included) {
        const text = this.counted(readBytes(included, "textBytes").toString("latin1"));
        if (!active.includes(included))
          this.expandText(text, statement, `the included file ${operands}`, [...active, included]);
      } else {
        this.result.push(statement);
      }
    }
  }

  private define(header: string, body: Statement[]): void {
    const [name = "", ...words] = header.replace(/\s*=\s*/g, "=").split(/[\s,]+/);
    const parameters = words.map((word) => ({
      name: /^\w*/.exec(word)![0],
      fallback: word.split("=")[1] ?? "",
      takesRest: word.includes(":vararg"),
    }));
    this.macros.set(name.toLowerCase(), { name, parameters, body });
  }

  private repeat(statement: Statement, body: Statement[], active: string[]): void {
    const [variable = "", ...values] = argumentsOf(statement.operands);
    for (const value of statement.name === ".irpc" ? [...values.join("")] : values) {
      this.expandText(
        this.substitute(body, new Map([[variable, value]])),
        statement,
        `the ${statement.name} block`,
        active,
      );
    }
  }

  private substitute(body: Statement[], values: Map<string, string>): string {
    const count = String(this.expansions++);
    const text = this.counted(body.map((statement) => statement.text).join("\n"));
    return text.replace(/\\(\(\)|@|\w+)/g, (whole, name: string) => {
      if (name === "()") return "";
      return this.counted(name === "@" ? count : (values.get(name) ?? whole));
    });
  }

  private counted(text: string): string {
    checkLimit("textBytes", (this.expandedBytes += text.length), EXPANSION);
    return text;
  }

  private expandText(
    text: string,
    { line, start, end, madeBy }: Statement,
    maker: string,
    active: string[],
  ): void {
    const statements = parseStatements(text, this.comments).map((inner) => ({
      ...inner,
      line,
      start,
      end,
      madeBy: madeBy ?? maker,
    }));
    this.expandedStatements += statements.length + 1;
    checkLimit("expandedStatements", this.expandedStatements, EXPANSION);
    checkLimit("nesting", ++this.depth, EXPANSION);
    this.expand(statements, active);
    this.depth--;
  }

  private findInclude(operand: string): string | undefined {
    const name = operand.replaceAll('"', "");
    return [path.resolve(name), path.resolve(this.folder, name)].find((file) =>
      fs.statSync(file, { throwIfNoEntry: false })?.isFile(),
    );
  }
}

/** The statements between the opening one and its `.endm` or `.endr`. */
function bodyFrom(statements: Statement[], opening: number): Statement[] {
  const isMacro = statements[opening]!.name === ".macro";
  let depth = 1;
  let end = opening + 1;
  for (; end < statements.length; end++) {
    const { name } = statements[end]!;
    if (isMacro ? name === ".macro" : REPEATS.test(name)) depth++;
    if ((isMacro ? /^\.endm(acro)?$/.test(name) : name === ".endr") && --depth === 0) break;
  }
  return statements.slice(opening + 1, end);
}

function bind({ parameters }: Macro, operands: string): Map<string, string> {
  const values = new Map(parameters.map(({ name, fallback }) => [name, fallback]));
  argumentsOf(operands).forEach((argument, position, all) => {
    const [, name = "", value = ""] = /^(\w+)=(.*)$/.exec(argument) ?? [];
    const parameter = parameters[position];
    if (values.has(name)) values.set(name, value);
    else if (parameter && argument !== "")
      values.set(parameter.name, parameter.takesRest ? all.slice(position).join(", ") : argument);
  });
  return values;
}

/** Commas or spaces separate them. */
function argumentsOf(operands: string): string[] {
  return splitOperands(operands).flatMap((item) =>
    /^[\w.$\s]+$/.test(item) ? item.split(/\s+/) : item.replace(/^"(.*)"$/, "$1"),
  );
}
