// Decides for each call whether a mock with the function's own prototype can safely take it.
import type { Protection } from "../../../arch/common/architecture.js";
import { registerRange, registerSet } from "../../../arch/common/instruction.js";
import type { SourceFunction } from "../../dwarf/source-function.js";
import { remembered, unique } from "../../support/collections.js";
import { type Call, type Callee, type CallGraph, isTailCall, type Routine } from "../program/call-graph.js";
import { type Compiler, compilerOf } from "../program/producer.js";
import type { Instruction, ProgramSymbol } from "../program/program.js";
import { CallerNeeds } from "../registers/protection.js";
import { FATE } from "../registers/register-fate.js";
import { type Problem, problem } from "./problems.js";
import { thunksOf } from "./thunks.js";
import { hasDroppedLocations, problemOfUnlocated } from "./unlocated-parameters.js";

export interface Verdict {
  protection: Protection | undefined;
  problem: Problem | undefined;
  /** The problem is too unlikely to mention, unless the user asked for this very function. */
  isMinor: boolean;
}

export class Hazards {
  private readonly compiler: Compiler;
  private lazyNeeds: CallerNeeds | undefined;
  private readonly calleeProblems = new Map<Callee, Problem | undefined>();

  constructor(private readonly graph: CallGraph) {
    this.compiler = compilerOf(graph.program);
  }

  verdictOn(call: Call): Verdict {
    const { callee } = call;
    const general = remembered(this.calleeProblems, callee, () => this.problemOfCallee(callee));
    if (!callee.routine || general?.severity === "missed")
      return { protection: undefined, problem: general, isMinor: false };

    const { protection, confidence } = this.needs.of(call);
    if (confidence === "ambiguous")
      return { protection, problem: problem("ambiguous-result"), isMinor: false };
    if (protection?.stackBytes === Infinity)
      return { protection, problem: problem("unknown-frame"), isMinor: false };
    if (confidence === "sure") return { protection, problem: general, isMinor: false };
    return { protection, problem: problem("assumed-result"), isMinor: confidence === "likely" };
  }

  /** Why the function no longer matches its prototype, or may not. */
  changedParameters(routine: Routine): Problem | undefined {
    const { compiler, needs } = this;
    const source = needs.sourceOf(routine);
    const signature = needs.signatureOf(routine);
    if (this.takesArgumentsInRegisters(routine))
      return problem(
        "changed-parameters",
        "the optimiser may pass its arguments in registers, and not on the stack",
      );
    if (!source || !signature) return undefined;
    if (source.breaksConvention)
      return problem("changed-parameters", "the optimiser changed its parameters or its result");
    if (compiler.family === "unknown" || !source.describesAllCalls) return undefined;

    const isUnlocated = hasDroppedLocations(compiler, source);
    const [lost] = compiler.family === "clang" && !isUnlocated ? source.lostParameters : [];
    if (lost)
      return problem(
        "changed-parameters",
        `clang does not pass its parameter ${lost}, which is unused or constant`,
      );
    const { abi } = this.graph.program.cpu;
    const values = [signature.result, ...signature.parameters];
    const reason = isStatic(routine) ? abi.privateConvention?.(compiler.family, values) : undefined;
    if (reason !== undefined) return problem("changed-parameters", reason);
    return isUnlocated
      ? problemOfUnlocated(this.graph, needs.fates, routine, { source, signature })
      : undefined;
  }

  /** The compiler saw that the function never returns, though nothing declares so, and put no code after its calls. */
  isFoundNotToReturn(routine: Routine): boolean {
    const leaves = (instruction: Instruction): boolean =>
      instruction.effects.flow === "return" || (instruction.effects.flow === "jump" && !instruction.target);
    if (routine.isOpaque || routine.instructions.some(leaves) || routine.calls.some(isTailCall)) return false;
    const source = this.needs.sourceOf(routine);
    if (this.compiler.family === "unknown" || source?.isDeclaredNoreturn) return false;

    const endsItsCaller = ({ instruction, caller }: Call): boolean => {
      const last = caller.instructions.findLast(({ effects }) => effects.role !== "padding");
      return instruction === last || this.graph.successors(instruction, caller).length === 0;
    };
    return this.compiler.findsNoreturn ?? routine.callers.some(endsItsCaller);
  }

