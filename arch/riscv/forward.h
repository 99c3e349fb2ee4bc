/* RISC-V passes variable arguments in a0 to a7, and fixed floats may be in fa0 to fa7. They are saved
   in a frame of 144 bytes at s0: a0 to a7 at 0, fa0 to fa7 at 64, ra at 128 and the caller's s0 at 136. */
#if defined __riscv && !defined __riscv_32e

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 16)

/* OBJMOCK_WORD completes the mnemonic of a load or a store. */
#if __riscv_xlen == 64
#define OBJMOCK_WORD "d "
#define OBJMOCK_WORD_BYTES "8"
#else
#define OBJMOCK_WORD "w "
#define OBJMOCK_WORD_BYTES "4"
#endif

#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                           \
    __asm__(".pushsection .text." #forwarding ",\"ax\",@progbits\n.balign 4\n" \
            ".globl " symbol "\n.type " symbol ",@function\n" symbol ":\n"     \
            OBJMOCK_FORWARD(#forwarding)                                       \
            ".size " symbol ",.-" symbol "\n.popsection\n");

/* Loads a member of the struct objmock_forwarding that t2 points at. */
#define OBJMOCK_MEMBER(to, index) "l" OBJMOCK_WORD to ", " index "*" OBJMOCK_WORD_BYTES "(t2)\n"
#define OBJMOCK_LOAD_FUNC(to) OBJMOCK_MEMBER(to, "0") "l" OBJMOCK_WORD to ", 0(" to ")\n"
#define OBJMOCK_LOAD_RECORD(to) OBJMOCK_MEMBER(to, "1")
#define OBJMOCK_LOAD_FIXED_BYTES(to) OBJMOCK_MEMBER(to, "2")
#define OBJMOCK_LOAD_AFTER(to) OBJMOCK_MEMBER(to, "3")

#define OBJMOCK_FORWARD(forwarding)                                 \
    "   lla t2, " forwarding "\n"                                   \
    /* With no func, `record` is the whole mock. */                 \
        OBJMOCK_LOAD_FUNC("t3")                                     \
        OBJMOCK_LOAD_RECORD("t1")                                   \
    "   bnez t3, 2f\n"                                              \
    "   jr t1\n"                                                    \
    /* Otherwise save the argument registers. */                    \
    "2: addi sp, sp, -144\n"                                        \
    "   s" OBJMOCK_WORD "s0, 136(sp)\n"                             \
    "   mv s0, sp\n"                                                \
        OBJMOCK_EACH_ARGUMENT_REGISTER("s")                         \
    /* Call `record` with a copy of the fixed stack arguments. */   \
        OBJMOCK_LOAD_FIXED_BYTES("t3")                              \
    "3: add t4, s0, t3\n"                                           \
    "   lw t4, 140(t4)\n"                                           \
    "   addi sp, sp, -4\n"                                          \
    "   sw t4, 0(sp)\n"                                             \
    "   addi t3, t3, -4\n"                                          \
    "   bnez t3, 3b\n"                                              \
    "   jalr t1\n"                                                  \
    /* Go to func with the registers and the stack as they came. */ \
        OBJMOCK_EACH_ARGUMENT_REGISTER("l")                         \
    "   mv sp, s0\n"                                                \
    "   l" OBJMOCK_WORD "s0, 136(sp)\n"                             \
    "   addi sp, sp, 144\n"                                         \
    "   lla t2, " forwarding "\n"                                   \
        OBJMOCK_LOAD_FUNC("t1")                                     \
        OBJMOCK_LOAD_AFTER("t3")                                    \
    "   bnez t3, 4f\n"                                              \
    "   jr t1\n"                                                    \
    /* A noreturn function: call func, and then `after`. */         \
    "4: mv s1, t3\n"                                                \
    "   jalr t1\n"                                                  \
    "   jalr s1\n"

#if defined __riscv_float_abi_double
#define OBJMOCK_FLOAT(move) "f" move "d fa\\n, 64+8*\\n(s0)\n"
#elif defined __riscv_float_abi_single
#define OBJMOCK_FLOAT(move) "f" move "w fa\\n, 64+8*\\n(s0)\n"
#else
#define OBJMOCK_FLOAT(move)
#endif

#define OBJMOCK_EACH_ARGUMENT_REGISTER(move) \
    move OBJMOCK_WORD "ra, 128(s0)\n"        \
    ".irp n,0,1,2,3,4,5,6,7\n"               \
    move OBJMOCK_WORD "a\\n, 8*\\n(s0)\n"    \
    OBJMOCK_FLOAT(move)                      \
    ".endr\n"

#endif
