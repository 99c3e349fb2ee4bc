/* On i386 a variadic function has all its arguments on the stack, so the scratch registers are free.
   %ecx has the address of the struct objmock_forwarding, whose members are at 0, 4, 8 and 12. */
#ifdef __i386__

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 16)

/* Only assembly inside a function can ask which syntax the compiler writes, and switch back to it. */
#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                                    \
    static __attribute__((__used__)) void forwarding##_entry(void)                      \
    {                                                                                   \
        __asm__ volatile(".pushsection .text." #forwarding ",\"ax\",@progbits\n"        \
                         ".globl " symbol "\n.type " symbol ",@function\n" symbol ":\n" \
                         "{|.att_syntax}\n"                                             \
                         OBJMOCK_FORWARD(#forwarding)                                   \
                         "{|.intel_syntax noprefix}\n"                                  \
                         ".size " symbol ",.-" symbol "\n.popsection\n" : :);           \
    }

#define OBJMOCK_FORWARD(forwarding)                                   \
    /* Only a call tells code its own address. */                     \
    "   call 7f\n"                                                    \
    "7: popl %%ecx\n"                                                 \
    "   leal " forwarding "-7b(%%ecx), %%ecx\n"                       \
    /* With no func, `record` is the whole mock. */                   \
    "   movl (%%ecx), %%eax\n"                                        \
    "   cmpl $0, (%%eax)\n"                                           \
    "   jne 2f\n"                                                     \
    "   jmp *4(%%ecx)\n"                                              \
    /* Otherwise call `record` with a copy of the fixed arguments. */ \
    "2: pushl %%ebp\n"                                                \
    "   movl %%esp, %%ebp\n"                                          \
    "   pushl %%ecx\n"                                                \
    "   andl $-16, %%esp\n"                                           \
    "   movl 8(%%ecx), %%eax\n"                                       \
    "3: pushl 4(%%ebp,%%eax)\n"                                       \
    "   subl $4, %%eax\n"                                             \
    "   jne 3b\n"                                                     \
    "   call *4(%%ecx)\n"                                             \
    "   emms\n" /* drops a floating-point result */                   \
    /* Go to func with the stack as it came. */                       \
    "   movl -4(%%ebp), %%ecx\n"                                      \
    "   leave\n"                                                      \
    "   movl (%%ecx), %%eax\n"                                        \
    "   cmpl $0, 12(%%ecx)\n"                                         \
    "   jne 4f\n"                                                     \
    "   jmp *(%%eax)\n"                                               \
    /* A noreturn function: call func, and then `after`. */           \
    "4: movl 12(%%ecx), %%esi\n"                                      \
    "   addl $4, %%esp\n"                                             \
    "   call *(%%eax)\n"                                              \
    "   call *%%esi\n"

#endif
