// Makes another CPU's assembly compile and do nothing, and makes statements count themselves.
import { ARCHITECTURES } from "../../../arch/index.js";
import { hasAttribute } from "../../header/attributes.js";
import { declare } from "../../header/print.js";
import { spell } from "../../header/tokens.js";
import { functionTypeOf, isVoid } from "../../header/types.js";
import { removeAttributes } from "../source/attributes.js";
import type { Source, SourceFunction } from "../source/source.js";
import { defineIntrinsics } from "./intrinsics.js";
import type { AsmStatement, InlineAssemblyUses, Operand, RegisterVariable } from "./statements.js";

const IN_MEMORY = /^[=+&%]*[moQV<>U][moQV<>Uqvy]*$/;

export function neutralise(source: Source, foreign: InlineAssemblyUses): void {
  for (const statement of defineIntrinsics(source, foreign.statements))
    neutraliseStatement(source, statement);
  for (const variable of foreign.variables) freeVariable(source, variable);

  const naked = source.functions.filter(
    (found) => isNaked(found) && foreign.statements.some((one) => isIn(found, one)),
  );
  if (naked.length > 0)
    removeAttributes(source, /^naked$/, new Set(naked.map(({ declaration }) => declaration.name)));
  for (const found of naked) addReturn(source, found);
}

export function removeForeignAttributes(source: Source, cpu: string | undefined): void {
  for (const { name, firmware } of ARCHITECTURES)
    if (firmware && name !== cpu) removeAttributes(source, firmware.attributes);
}

/** For statements that stay. A naked function has no frame from which to call anything. */
export function addCounts(source: Source, statements: AsmStatement[]): void {
  const naked = source.functions.filter(isNaked);
  for (const statement of statements) {
    if (!statement.isInFunction || naked.some((found) => isIn(found, statement))) continue;
    source.insertBefore(statement.start, `do { objmock_asm_ran(${statement.literal});`);
    source.insertAfter(statement.end, "; } while (0)");
  }
}

/** The inputs stay where they are, since they may have side effects, and further assembly. */
function neutraliseStatement(source: Source, statement: AsmStatement): void {
  const { start, end, literal, inputs, outputs } = statement;
  if (!statement.isInFunction) return source.remove(start, end);
  let next = start;
  for (const { constraint, open, close } of inputs) {
    source.remove(next, open - 1);
    source.insertBefore(open, IN_MEMORY.test(constraint) ? "(void)sizeof" : "(void)");
    source.insertAfter(close, ";");
    next = close + 1;
  }
  source.remove(next, end);
  source.replace(start, `do { objmock_asm_ran(${literal});`);
  source.replace(end, `${outputs.map((output) => zeroing(source, output)).join(" ")} } while (0)`);
}

function zeroing(source: Source, { constraint, open, close }: Operand): string {
  const output = spell(source.tokens.slice(open, close + 1));
  if (!IN_MEMORY.test(constraint)) return `${output} = 0;`;
  // "+m" only says that the assembly may change that memory.
  return constraint.includes("+") ? "" : `objmock_asm_clear(&${output}, sizeof ${output});`;
}

function freeVariable(source: Source, { start, end, isInFunction }: RegisterVariable): void {
  source.remove(start, end);
  if (source.textAt(end + 1) !== "=") source.replace(end, "= {0}");
  if (!isInFunction)
    source.replace(source.find(["register"], source.startOfStatement(start), start), "static");
}

/** Its assembly would have set the result. */
function addReturn(source: Source, { declaration, close }: SourceFunction): void {
  const { result } = functionTypeOf(declaration)!;
  if (!isVoid(result))
    source.insertBefore(close, `{ static ${declare(result, "objmock_zero")}; return objmock_zero; }`);
}

function isNaked({ declaration }: SourceFunction): boolean {
  return hasAttribute(declaration.attributes, "naked");
}

function isIn({ open, close }: SourceFunction, { start }: AsmStatement): boolean {
  return open < start && start < close;
}
