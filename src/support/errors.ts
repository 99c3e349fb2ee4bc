/** Something is wrong with what the user gave us. It is shown as a message and a remedy, never as a trace. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly remedy: string,
    public file?: string,
  ) {
    super(message);
    this.name = "Refusal";
  }
}

/** The command line itself is wrong, whatever the files hold. */
export class UsageError extends Refusal {}

export function damaged(what: string): Refusal {
  return new Refusal(`the file is truncated or damaged: ${what}`, "delete it and build it again");
}

/** Runs `work`, and puts `file` on a refusal that does not name one yet. */
export async function aboutFile<T>(file: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) error.file ??= file;
    throw error;
  }
}
