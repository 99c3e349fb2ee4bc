import { expect } from "vitest";

/** The options that the command says have no effect. It must say nothing else. */
export async function idleOptions(box, command) {
  const { status, stderr } = await box.objmock(...command.split(" "));
  expect(status, stderr).toBe(0);
  const warnings = stderr.split("\n").filter((line) => /^\S/.test(line));
  return warnings.map((line) => /^objmock: warning: (.*) has no effect: /.exec(line)?.[1] ?? line);
}
