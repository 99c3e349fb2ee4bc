/* C cannot pass a variable argument list on. So the mock of a variadic function is entered through
   a few instructions that save the argument registers, call `record` with the fixed arguments,
   restore the registers, and jump to `func` with the stack just as the caller left it. */
struct objmock_forwarding {
    const void *func;             /* the address of the mock's func member */
    objmock_any_function *record; /* the C part of the mock, which gives the result if func is NULL */
    __SIZE_TYPE__ fixed_bytes;    /* the most stack that the fixed arguments can take */
    objmock_any_function *after;  /* for a noreturn function: where to go if func returns */
};

#define OBJMOCK_FORWARDING(name)                                                           \
    extern const struct objmock_forwarding name __attribute__((__visibility__("hidden"))); \
    __attribute__((__used__)) const struct objmock_forwarding name
