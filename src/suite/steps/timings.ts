// Where the time of a run goes, for `objmock test --timings`.
import { remembered } from "../../support/collections.js";
import { table } from "../../support/terminal/table.js";

export type Activity =
  | "Asking the compiler about itself"
  | "Compiling objmock's runtime and further sources"
  | "Compiling units, and writing their mocks"
  | "Compiling mocks"
  | "Compiling tests"
  | "Rewriting"
  | "Linking"
  | "Other steps"
  | "Running test programs"
  | "Making each call fail";

export interface Timing {
  /** How often it was done, and how often an earlier result still held. */
  done: number;
  reused: number;
  milliseconds: number;
}

/** By the file that a step is named after. */
const ACTIVITIES: [name: RegExp, activity: Activity][] = [
  [/\/(cflags|shared\/(toolchain|flags)-\w+)$/, "Asking the compiler about itself"],
  [/\/shared\/[^/]+$/, "Compiling objmock's runtime and further sources"],
  [/\/unit$/, "Compiling units, and writing their mocks"],
  [/\/mocks(\.o)?$/, "Compiling mocks"],
  [/\/(test\.plain\.o|preview|members\.o)$/, "Compiling tests"],
  [/\/(unit|test|further-\d+)\.o$/, "Rewriting"],
  [/\/link$/, "Linking"],
];

export function activityOf(step: string): Activity {
  return ACTIVITIES.find(([name]) => name.test(step))?.[1] ?? "Other steps";
}

export class Timings {
  readonly byActivity = new Map<Activity, Timing>();

  async measure<T>(activity: Activity, work: () => Promise<T>): Promise<T> {
    const started = performance.now();
    try {
      return await work();
    } finally {
      this.of(activity).done++;
      this.of(activity).milliseconds += performance.now() - started;
    }
  }

  noteReuse(activity: Activity): void {
    this.of(activity).reused++;
  }

  private of(activity: Activity): Timing {
    return remembered(this.byActivity, activity, () => ({ done: 0, reused: 0, milliseconds: 0 }));
  }
}

export function timingsText({ byActivity }: Timings, wholeMilliseconds: number): string {
  const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(2);
  const rows = [...byActivity]
    .sort(([, a], [, b]) => b.milliseconds - a.milliseconds)
    .map(([activity, { done, reused, milliseconds }]) => [
      activity,
      seconds(milliseconds),
      String(done),
      String(reused),
    ]);
  const whole = `The whole run took ${seconds(wholeMilliseconds)} s. Several steps run at once, so theirs may add up to more.`;
  return `\n${table([["STEP", "SECONDS", "DONE", "UP TO DATE"], ...rows])}${whole}`;
}
