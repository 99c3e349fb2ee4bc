// Carries out the decisions on assembly text: it changes names where they stand, and adds new code at the end.
import { symbolTokens, type Syntax } from "../../../arch/common/assembly.js";
import { type Code, type Label, symbolText } from "../../../arch/common/code.js";
import type { Statement } from "../../../arch/common/statement.js";
import { type Problem, problem } from "../../analysis/hazards/problems.js";
import { addedName } from "../../analysis/program/names.js";
import type { AddressUse, CodeBlock, Instruction, ProgramSymbol } from "../../analysis/program/program.js";
import { canGrow, OWN_SECTION, POINTER_SECTION } from "../../analysis/program/section-roles.js";
import { addressAt, type Item } from "../../asm/module.js";
import { remembered } from "../../support/collections.js";
import type { BranchRedirect, Editor } from "../plan/editor.js";
import {
  type AssemblyInstruction,
  type AssemblyProgram,
  type AssemblySymbol,
  toText,
  type Written,
} from "./read-program.js";

export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** More than any veneer takes, with its alignment. */
const VENEER_BYTES = 32;
/** These hold text or section names, which may look like a symbol. */
const NOT_SYMBOLS = /^\.(file|loc|ident|asci[iz]|string|include|cpu|arch|fpu|syntax|eabi_attribute)$/;

export class AssemblyEditor implements Editor {
  private readonly edits = new Map<number, TextEdit>();
  private readonly declarations: string[] = [];
  private readonly code: string[] = [];
  private readonly data: string[] = [];
  private readonly imports = new Map<string, Label & { isWeak: boolean }>();
  private readonly used = new Set<Label>();
  /** The labels whose addresses now stand for those of functions. */
  private readonly addressed = new Set<Label>();
  private readonly redirected = new Set<Written["mention"]>();
  private readonly renames = new Map<string, string>();
  private readonly hasFrameDirectives: boolean;
  private veneers = 0;

  /** `statements` are those of the file itself, with its macros not expanded. */
  constructor(
    private readonly program: AssemblyProgram,
    private readonly syntax: Syntax,
    private readonly statements: Statement[],
  ) {
    this.hasFrameDirectives = program.module.items.some(
      ({ statement }) => statement.name === ".cfi_startproc",
    );
  }

  importSymbol(name: string, need: "required" | "optional"): Label {
    const label = remembered(this.imports, name, () => ({
      name,
      isWeak: !this.program.module.symbols.byName.has(toText(name)),
    }));
    label.isWeak &&= need === "optional";
    return label;
  }

  newLabel(name: string): Label {
    return { name };
  }

  defineCode(label: Label, sectionNumber: number, code: Code): void {
    const section = this.program.module.sections[sectionNumber];
    const name = symbolText(label);
    const { before, opening, closing } = this.syntax.frameFor(code);
    const body = this.hasFrameDirectives
      ? ["\t.cfi_startproc", ...code.lines, "\t.cfi_endproc"]
      : code.lines.filter((line) => !line.startsWith("\t.cfi_"));
    const alignment = Math.max(this.program.cpu.seams.alignment, code.alignment ?? 1);
    const targets = code.fixups.map((fixup) => fixup.label);
    const conditions = targets.filter(
      (target) => "text" in target && (target as AssemblySymbol).text.isConditional,
    );
    const directives = (...list: string[]): string[] => list.map((directive) => `\t${directive}`);

    const lines = [
      "",
      ...directives(...conditions.map((target) => `.ifdef ${symbolText(target)}`)),
      ...directives(
        section && canGrow(section)
          ? section.directive
          : `.section .text.objmock,"${this.syntax.codeFlags ?? "ax"}",%progbits`,
      ),
      ...directives(
        ...(alignment > 1 ? [`.balign ${alignment}`] : []),
        ...before,
        `.type ${name}, %function`,
      ),
      `${name}:`,
      ...directives(...opening),
      ...body,
      ...directives(...closing, `.size ${name}, .-${name}`, ...conditions.map(() => ".endif")),
    ];
    // One string takes far less memory than its lines do.
    this.code.push(lines.join("\n"));
    for (const target of targets) this.use(target, code.mode);
  }

