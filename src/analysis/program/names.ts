// What the names of symbols tell.

export const mockNameOf = (name: string): string => `__wrap_${name}`;
export const realNameOf = (name: string): string => `__real_${name}`;

/** Mocks and their way back to the real function are never mocked themselves. */
export function isMockPlumbing(name: string): boolean {
  return /^__(wrap|real)_/.test(name);
}

/** The name of a symbol that we add. It has a dot, so it cannot clash with a C name. */
export function addedName(
  base: string,
  role: "seam" | "veneer" | "displaced" | "twin" | "message" | "slot",
): string {
  return `${base}.objmock_${role}`;
}

/** Compilers put dots in the names of data too: gcov's counters for our runtime are `__gcov0.objmock_...`. */
export function isAddedName(name: string, isFunction: boolean): boolean {
  const pattern = isFunction ? /\.objmock_(seam|veneer|displaced)(\.\d+)?$/ : /^__real_.*\.objmock_twin$/;
  return pattern.test(name);
}

/** For the local alias by which a file calls its own global function, the name of that function. */
export function aliasedGlobal(name: string): string | undefined {
  return /^(.+)\.localalias(?:\.\d+)?$/.exec(name)?.[1] ?? /^(?:\.L)?(.+)\$local$/.exec(name)?.[1];
}

/** For code that the compiler split off a function and only jumps to, the name of that function. */
export function ownerOfPart(name: string): string | undefined {
  return /^(.+)\.(?:cold|__part)(?:\.\d+)?$/.exec(name)?.[1];
}

/** For a copy that the optimiser made, such as `f.constprop.0`, the name of the original. */
export function originalOfClone(name: string): string | undefined {
  return name.includes(".get_pc_thunk.") ? undefined : /^([^.]+)\./.exec(name)?.[1];
}

/** What _FILE_OFFSET_BITS=64 makes of glibc's functions. */
const LARGE_FILE =
  /^(f(?:re)?open|open(?:at)?|creat|[fl]?stat(?:at|v?fs)?|lseek|f(?:seeko|tello|[gs]etpos|cntl|truncate|allocate)|truncate|p(?:read|write)v?|mmap|readdir|scandir|n?ftw|glob|lockf|mko?stemps?|tmpfile|sendfile|[gs]etrlimit)64$/;

/** The C function behind a name that a system header substitutes for it. */
export function plainNameOf(linkName: string): string | undefined {
  const patterns = [/^__(\w+)_chk$/, /^__(open(?:at)?)(?:64)?_2$/, /^__isoc(?:99|23)_(\w+)$/, LARGE_FILE];
  return patterns.map((pattern) => pattern.exec(linkName)?.[1]).find((name) => name !== undefined);
}
