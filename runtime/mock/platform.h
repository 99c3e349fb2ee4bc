#ifndef OBJMOCK_PLATFORM_H
#define OBJMOCK_PLATFORM_H

#if __STDC_HOSTED__ && defined __has_include
#if __has_include(<setjmp.h>) && __has_include(<errno.h>)
#define OBJMOCK_HAS_LIBC 1
#endif
#elif __STDC_HOSTED__
#define OBJMOCK_HAS_LIBC 1
#endif

#ifdef OBJMOCK_HAS_LIBC
#include <setjmp.h>
#define OBJMOCK_JMP_BUF jmp_buf
#define OBJMOCK_SETJMP(place) setjmp(place)
#define OBJMOCK_LONGJMP(place) longjmp(place, 1)
#else
typedef void *objmock_jmp_buf[5];
#define OBJMOCK_JMP_BUF objmock_jmp_buf
#define OBJMOCK_SETJMP(place) __builtin_setjmp(place)
#define OBJMOCK_LONGJMP(place) __builtin_longjmp(place, 1)
#endif

/* The type of an argument that was declared as T: with no qualifiers, and a pointer if T is an array. */
#ifdef __cplusplus
extern "C++" {
template <typename T> T objmock_passed(T);
}
#define OBJMOCK_PASSED(...) __typeof__(objmock_passed(*(__typeof__(__VA_ARGS__) *)0))
#else
#define OBJMOCK_PASSED(...) __typeof__(((void)0, *(__typeof__(__VA_ARGS__) *)0))
#endif

#endif
