#if defined __riscv && !defined __riscv_32e

#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 15) / 16 * 16)
#define OBJMOCK_FIXED_BYTES(sum) ((sum) + 16)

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
            OBJMOCK_FORWARD("lla t2, " #forwarding "\n")                       \
            ".size " symbol ",.-" symbol "\n.popsection\n");

/* `find` puts the address of the struct objmock_forwarding in t2. */
#define OBJMOCK_MEMBER(to, index) "l" OBJMOCK_WORD to ", " index "*" OBJMOCK_WORD_BYTES "(t2)\n"
#define OBJMOCK_FORWARD(find)                     \
        find                                      \
        OBJMOCK_MEMBER("t3", "0")                 \
        OBJMOCK_MEMBER("t1", "1")                 \
    "   l" OBJMOCK_WORD "t3, 0(t3)\n"             \
    "   bnez t3, 2f\n"                            \
    "   jr t1\n"                                  \
    "2: addi sp, sp, -144\n"                      \
    "   s" OBJMOCK_WORD "s0, 136(sp)\n"           \
    "   mv s0, sp\n"                              \
        OBJMOCK_EACH_ARGUMENT_REGISTER("s")       \
        OBJMOCK_MEMBER("t3", "2")                 \
    "3: add t4, s0, t3\n"                         \
    "   lw t4, 140(t4)\n"                         \
    "   addi sp, sp, -4\n"                        \
    "   sw t4, 0(sp)\n"                           \
    "   addi t3, t3, -4\n"                        \
    "   bnez t3, 3b\n"                            \
    "   jalr t1\n"                                \
        OBJMOCK_EACH_ARGUMENT_REGISTER("l")       \
    "   mv sp, s0\n"                              \
    "   l" OBJMOCK_WORD "s0, 136(sp)\n"           \
    "   addi sp, sp, 144\n"                       \
        find                                      \
        OBJMOCK_MEMBER("t1", "0")                 \
        OBJMOCK_MEMBER("t3", "3")                 \
    "   l" OBJMOCK_WORD "t1, 0(t1)\n"             \
    "   bnez t3, 4f\n"                            \
    "   jr t1\n"                                  \
    "4: mv s1, t3\n"                              \
    "   jalr t1\n"                                \
    "   jalr s1\n"

#if defined __riscv_float_abi_double
#define OBJMOCK_FLOAT(move) "f" move "d fa\\n, 64+8*\\n(s0)\n"
#elif defined __riscv_float_abi_single
#define OBJMOCK_FLOAT(move) "f" move "w fa\\n, 64+8*\\n(s0)\n"
#else
#define OBJMOCK_FLOAT(move)
#endif
#define OBJMOCK_EACH_ARGUMENT_REGISTER(move)                                      \
    move OBJMOCK_WORD "ra, 128(s0)\n"                                             \
    ".irp n,0,1,2,3,4,5,6,7\n" move OBJMOCK_WORD "a\\n, 8*\\n(s0)\n" OBJMOCK_FLOAT(move) ".endr\n"

#endif
