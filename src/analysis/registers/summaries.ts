// Many questions are about all that can be reached from a function: its callers, theirs, and so on.
// Walking that for each function in turn takes quadratic time, so each answer is worked out once.

export interface Local<Node> {
  value: number;
  /** The nodes whose summaries count towards this one's. */
  next: Node[];
}

/** For each node of a graph that may have cycles, the values of all the nodes that it reaches, joined. */
export class Summaries<Node> {
  private readonly values = new Map<Node, number>();

  /** `join` must not depend on order or repetition, as `|`, `Math.min` and `Math.max` do not. */
  constructor(
    private readonly localOf: (node: Node) => Local<Node>,
    private readonly join: (a: number, b: number) => number,
  ) {}

  of(root: Node): number {
    if (!this.values.has(root)) this.settle(this.explore(root));
    return this.values.get(root)!;
  }

  /** Gives each new node its own value, and returns for each node the new ones that lead to it. */
  private explore(root: Node): Map<Node, Node[]> {
    const leadingTo = new Map<Node, Node[]>([[root, []]]);
    for (const node of leadingTo.keys()) {
      if (this.values.has(node)) continue;
      const { value, next } = this.localOf(node);
      this.values.set(node, value);
      for (const other of next) {
        if (!leadingTo.has(other)) leadingTo.set(other, []);
        leadingTo.get(other)!.push(node);
      }
    }
    return leadingTo;
  }

  private settle(leadingTo: Map<Node, Node[]>): void {
    const pending = [...leadingTo.keys()];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      for (const earlier of leadingTo.get(node)!) {
        const old = this.values.get(earlier)!;
        const joined = this.join(old, this.values.get(node)!);
        if (joined === old) continue;
        this.values.set(earlier, joined);
        pending.push(earlier);
      }
    }
  }
}
