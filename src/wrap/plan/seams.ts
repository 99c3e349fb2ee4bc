// The code that objmock adds to a file: seams, which lead calls to mocks, and `__real_F` entries.
//
// Two files may each have a static `helper`. Both then offer a weak `__real_helper`, and the linker
// silently takes the first. To notice that, each also offers a weak one-byte flag. A seam whose own
// flag lost to another file's sets the winning flag, and a `__real_` entry stops if its flag is set.
import type { Protection, SeamPlan } from "../../../arch/common/architecture.js";
import type { Label } from "../../../arch/common/code.js";
import type { Mode } from "../../../arch/common/instruction.js";
import type { Callee, CallGraph } from "../../analysis/program/call-graph.js";
import { addedName, mockNameOf, realNameOf } from "../../analysis/program/names.js";
import type { ProgramSymbol } from "../../analysis/program/program.js";
import { isStaticInSource, rankAmongNamesakes } from "../../analysis/program/source-names.js";
import { groupBy, remembered } from "../../support/collections.js";
import type { Editor } from "./editor.js";
import type { Route } from "./selection.js";

export interface Routed {
  symbol: ProgramSymbol;
  route: Route;
}

export interface SeamRequest {
  callee: Callee;
  /** More than one for aliases: the first mock that the link has takes the call. */
  routes: Routed[];
  section: number;
  mode: Mode;
  protection: Protection | undefined;
  /** A pointer needs a landing pad. A conditional branch has a short reach, so it never goes straight to a mock. */
  reachedBy: "branch" | "conditional-branch" | "pointer";
}

export class Seams {
  private readonly twins = new Map<ProgramSymbol, SeamPlan["twin"]>();
  private readonly labels = new Map<Callee, Map<string, Label>>();
  private readonly unwritten = new Map<Label, () => void>();
  private readonly slots = new Map<Label, Label>();
  private readonly nameCounts = new Map<string, number>();
  private readonly realEntries: (() => void)[] = [];

  /** `defined` are the selected functions that the file defines. */
  constructor(
    private readonly graph: CallGraph,
    private readonly editor: Editor,
    defined: Routed[],
  ) {
    const taken = new Set(
      graph.program.symbols.filter(({ kind }) => kind !== "undefined").map(({ name }) => name),
    );
    for (const [mock, sharing] of groupBy(defined, ({ route }) => route.mock)) {
      // If two functions of this file share a mock, there is no one original, and the link will say so.
      const original = originalAmong(sharing);
      if (original && !taken.has(realNameOf(mock))) this.planRealEntry(original);
    }
  }

  /** Where such a call must go. */
  labelFor(request: SeamRequest): Label {
    const { callee, routes, section, mode, protection, reachedBy } = request;
    const [{ symbol, route }, ...laterRoutes] = routes as [Routed, ...Routed[]];
    const mock = this.editor.importSymbol(mockNameOf(route.mock), route.required ? "required" : "optional");
    const twin = this.twins.get(symbol);
    if (route.required && !protection && !twin && reachedBy !== "conditional-branch") return mock;

    const indirect = reachedBy === "pointer";
    const key = JSON.stringify([route.mock, routes.length, section, mode, protection, indirect]);
    return remembered(
      remembered(this.labels, callee, () => new Map()),
      key,
      () => {
        const label = this.editor.newLabel(this.uniqueName(addedName(symbol.name, "seam")));
        this.unwritten.set(label, () => {
          const next =
            route.required || laterRoutes.length === 0
              ? undefined
              : this.labelFor({ ...request, routes: laterRoutes });
          const fallback = route.required ? undefined : (next ?? callee.real);
          const mockSlot = (): Label => this.slotOf(mock);
          const plan = { mode, mock, mockSlot, fallback, twin, protection, indirect };
          const code = this.graph.program.cpu.seams.seam(plan);
          // C++ takes a pointer to a member for a virtual one if it is odd.
          const mayBeMember = indirect && symbol.name.startsWith("_Z");
          this.editor.defineCode(label, section, mayBeMember ? { ...code, alignment: 2 } : code);
          if (next) this.writeSeam(next);
        });
        return label;
      },
    );
  }

  /** Writes the seams that are in use, and the `__real_` entries. */
  write(used: Iterable<Label>): void {
    for (const label of used) this.writeSeam(label);
    for (const writeEntry of this.realEntries) writeEntry();
  }

  private writeSeam(label: Label): void {
    const write = this.unwritten.get(label);
    this.unwritten.delete(label);
    write?.();
  }

  private slotOf(mock: Label): Label {
    return remembered(this.slots, mock, () => {
      const slot = this.editor.newLabel(addedName(mock.name, "slot"));
      this.editor.definePointer(slot, mock);
      return slot;
    });
  }

  private planRealEntry({ symbol, route }: Routed): void {
    const { editor, graph } = this;
    const block = graph.blockAt(symbol.address!);
    if (!block) return;
    const name = realNameOf(route.mock);
    // Only one file can define a global, so its entry may be strong, and then wins over any static's.
    const isOnlyOne = symbol.binding === "global" && (!symbol.linkName || symbol.version === "default");
    const weak = !isOnlyOne || route.mock !== symbol.name;

    const entry = editor.newLabel(name);
    const shared = editor.newLabel(addedName(name, "twin"));
    const own =
      isStaticInSource(symbol) && route.mayHaveNamesake
        ? editor.newLabel(addedName(route.mock, "twin"))
        : undefined;
    editor.defineZeroByte(own ? [shared, own] : [shared]);
    editor.publish(shared, { weak, hidden: true });
    editor.publish(entry, { weak, hidden: symbol.isHidden });
    if (own) this.twins.set(symbol, { own, shared });

    const message = (): { label: Label; length: number } => {
      const label = editor.newLabel(addedName(name, "message"));
      const text = `objmock: ${name} is ambiguous: two files define ${symbol.name}. Pick one with --symbol ${symbol.name}=NAME\n`;
      editor.defineText(label, text);
      return { label, length: Buffer.byteLength(text) };
    };
    this.realEntries.push(() => {
      const code = graph.program.cpu.seams.realEntry({
        mode: block.mode,
        real: symbol,
        twinFlag: shared,
        message,
      });
      editor.defineCode(entry, editor.homeOf(block), code);
    });
  }

  private uniqueName(name: string): string {
    const count = (this.nameCounts.get(name) ?? 0) + 1;
    this.nameCounts.set(name, count);
    return count === 1 ? name : `${name}.${count}`;
  }
}

/** The function that `__real_` means, if these are all that one: its aliases, or its versions. */
function originalAmong(sharing: Routed[]): Routed | undefined {
  const rankOf = ({ symbol }: Routed): number => rankAmongNamesakes(symbol);
  const [first, ...others] = sharing.toSorted((a, b) => rankOf(a) - rankOf(b)) as [Routed, ...Routed[]];
  const isSame = (other: Routed): boolean =>
    other.symbol.address === first.symbol.address ||
    (other.symbol.name === first.symbol.name && rankOf(other) > rankOf(first));
  return others.every(isSame) ? first : undefined;
}
