// Suggestions for mistyped names.

const SHORTEST_NAME = 4;

/** A known name that differs by one typo: a letter added, dropped, changed, or swapped with the next. */
export function probablyMeant(name: string, known: Iterable<string>): string | undefined {
  if (name.length < SHORTEST_NAME) return undefined;
  // uart1_read is no typo for uart2_read.
  const withoutDigits = (text: string): string => text.replace(/\d/g, "");
  return [...known].find(
    (other) => isOneTypoApart(name, other) && withoutDigits(other) !== withoutDigits(name),
  );
}

function isOneTypoApart(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const restsAgree = (skippedInA: number, skippedInB: number): boolean =>
    a.slice(same + skippedInA) === b.slice(same + skippedInB);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same] && restsAgree(2, 2);
  return isSwap || restsAgree(1, 1) || restsAgree(1, 0) || restsAgree(0, 1);
}
