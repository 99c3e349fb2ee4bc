import os from "node:os";

/** Runs a limited number of things at a time. */
export class Jobs {
  private readonly waiting: (() => void)[] = [];
  private readonly patient: (() => void)[] = [];
  private free: number;

  constructor(readonly limit = os.availableParallelism()) {
    this.free = limit;
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    return this.runFrom(this.waiting, work);
  }

  /** It lets all other work go first. */
  runLast<T>(work: () => Promise<T>): Promise<T> {
    return this.runFrom(this.patient, work);
  }

  private async runFrom<T>(queue: (() => void)[], work: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => queue.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift() ?? this.patient.shift();
      if (next) next();
      else this.free++;
    }
  }
}

/** Waits for all of them even if one fails, so that no compiler is left running. */
export async function allSettled<T extends readonly unknown[] | []>(
  promises: T,
): Promise<{ -readonly [Index in keyof T]: Awaited<T[Index]> }> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}
