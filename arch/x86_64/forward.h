/* x86_64 passes variable arguments in registers too, and in rax how many vectors they fill.
   That leaves r11 to work with. The members of struct objmock_forwarding are at 0, 8, 16 and 24. */
#if defined __x86_64__ && !defined __ILP32__

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 32)

/* Only assembly inside a function can ask which syntax the compiler writes, and switch back to it. */
#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                                    \
    static __attribute__((__used__)) void forwarding##_entry(void)                      \
    {                                                                                   \
        __asm__ volatile(".pushsection .text." #forwarding ",\"ax\",@progbits\n"        \
                         ".globl " symbol "\n.type " symbol ",@function\n" symbol ":\n" \
                         "{.intel_syntax noprefix|}\n"                                  \
                         OBJMOCK_FORWARD(#forwarding)                                   \
                         "{.att_syntax|}\n"                                             \
                         ".size " symbol ",.-" symbol "\n.popsection\n" : :);           \
    }

#define OBJMOCK_FORWARD(forwarding)                                 \
    "   endbr64\n"                                                  \
    /* With no func, `record` is the whole mock. */                 \
    "   mov r11, [rip + " forwarding "]\n"                          \
    "   cmp qword ptr [r11], 0\n"                                   \
    "   jne 2f\n"                                                   \
    "   jmp qword ptr [rip + " forwarding " + 8]\n"                 \
    /* Otherwise save the argument registers. */                    \
    "2: push rbp\n"                                                 \
    "   mov rbp, rsp\n"                                             \
    "   sub rsp, 192\n"                                             \
        OBJMOCK_EACH_ARGUMENT_REGISTER(OBJMOCK_STORE)               \
    /* Call `record` with a copy of the fixed stack arguments. */   \
    "   mov r11, [rip + " forwarding " + 16]\n"                     \
    "3: push qword ptr [rbp + r11 + 8]\n"                           \
    "   sub r11, 8\n"                                               \
    "   jne 3b\n"                                                   \
    "   call qword ptr [rip + " forwarding " + 8]\n"                \
    "   emms\n" /* drops a long double result */                    \
    /* Go to func with the registers and the stack as they came. */ \
        OBJMOCK_EACH_ARGUMENT_REGISTER(OBJMOCK_LOAD)                \
    "   leave\n"                                                    \
    "   mov r11, [rip + " forwarding "]\n"                          \
    "   cmp qword ptr [rip + " forwarding " + 24], 0\n"             \
    "   jne 4f\n"                                                   \
    "   jmp qword ptr [r11]\n"                                      \
    /* A noreturn function: call func, and then `after`. */         \
    "4: add rsp, 8\n"                                               \
    "   call qword ptr [r11]\n"                                     \
    "   call qword ptr [rip + " forwarding " + 24]\n"

/* `below` is the distance of a register's slot from rbp. */
#define OBJMOCK_STORE(move, name, below) move " [rbp - " below "], " name "\n"
#define OBJMOCK_LOAD(move, name, below) move " " name ", [rbp - " below "]\n"
#define OBJMOCK_EACH_ARGUMENT_REGISTER(each) \
    each("mov", "rdi", "8")                  \
    each("mov", "rsi", "16")                 \
    each("mov", "rdx", "24")                 \
    each("mov", "rcx", "32")                 \
    each("mov", "r8", "40")                  \
    each("mov", "r9", "48")                  \
    each("mov", "rax", "56")                 \
    each("movups", "xmm0", "80")             \
    each("movups", "xmm1", "96")             \
    each("movups", "xmm2", "112")            \
    each("movups", "xmm3", "128")            \
    each("movups", "xmm4", "144")            \
    each("movups", "xmm5", "160")            \
    each("movups", "xmm6", "176")            \
    each("movups", "xmm7", "192")

#endif
