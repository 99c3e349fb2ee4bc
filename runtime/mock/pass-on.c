/* Lets a C function call a variadic one with its own variable arguments, and get the result. It takes
   64 words and 8 doubles, whatever the caller passed. Behind the same fixed arguments, those fill the
   same registers and stack slots again on every CPU that objmock supports. */
struct objmock_rest {
    __UINTPTR_TYPE__ words[64];
    double reals[8];
};

#define OBJMOCK_EIGHT(array, n) array[n], array[n + 1], array[n + 2], array[n + 3], array[n + 4], array[n + 5], array[n + 6], array[n + 7]
#define OBJMOCK_32(array, n) OBJMOCK_EIGHT(array, n), OBJMOCK_EIGHT(array, n + 8), OBJMOCK_EIGHT(array, n + 16), OBJMOCK_EIGHT(array, n + 24)
#define OBJMOCK_REST(rest) OBJMOCK_32(rest.words, 0), OBJMOCK_32(rest.words, 32), OBJMOCK_EIGHT(rest.reals, 0)

static __attribute__((__unused__, __no_sanitize_address__, __noinline__)) void objmock_take_rest(struct objmock_rest *to, __builtin_va_list *from)
{
    __builtin_va_list each;
    unsigned index;
    __builtin_va_copy(each, *from);
    for (index = 0; index < sizeof to->words / sizeof to->words[0]; index++)
        to->words[index] = __builtin_va_arg(each, __UINTPTR_TYPE__);
    __builtin_va_end(each);
    __builtin_va_copy(each, *from);
    for (index = 0; index < sizeof to->reals / sizeof to->reals[0]; index++)
        to->reals[index] = __builtin_va_arg(each, double);
    __builtin_va_end(each);
}
