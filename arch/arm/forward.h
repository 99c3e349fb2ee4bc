#ifdef __arm__

/* A value of more than four bytes may follow four of padding. r0 to r3 take the first sixteen, of
   which four may go to the address of the result. */
#define OBJMOCK_ARGUMENT_BYTES(type) ((sizeof(type) + 3) / 4 * 4 + (sizeof(type) > 4 ? 4 : 0))
#define OBJMOCK_FIXED_BYTES(sum) ((sum) > 12 ? ((sum) - 12 + 7) / 8 * 8 : 0)

#ifdef __thumb__
#define OBJMOCK_MODE ".thumb\n.thumb_func\n"
#define OBJMOCK_PC_AHEAD "4"
#else
#define OBJMOCK_MODE ".arm\n"
#define OBJMOCK_PC_AHEAD "8"
#endif

/* A function with no prototype takes its floating-point arguments in these. */
#ifdef __ARM_PCS_VFP
#define OBJMOCK_FLOATS(instruction) instruction " {d0-d7}\n"
#else
#define OBJMOCK_FLOATS(instruction)
#endif

/* Every instruction here is in v6-M, and in A32. */
#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                            \
    __asm__(".pushsection .text." #forwarding ",\"ax\",%progbits\n"             \
            ".syntax unified\n.p2align 2\n"                                     \
            ".globl " symbol "\n.type " symbol ",%function\n"                   \
            OBJMOCK_MODE symbol ":\n"                                           \
            "   push {r0-r7, lr}\n"                                             \
            "   ldr r4, 8f\n"                                                   \
            "1: add r4, pc\n"                                                   \
            "   ldr r5, [r4, #4]\n"                                             \
            "   mov ip, r5\n"                                                   \
            "   ldr r5, [r4]\n"                                                 \
            "   ldr r5, [r5]\n"                                                 \
            "   cmp r5, #0\n"                                                   \
            "   beq 4f\n"                                                       \
            "   mov r7, sp\n"                                                   \
                OBJMOCK_FLOATS("vpush")                                         \
            "   mov r6, sp\n"                                                   \
            "   sub sp, #4\n" /* nine registers left the stack misaligned */    \
            "   ldr r5, [r4, #8]\n"                                             \
            "2: subs r5, #4\n"                                                  \
            "   bmi 3f\n"                                                       \
            "   adds r0, r7, r5\n"                                              \
            "   ldr r0, [r0, #36]\n"                                            \
            "   push {r0}\n"                                                    \
            "   b 2b\n"                                                         \
            "3: ldr r0, [r7]\n"                                                 \
            "   bl 6f\n"                                                        \
            "   mov sp, r6\n"                                                   \
                OBJMOCK_FLOATS("vpop")                                          \
            "   ldr r5, [r4]\n"                                                 \
            "   ldr r5, [r5]\n"                                                 \
            "   mov ip, r5\n"                                                   \
            "   ldr r5, [r4, #12]\n"                                            \
            "   cmp r5, #0\n"                                                   \
            "   bne 5f\n"                                                       \
            "4: ldr r5, [sp, #32]\n"                                            \
            "5: mov lr, r5\n"                                                   \
            "   pop {r0-r7}\n"                                                  \
            "   add sp, #4\n"                                                   \
            "6: bx ip\n"                                                        \
            "   .p2align 2\n"                                                   \
            "8: .word " #forwarding " - (1b + " OBJMOCK_PC_AHEAD ")\n"          \
            ".size " symbol ",.-" symbol "\n.popsection\n");

#endif
