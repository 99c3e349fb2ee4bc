/* For `objmock test --fail-each`. Each call that may fail comes here first, whatever its type. */
#ifndef OBJMOCK_FAILING_H
#define OBJMOCK_FAILING_H

#include <stdint.h>

/* What a call does to memory and files. */
enum objmock_effect {
    OBJMOCK_NONE,
    OBJMOCK_ALLOCATES,
    OBJMOCK_ALLOCATES_ITEMS,
    OBJMOCK_ALLOCATES_SECOND, /* its second argument is the size */
    OBJMOCK_ALLOCATES_TEXT,
    OBJMOCK_ALLOCATES_THROUGH, /* its first argument says where the pointer goes */
    OBJMOCK_REALLOCATES_THROUGH,
    OBJMOCK_REALLOCATES,
    OBJMOCK_FREES,
    OBJMOCK_OPENS_STREAM,
    OBJMOCK_CLOSES_STREAM,
    OBJMOCK_OPENS_FILE,
    OBJMOCK_CLOSES_FILE
};

struct objmock_fallible {
    const char *name;
    const char *rule; /* the item of --fail-each that chose it */
    long long failure;
    int may_fail, error;
    enum objmock_effect effect;
};

/* The first says whether the call is to go on. The second gets what it returned, and gives the result. */
int objmock_before_call(const struct objmock_fallible *, const uintptr_t *arguments, void *site, int *fails);
long long objmock_after_call(const struct objmock_fallible *, const uintptr_t *arguments, void *site, long long result, int fails);

/* A function that takes this many words and doubles, and passes them on, leaves any real arguments where they were.
   32-bit x86 has them all on the stack, where a double could be changed by being loaded. */
#define OBJMOCK_FOUR(form, name) form(name##0), form(name##1), form(name##2), form(name##3)
#define OBJMOCK_WORDS(form) \
    OBJMOCK_FOUR(form, a), OBJMOCK_FOUR(form, b), OBJMOCK_FOUR(form, c), OBJMOCK_FOUR(form, d), OBJMOCK_FOUR(form, e), OBJMOCK_FOUR(form, f)
#ifdef __i386__
#define OBJMOCK_REALS(form)
#else
#define OBJMOCK_REALS(form) , OBJMOCK_FOUR(form, x), OBJMOCK_FOUR(form, y)
#endif
#define OBJMOCK_WORD(name) uintptr_t name
#define OBJMOCK_REAL(name) double name
#define OBJMOCK_NAME(name) name

#define OBJMOCK_MAY_FAIL(number, own_symbol, symbol, name, rule, may_fail, failure, error, effect)                   \
    long long objmock_next_##number(uintptr_t, ...) __asm__(symbol);                                                 \
    long long objmock_first_##number(OBJMOCK_WORDS(OBJMOCK_WORD) OBJMOCK_REALS(OBJMOCK_REAL)) __asm__(own_symbol);   \
    long long objmock_first_##number(OBJMOCK_WORDS(OBJMOCK_WORD) OBJMOCK_REALS(OBJMOCK_REAL))                        \
    {                                                                                                                \
        static const struct objmock_fallible function = {name, rule, failure, may_fail, error, effect};             \
        const uintptr_t arguments[] = {a0, a1, a2};                                                                  \
        long long result = 0;                                                                                        \
        int fails;                                                                                                   \
        if (objmock_before_call(&function, arguments, __builtin_return_address(0), &fails))                          \
            result = objmock_next_##number(OBJMOCK_WORDS(OBJMOCK_NAME) OBJMOCK_REALS(OBJMOCK_NAME));                 \
        return objmock_after_call(&function, arguments, __builtin_return_address(0), result, fails);                 \
    }

#endif
