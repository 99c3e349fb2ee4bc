/* Start-up code for tests on QEMU's RISC-V virt board. QEMU has already cleared the RAM.
   Reference: The RISC-V Instruction Set Manual, volume II, "Machine-Level ISA". */
#include <stdint.h>
#include <stdio.h>

#include "runner.h"

#define UART (*(volatile char *)0x10000000)
#define POWER (*(volatile uint32_t *)0x100000)
#define TIME (*(volatile uint32_t *)0x200bff8)
#define TIME_LIMIT (*(volatile uint64_t *)0x2004000)

/* Newer assemblers want Zicsr named, and picolibc is not found under a -march that names it. */
#define WITH_CSR(text) ".option push\n.option arch, +zicsr\n" text "\n.option pop"

enum { POWER_OFF = 0x5555, TICKS_PER_MILLISECOND = 10000, ILLEGAL_INSTRUCTION = 2, BREAKPOINT = 3 };
enum { TIMER_INTERRUPT = 1 << 7, INTERRUPTS_ON = 1 << 3, LOCKED_WITHOUT_ACCESS = 0x98, GUARD_BYTES = 65536 };

extern char objmock_stack_bottom[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);
int main(int argc, char **argv);

void objmock_output(const char *bytes, __SIZE_TYPE__ count)
{
    while (count-- > 0)
        UART = *bytes++;
}

void objmock_leave(void)
{
    for (;;)
        POWER = POWER_OFF;
}

/* What picolibc needs for printf, exit and abort in a test. */
static int put_character(char character, FILE *stream)
{
    (void)stream;
    UART = character;
    return (unsigned char)character;
}

static FILE console = FDEV_SETUP_STREAM(put_character, NULL, NULL, _FDEV_SETUP_WRITE);
__attribute__((weak)) FILE *const stdin = &console, *const stdout = &console, *const stderr = &console;

__attribute__((weak)) void _exit(int status)
{
    (void)status;
    objmock_report_stop("exit", "", 0, 0);
    objmock_leave();
    __builtin_unreachable();
}

__attribute__((weak)) int getpid(void)
{
    return 1;
}

__attribute__((weak)) int kill(int process, int signal)
{
    (void)process, (void)signal;
    objmock_report_stop("crash", "abort", 0, 0);
    objmock_leave();
    return 0;
}

static __attribute__((used)) void on_trap(long cause, void *place, void *caller, const char *stack)
{
    void *const addresses[] = {place, caller};
    const char *detail = cause == ILLEGAL_INSTRUCTION || cause == BREAKPOINT ? "a trap (illegal instruction)" : "a trap (invalid memory access)";
    objmock_report_stop(cause < 0 ? "timeout" : "crash", stack < objmock_stack_bottom ? "a stack overflow" : detail, addresses, 2);
    objmock_leave();
}

/* A trap may come from a full stack, so its handler gets the spare one above it. */
static __attribute__((naked, aligned(4))) void trap_entry(void)
{
    __asm__(WITH_CSR("csrr a0, mcause; csrr a1, mepc") "\nmv a2, ra; mv a3, sp; la sp, objmock_spare_stack_top; tail on_trap");
}

void objmock_watch(unsigned long milliseconds)
{
    const uintptr_t guard = ((uintptr_t)objmock_stack_bottom - GUARD_BYTES) / 4 | (GUARD_BYTES / 8 - 1);
    __asm__ volatile(WITH_CSR("csrw mtvec, %0; csrw pmpaddr0, %1; csrw pmpcfg0, %2") : : "r"(trap_entry), "r"(guard), "r"(LOCKED_WITHOUT_ACCESS));
    if (milliseconds == 0)
        return;
    TIME_LIMIT = TIME + (uint64_t)milliseconds * TICKS_PER_MILLISECOND;
    __asm__ volatile(WITH_CSR("csrs mie, %0; csrs mstatus, %1") : : "r"(TIMER_INTERRUPT), "r"(INTERRUPTS_ON));
}

static __attribute__((used)) void run_program(void)
{
    void (*const *constructor)(void);
    for (constructor = __init_array_start; constructor < __init_array_end; constructor++)
        (*constructor)();
    main(0, 0);
    objmock_leave();
}

__attribute__((naked, section(".objmock_start"))) void _start(void)
{
    __asm__("la sp, objmock_stack_top; la tp, objmock_thread; tail run_program");
}