  defineZeroByte(labels: Label[]): void {
    if (this.data.length === 0) this.data.push("", "\t.section .bss");
    this.data.push(...labels.map((label) => `${symbolText(label)}:`), "\t.zero 1");
  }

  defineText(label: Label, text: string): void {
    this.code.push(
      "",
      '\t.section .rodata.objmock,"a",%progbits',
      `${symbolText(label)}:`,
      `\t.ascii ${JSON.stringify(text)}`,
    );
  }

  definePointer(label: Label, target: Label): void {
    const header = ["", `\t.section ${POINTER_SECTION},"aw",%progbits`, "\t.balign 8"];
    this.code.push(...header, `${symbolText(label)}:`, `\t.dc.a ${symbolText(target)}`);
    this.used.add(target);
  }

  publish(label: Label, { weak, hidden }: { weak: boolean; hidden: boolean }): void {
    this.declarations.push(`\t${weak ? ".weak" : ".globl"} ${symbolText(label)}`);
    if (hidden) this.declarations.push(`\t.hidden ${symbolText(label)}`);
  }

  homeOf({ section, symbols }: CodeBlock): number {
    const { isInGroup } = this.program.module.sections[section]!;
    return isInGroup && symbols.some(({ binding }) => binding !== "local") ? OWN_SECTION : section;
  }

  redirectBranches(redirects: BranchRedirect[]): Map<Instruction, Problem> {
    const failures = new Map<Instruction, Problem>();
    for (const { instruction, to } of redirects) {
      const failure = this.redirectBranch(instruction as AssemblyInstruction, to);
      if (failure) failures.set(instruction, failure);
    }
    return failures;
  }

  redirectAddress(use: AddressUse, to: Label): Problem | undefined {
    const written = use as AddressUse & Written;
    if (written.mention.kind === "fixed") return problem("fixed-address");
    const failure = this.replaceMention(written, to);
    if (!failure) this.addressed.add(to);
    return failure;
  }

  expose(symbol: ProgramSymbol): void {
    // An assembler may refuse to make a symbol global that was declared local.
    const local = (symbol as AssemblySymbol).text.declarations.find(
      ({ name, madeBy }) => name === ".local" && !madeBy,
    );
    if (local && !local.operands.includes(","))
      this.replace(local.start, local.start + local.name.length, ".globl");
    else this.publish(symbol, { weak: false, hidden: false });
  }

  rename(symbol: ProgramSymbol, name: string): void {
    this.renames.set(toText(symbol.linkName ?? symbol.name), toText(name));
  }

  /** The edits in the order of their places, and the lines to add. */
  finish(): { edits: TextEdit[]; added: string[] } {
    this.dropDeclarationsOfUnused();
    for (const statement of this.renames.size > 0 ? this.statements : []) this.renameIn(statement);
    const weak = [...this.imports.values()].filter((label) => label.isWeak && this.used.has(label));
    const added = [
      ...weak.map((label) => `\t.weak ${symbolText(label)}`),
      ...this.declarations,
      ...this.significantAddresses(),
      ...this.code,
      ...this.data,
    ];
    return {
      edits: [...this.edits.values()].sort((a, b) => a.start - b.start || a.end - b.end),
      added: added.map((lines) => this.withNewNames(toText(lines))),
    };
  }

  /** In a file with `.addrsig`, a linker may fold identical functions unless they are listed. */
  private significantAddresses(): string[] {
    const hasList = this.program.module.items.some(({ statement }) => statement.name === ".addrsig");
    return hasList ? [...this.addressed].map((label) => `\t.addrsig_sym ${symbolText(label)}`) : [];
  }

