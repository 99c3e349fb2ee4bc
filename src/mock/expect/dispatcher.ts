// A dispatcher is the function that a layer installs as a mock's `func`, and so sees every call.
import { block, lines } from "../emit/c-text.js";
import type { Spelling } from "../emit/spelling.js";

/** Its body finds the arguments under the mock's `argumentNames`. */
export function defineDispatcher(mock: Spelling, ...body: Parameters<typeof block>): string {
  return lines(
    `static ${mock.declare(mock.definitionType, mock.id("dispatcher"))}`,
    block(mock.plainCopies, ...body),
  );
}

export function installDispatcher(mock: Spelling): string {
  return `objmock.${mock.name}.func = ${mock.id("dispatcher")};`;
}

/** The statement, under the lock that keeps other threads' calls out. */
export function locked(statement: string): string {
  return `OBJMOCK_LOCKED(${statement.replace(/;$/, "")});`;
}

/** What a dispatcher returns when its API has no result for the call. */
export function plainResult(mock: Spelling): string {
  return `objmock.${mock.name}.retval`;
}
