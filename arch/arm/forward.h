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

/* Puts the address of `target` in r4. No macro tells whether the code is execute-only, so it reads no
   constant from the code wherever there is another way, and then has the flag SHF_ARM_PURECODE. */
#if __ARM_ARCH_ISA_THUMB >= 2 || __ARM_ARCH >= 8
#ifdef __thumb__
#define OBJMOCK_SECTION_FLAGS "0x20000006"
#else /* GNU ld warns of every A32 call in a section with the flag. */
#define OBJMOCK_SECTION_FLAGS "ax"
#endif
#define OBJMOCK_FIND(target)                                                    \
    "   movw r4, #:lower16:(" target " - (1f + " OBJMOCK_PC_AHEAD "))\n"        \
    "   movt r4, #:upper16:(" target " - (1f + " OBJMOCK_PC_AHEAD "))\n"        \
    "1: add r4, pc\n"
#define OBJMOCK_LITERAL(target)
#elif __ARM_ARCH_PROFILE == 'M' && !defined __PIC__ && (!defined __clang__ || __clang_major__ >= 18)
#define OBJMOCK_SECTION_FLAGS "0x20000006"
#define OBJMOCK_FIND(target)                                                    \
    "   movs r4, #:upper8_15:" target "\n lsls r4, r4, #8\n"                    \
    "   adds r4, #:upper0_7:" target "\n lsls r4, r4, #8\n"                     \
    "   adds r4, #:lower8_15:" target "\n lsls r4, r4, #8\n"                    \
    "   adds r4, #:lower0_7:" target "\n"
#define OBJMOCK_LITERAL(target)
#else
#define OBJMOCK_SECTION_FLAGS "ax"
#define OBJMOCK_FIND(target) "   ldr r4, 8f\n1: add r4, pc\n"
#define OBJMOCK_LITERAL(target) "   .p2align 2\n8: .word " target " - (1b + " OBJMOCK_PC_AHEAD ")\n"
#endif

/* Every other instruction here is in v6-M, and in A32. */
#define OBJMOCK_FORWARDING_ENTRY(symbol, forwarding)                            \
    __asm__(".pushsection .text." #forwarding                                   \
            ",\"" OBJMOCK_SECTION_FLAGS "\",%progbits\n"                        \
            ".syntax unified\n.p2align 2\n"                                     \
            ".globl " symbol "\n.type " symbol ",%function\n"                   \
            OBJMOCK_MODE symbol ":\n"                                           \
            "   push {r0-r7, lr}\n"                                             \
                OBJMOCK_FIND(#forwarding)                                       \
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
                OBJMOCK_LITERAL(#forwarding)                                    \
            ".size " symbol ",.-" symbol "\n.popsection\n");

#endif