  private redirectBranch({ item, mention }: AssemblyInstruction, to: Label): Problem | undefined {
    const { statement, section, instruction, mode } = item;
    const { reach, longMnemonic = statement.name } = instruction!;
    let label = to;
    if (reach !== undefined && !statement.madeBy) {
      // Veneers are the first code that we add, so only the rest of the section and other veneers are in between.
      const distance = section.base + section.size - addressAt(item) + VENEER_BYTES * this.veneers;
      if (distance > reach || !canGrow(section)) return problem("out-of-reach");
      label = { name: `${addedName(to.name, "veneer")}.${++this.veneers}` };
      this.defineCode(
        label,
        this.program.module.sections.indexOf(section),
        this.program.cpu.seams.jump(mode, to),
      );
    }
    const failure = this.replaceMention({ item, mention: mention! }, label);
    if (!failure && longMnemonic !== statement.name)
      this.replace(statement.start, statement.start + statement.name.length, longMnemonic);
    return failure;
  }

  private replaceMention({ item: { statement, mode }, mention }: Written, to: Label): Problem | undefined {
    if (statement.madeBy) return problem("macro", statement.madeBy);
    const { start, end, operandsStart } = statement;
    const name = toText(symbolText(to));
    if (mention.withLocal && this.imports.get(to.name) !== to)
      this.replace(start, end, mention.withLocal(name));
    else this.replace(operandsStart + mention.start, operandsStart + mention.end, name);
    this.redirected.add(mention);
    this.use(to, mode);
    return undefined;
  }

  private use(label: Label, mode: Item["mode"]): void {
    this.used.add(label);
    const { type, definition } =
      "text" in label ? (label as AssemblySymbol).text : { type: "function", definition: undefined };
    const marker =
      type === undefined &&
      definition?.kind === "label" &&
      !definition.madeBy &&
      this.syntax.functionMarker(mode);
    // The key is halfway, so that this and a rename of the label do not replace each other.
    if (marker)
      this.edits.set(definition.start - 0.5, {
        start: definition.start,
        end: definition.start,
        text: `${marker}; `,
      });
  }

  /** A function that is only ever mocked need not exist, but a declaration would put it in the symbol table. */
  private dropDeclarationsOfUnused(): void {
    for (const { kind, text } of this.program.symbols) {
      const mentions = this.program.mentions.get(text.name) ?? [];
      if (
        kind !== "undefined" ||
        mentions.length === 0 ||
        !mentions.every(({ mention }) => this.redirected.has(mention))
      )
        continue;
      for (const { start, end, name, operands, madeBy } of text.declarations) {
        if (!madeBy && (name === ".type" || !operands.includes(",")))
          this.replace(start, end, `/* ${name} ${operands} */`);
      }
    }
  }

  private renameIn({ kind, name, operands, start, end, operandsStart }: Statement): void {
    const renameAt = (old: string, from: number, to: number): void => {
      const replacement = this.renames.get(old);
      if (replacement && !this.edits.has(from) && this.edits.get(start)?.end !== end)
        this.replace(from, to, replacement);
    };
    if (kind === "label") return renameAt(name, start, end);
    if (NOT_SYMBOLS.test(name)) return;
    for (const token of symbolTokens(operands).slice(name.endsWith("section") ? 1 : 0)) {
      const isString = operands[token.start] === '"' && kind === "directive" && name.endsWith("section");
      if (!isString) renameAt(token.name, operandsStart + token.start, operandsStart + token.end);
    }
  }

  private withNewNames(lines: string): string {
    return this.renames.size === 0 ? lines : lines.replace(/^.+$/gm, (line) => this.lineWithNewNames(line));
  }

  private lineWithNewNames(line: string): string {
    if (/^\t\.(ascii|section)/.test(line)) return line;
    const operandsStart = /^\t\S+/.exec(line)?.[0].length ?? line.length;
    return symbolTokens(line)
      .filter(({ start, name }) => start >= operandsStart && this.renames.has(name))
      .reduceRight(
        (text, { start, end, name }) => text.slice(0, start) + this.renames.get(name) + text.slice(end),
        line,
      );
  }

  private replace(start: number, end: number, text: string): void {
    this.edits.set(start, { start, end, text });
  }
}
