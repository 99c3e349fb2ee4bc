/* AArch64 passes variable arguments in x0 to x7 and q0 to q7, and in x8 where a large result goes.
   x9 has the address of the struct objmock_forwarding, whose members are at 0, 8, 16 and 24. */
#if defined __aarch64__ && !defined __ILP32__

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 16)

#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                           \
    __asm__(".pushsection .text." #forwarding ",\"ax\",%progbits\n.balign 4\n" \
            ".globl " symbol "\n.type " symbol ",%function\n" symbol ":\n"     \
            OBJMOCK_FORWARD(#forwarding)                                       \
            ".size " symbol ",.-" symbol "\n.popsection\n");

#define OBJMOCK_FORWARD(forwarding)                                 \
    "   hint #34\n" /* bti c */                                     \
    "   adrp x9, " forwarding "\n"                                  \
    "   add x9, x9, :lo12:" forwarding "\n"                         \
    /* With no func, `record` is the whole mock. */                 \
    "   ldp x17, x16, [x9]\n"                                       \
    "   ldr x17, [x17]\n"                                           \
    "   cbnz x17, 2f\n"                                             \
    "   br x16\n"                                                   \
    /* Otherwise save the argument registers. */                    \
    "2: stp x29, x30, [sp, #-16]!\n"                                \
    "   mov x29, sp\n"                                              \
    "   sub sp, sp, #208\n"                                         \
        OBJMOCK_EACH_ARGUMENT_REGISTER("stp")                       \
    /* Call `record` with a copy of the fixed stack arguments. */   \
    "   ldr x10, [x9, #16]\n"                                       \
    "3: add x11, x29, x10\n"                                        \
    "   ldp x12, x13, [x11]\n"                                      \
    "   stp x12, x13, [sp, #-16]!\n"                                \
    "   subs x10, x10, #16\n"                                       \
    "   b.gt 3b\n"                                                  \
    "   blr x16\n"                                                  \
    /* Go to func with the registers and the stack as they came. */ \
        OBJMOCK_EACH_ARGUMENT_REGISTER("ldp")                       \
    "   mov sp, x29\n"                                              \
    "   ldp x29, x30, [sp], #16\n"                                  \
    "   ldr x16, [x9]\n"                                            \
    "   ldr x16, [x16]\n"                                           \
    "   ldr x17, [x9, #24]\n"                                       \
    "   cbnz x17, 4f\n"                                             \
    "   br x16\n"                                                   \
    /* A noreturn function: call func, and then `after`. */         \
    "4: mov x19, x17\n"                                             \
    "   blr x16\n"                                                  \
    "   blr x19\n"

#ifdef __ARM_FP
#define OBJMOCK_EACH_VECTOR(move)  \
    move " q0, q1, [x29, #-112]\n" \
    move " q2, q3, [x29, #-144]\n" \
    move " q4, q5, [x29, #-176]\n" \
    move " q6, q7, [x29, #-208]\n"
#else
#define OBJMOCK_EACH_VECTOR(move)
#endif

#define OBJMOCK_EACH_ARGUMENT_REGISTER(move) \
    move " x0, x1, [x29, #-16]\n"            \
    move " x2, x3, [x29, #-32]\n"            \
    move " x4, x5, [x29, #-48]\n"            \
    move " x6, x7, [x29, #-64]\n"            \
    move " x8, x9, [x29, #-80]\n"            \
    OBJMOCK_EACH_VECTOR(move)

#endif