  private takesArgumentsInRegisters(routine: Routine): boolean {
    const { compiler, needs } = this;
    const registers = this.graph.program.cpu.abi.argumentsOfStatics;
    if (!registers || !isStatic(routine) || compiler.family === "unknown" || compiler.isOptimised === false)
      return false;
    const signature = needs.signatureOf(routine);
    // The address of a struct result is an argument too.
    if (
      signature &&
      (signature.variadic || (signature.parameters.length === 0 && !signature.result.composite))
    )
      return false;
    const each = registerRange(0, 31).map((number) => registerSet(number) & registers);
    if (each.some((register) => register && needs.fates.atEntry(routine, register) & FATE.read)) return true;

    // It reads none of them. clang would have dropped such parameters, but gcc still passes them there.
    const isAddressed = this.graph.takenAddresses.some(({ callee }) => callee.routine === routine);
    if (compiler.family === "clang" || compiler.keepsStatics || isAddressed) return false;
    return (
      compiler.isOptimised ?? !routine.instructions.some(({ effects }) => effects.role === "frame-setup")
    );
  }

  private cannotReturn(routine: Routine): Problem | undefined {
    return this.isFoundNotToReturn(routine) ? problem("never-returns") : undefined;
  }

  private get needs(): CallerNeeds {
    return (this.lazyNeeds ??= new CallerNeeds(this.graph, this.compiler));
  }

  private problemOfCallee(callee: Callee): Problem | undefined {
    const { routine } = callee;
    return (
      routine &&
      (this.merged(callee) ??
        this.changedParameters(routine) ??
        this.unusedResult(routine) ??
        this.cannotReturn(routine))
    );
  }

  /** Aliases are one function under several names. Functions that were merged for being identical are not. */
  private merged({ symbols, routine }: Callee): Problem | undefined {
    const thunks = thunksOf(this.graph, routine!);
    if (thunks.length > 0) return problem("merged", [routine!.name, ...thunks].join(", "));
    const { debug } = this.graph.program;
    if (symbols.length < 2 || this.compiler.family === "unknown" || !this.compiler.mayMergeFunctions)
      return undefined;
    const sourcesOf = ({ name }: ProgramSymbol): SourceFunction[] => debug?.functions.get(name) ?? [];
    const isFullyDescribed = symbols.flatMap(sourcesOf).some((source) => source.isFullyDescribed);
    // Without full debug information, two statics at one place are taken to be gcc's work.
    const mayBeMerged = !isFullyDescribed && this.compiler.family === "gcc";
    const distinct = symbols.filter(
      (symbol) => sourcesOf(symbol).length > 0 || (mayBeMerged && symbol.binding === "local"),
    );
    const names = unique(distinct.map(({ name }) => name));
    return names.length > 1 ? problem("merged", names.join(", ")) : undefined;
  }

  private unusedResult(routine: Routine): Problem | undefined {
    const { compiler, needs } = this;
    if (compiler.family !== "clang") return undefined;
    const signature = needs.sourceOf(routine)?.describesAllCalls ? needs.signatureOf(routine) : undefined;
    if (!signature || signature.result.composite) return undefined;
    const registers = this.graph.program.cpu.abi.resultRegisters(signature.result, signature.variadic);
    const isUsed = (call: Call): boolean =>
      (needs.fates.afterCall(call, registers) & (FATE.read | FATE.escapes)) !== 0;
    return registers !== 0 && !routine.callers.some(isUsed) ? problem("unused-result") : undefined;
  }
}

function isStatic({ blocks: [entry] }: Routine): boolean {
  return entry!.symbols.every(({ binding }) => binding === "local");
}
