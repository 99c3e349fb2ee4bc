#if defined __aarch64__ && !defined __ILP32__

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 16)

#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                                      \
    __asm__(".pushsection .text." #forwarding ",\"ax\",%progbits\n.balign 4\n"            \
            ".globl " symbol "\n.type " symbol ",%function\n" symbol ":\n"                \
            OBJMOCK_FORWARD("adrp x9, " #forwarding "\nadd x9, x9, :lo12:" #forwarding "\n") \
            ".size " symbol ",.-" symbol "\n.popsection\n");

/* `find` puts the address of the struct objmock_forwarding in x9. */
#define OBJMOCK_FORWARD(find)                 \
    "   hint #34\n" /* bti c */               \
        find                                  \
    "   ldp x17, x16, [x9]\n"                 \
    "   ldr x17, [x17]\n"                     \
    "   cbnz x17, 2f\n"                       \
    "   br x16\n"                             \
    "2: stp x29, x30, [sp, #-16]!\n"          \
    "   mov x29, sp\n"                        \
    "   sub sp, sp, #208\n"                   \
        OBJMOCK_EACH_ARGUMENT_REGISTER("stp") \
    "   ldr x10, [x9, #16]\n"                 \
    "3: add x11, x29, x10\n"                  \
    "   ldp x12, x13, [x11]\n"                \
    "   stp x12, x13, [sp, #-16]!\n"          \
    "   subs x10, x10, #16\n"                 \
    "   b.gt 3b\n"                            \
    "   blr x16\n"                            \
        OBJMOCK_EACH_ARGUMENT_REGISTER("ldp") \
    "   mov sp, x29\n"                        \
    "   ldp x29, x30, [sp], #16\n"            \
    "   ldr x16, [x9]\n"                      \
    "   ldr x16, [x16]\n"                     \
    "   ldr x17, [x9, #24]\n"                 \
    "   cbnz x17, 4f\n"                       \
    "   br x16\n"                             \
    "4: mov x19, x17\n"                       \
    "   blr x16\n"                            \
    "   blr x19\n"

#ifdef __ARM_FP
#define OBJMOCK_EACH_VECTOR(move)                                    \
    move " q0, q1, [x29, #-112]\n" move " q2, q3, [x29, #-144]\n"    \
    move " q4, q5, [x29, #-176]\n" move " q6, q7, [x29, #-208]\n"
#else
#define OBJMOCK_EACH_VECTOR(move)
#endif
#define OBJMOCK_EACH_ARGUMENT_REGISTER(move)                       \
    move " x0, x1, [x29, #-16]\n" move " x2, x3, [x29, #-32]\n"    \
    move " x4, x5, [x29, #-48]\n" move " x6, x7, [x29, #-64]\n"    \
    move " x8, x9, [x29, #-80]\n" OBJMOCK_EACH_VECTOR(move)

#endif
