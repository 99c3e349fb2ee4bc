// C's keywords up to C23, with the spellings and additions of gcc and clang.

const words = (text: string): string[] => text.split(" ");
const spelledAs = (name: string, spellings: string): [string, string][] =>
  words(spellings).map((word) => [word, name]);

/** Nullability says nothing that a mock needs, so it maps to nothing. */
export const QUALIFIERS = new Map([
  ...spelledAs("const", "const __const __const__"),
  ...spelledAs("volatile", "volatile __volatile __volatile__"),
  ...spelledAs("__restrict", "restrict __restrict __restrict__"),
  ...spelledAs("", "_Nonnull _Nullable _Null_unspecified _Nullable_result __unaligned __cdecl"),
  ...words("_Atomic __seg_fs __seg_gs __flash __memx").map((word): [string, string] => [word, word]),
]);

export const STORAGE = new Map([
  ...words("typedef extern static auto register constexpr").map((word): [string, string] => [word, word]),
  ...spelledAs("inline", "inline __inline __inline__ __forceinline"),
  ...spelledAs("thread", "_Thread_local thread_local __thread"),
  ...spelledAs("noreturn", "_Noreturn"),
  ...spelledAs("", "__extension__"),
]);

/** These go with another type word, or with none for `int`. */
export const TYPE_MODIFIERS = new Set(
  words("signed __signed __signed__ unsigned short long _Complex __complex __complex__ _Imaginary _Sat"),
);

export const TYPE_WORDS = new Set(
  words("void char int float double _Bool __int128 __auto_type _Fract _Accum"),
);

/** Built in for some compilers, CPUs or standards. For the others, headers declare them. */
export const OPTIONAL_TYPE_WORDS =
  /^(bool|_Float\d+x?|_Decimal\d+x?|__float(80|128)|__ibm128|__fp16|__bf16|__u?int128_t|__builtin_neon_\w+|__simd\d+_\w+|__(Int|Uint|Float|Poly|Bfloat|SV)\w+_t|__rvv_\w+)$/;

export const VA_LIST = /^__builtin_(ms_|sysv_)?va_list$/;
export const TYPEOF = /^(__)?typeof(_unqual)?(__)?$/;
export const BIT_INTEGER = /^_(Bit|Ext)Int$/;
export const ALIGNAS = /^(_Alignas|alignas)$/;
export const ASM = /^(__)?asm(__)?$/;
export const STATIC_ASSERT = /^(_Static_assert|static_assert)$/;
export const TAG_KEYWORDS = new Set(words("struct union enum"));

/** Keywords that older standards leave free, so that programs may use them as names. */
export const NEWER_KEYWORDS = new Set(words("restrict inline constexpr thread_local"));
