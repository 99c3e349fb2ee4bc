// What compilers and C libraries do to calls behind the source's back.

const SUPPORT = [
  /^__(aeabi|gnu|stack_chk|gcov|llvm|asan|[htm]san|hwasan|ubsan|sanitizer|cyg_profile|cxa|gxx|gcc|x86|riscv|aarch64|emutls|atomic|sync)_/,
  /^(_Unwind_|llvm_gc|__morestack|_?mcount$|__fentry__$|_*tls_get_addr$)/,
  /\.get_pc_thunk\./,
  // What objmock adds to firmware.
  /^(__wrap___tsan_\w+|objmock_(asm_ran|asm_clear|loop_turn|uses_bit_fields))$/,
  // Arithmetic, such as __divdi3 and __floatsisf.
  /^__[a-z]+([sdthx][ifc]){1,2}\d?$/,
  // The macros of <errno.h> and <ctype.h> read through what these return.
  /^(__errno(_location)?|__h_errno_location|__ctype_\w+_loc|__locale_ctype_ptr\w*|__getreent)$/,
  // These return twice, or are the other half of one that does.
  /^_*(sig)?(set|long)jmp(_chk)?$|^(vfork|getcontext|__sigsetjmp_cancel)$/,
];

/** Calls that the language itself needs to work. They stay real unless --only names them. */
export function isSupportCall(linkName: string): boolean {
  return SUPPORT.some((pattern) => pattern.test(linkName));
}

/** A compiler may call these for an assignment or a loop. */
export const MEMORY_FUNCTIONS = new Set(["memcpy", "memmove", "memset", "memcmp", "bcmp"]);

/** Functions that compilers know well enough to compute or expand in place. */
export const BUILT_IN =
  /^(l?l?abs|(fabs|sqrt|copysign|floor|ceil|trunc|fmin|fmax)[fl]?|mem(cpy|set|cmp|move|chr)|bzero|str(len|n?cmp|n?cpy|n?cat|r?chr|str|c?spn)|v?(f|s|sn)?printf|f?puts|fwrite|[mc]alloc|realloc|free|is(digit|ascii)|ffs)$/;

/** Where the extra arguments of a `_chk` function are, if they are not all at the end. */
const EXTRA_ARGUMENTS: Record<string, number[]> = {
  fgets: [1],
  fgets_unlocked: [1],
  fgetws: [1],
  fgetws_unlocked: [1],
  fread: [1],
  fread_unlocked: [1],
  recv: [3],
  recvfrom: [3],
  vprintf: [0],
  vwprintf: [0],
  vfprintf: [1],
  vfwprintf: [1],
  vdprintf: [1],
  vasprintf: [1],
  obstack_vprintf: [1],
  vsyslog: [1],
  vsprintf: [1, 2],
  vsnprintf: [2, 3],
  vswprintf: [2, 3],
};

/** The positions at which `__F_chk` takes a size or a flag that `F` does not. */
export function extraArgumentsOf(name: string, parameterCount: number): number[] {
  return Object.hasOwn(EXTRA_ARGUMENTS, name) ? EXTRA_ARGUMENTS[name]! : [parameterCount];
}
