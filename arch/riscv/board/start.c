/* Start-up code for tests on QEMU's RISC-V virt board. QEMU has already cleared the RAM.
   Reference: The RISC-V Instruction Set Manual, volume II, "Machine-Level ISA". */
#include <stdint.h>
#include <stdio.h>

#include "../../../runtime/runner/runner.h"

#define RAM_START 0x80000000
#define RAM_BYTES 0x8000000
#define UART (*(volatile char *)0x10000000)
#define UART_STATUS (*(volatile uint8_t *)0x10000005)
#define POWER (*(volatile uint32_t *)0x100000)
#define TIME (*(volatile uint32_t *)0x200bff8)
#define TIME_LIMIT (*(volatile uint64_t *)0x2004000)

/* Newer assemblers want Zicsr named, and picolibc is not found under a -march that names it. */
#define WITH_CSR(text) ".option push\n.option arch, +zicsr\n" text "\n.option pop"
#define WRITE_CSR(name, value) __asm__ volatile(WITH_CSR("csrw " #name ", %0") : : "r"(value))
#define SET_CSR_BITS(name, bits) __asm__ volatile(WITH_CSR("csrs " #name ", %0") : : "r"(bits))

enum { ALL_SENT = 1 << 6, POWER_OFF = 0x5555, TICKS_PER_MILLISECOND = 10000 };

/* Values of mcause. That of an interrupt is negative. */
enum { ILLEGAL_INSTRUCTION = 2, BREAKPOINT = 3 };

/* A bit in mie, and one in mstatus. */
enum { TIMER_INTERRUPT = 1 << 7, INTERRUPTS_ON = 1 << 3 };

/* The protected region below the stack. Only a locked one binds machine mode too. */
enum { GUARD_BYTES = 65536, LOCKED_WITHOUT_ACCESS = 0x98 };

extern char objmock_stack_bottom[];
extern void (*const __init_array_start[])(void);
extern void (*const __init_array_end[])(void);
int main(int argc, char **argv);

void objmock_output(const char *bytes, __SIZE_TYPE__ count)
{
    while (count-- > 0) {
        UART = *bytes++;
        /* While the host is too busy to read, QEMU holds one byte back, and would drop the next. */
        while (!(UART_STATUS & ALL_SENT))
            continue;
    }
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
    objmock_output(&character, 1);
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
    (void)process;
    (void)signal;
    objmock_report_stop("crash", "abort", 0, 0);
    objmock_leave();
    return 0;
}

static const char *describe_trap(long cause, const char *stack)
{
    if (stack < objmock_stack_bottom)
        return "a stack overflow";
    if (cause == ILLEGAL_INSTRUCTION || cause == BREAKPOINT)
        return "a trap (illegal instruction)";
    return "a trap (invalid memory access)";
}

/* The timer's is the only interrupt that is on. */
static __attribute__((used)) void on_trap(long cause, void *place, void *caller, const char *stack)
{
    void *const addresses[] = {place, caller};
    objmock_report_stop(cause < 0 ? "timeout" : "crash", describe_trap(cause, stack), addresses, 2);
    objmock_leave();
}

/* A trap may come from a full stack, so its handler gets the spare one above it. */
static __attribute__((naked, aligned(4))) void trap_entry(void)
{
    __asm__(WITH_CSR("csrr a0, mcause\n"
                     "csrr a1, mepc\n"
                     "mv a2, ra\n"
                     "mv a3, sp\n"
                     "la sp, objmock_spare_stack_top\n"
                     "tail on_trap"));
}

void objmock_watch(unsigned long milliseconds)
{
    /* A region's address counts in words, and the ones that it ends in give its size. */
    const uintptr_t guard = ((uintptr_t)objmock_stack_bottom - GUARD_BYTES) / 4 | (GUARD_BYTES / 8 - 1);
    WRITE_CSR(mtvec, trap_entry);
    WRITE_CSR(pmpaddr0, guard);
    WRITE_CSR(pmpcfg0, LOCKED_WITHOUT_ACCESS);
    if (milliseconds == 0)
        return;
    TIME_LIMIT = TIME + (uint64_t)milliseconds * TICKS_PER_MILLISECOND;
    SET_CSR_BITS(mie, TIMER_INTERRUPT);
    SET_CSR_BITS(mstatus, INTERRUPTS_ON);
}

int objmock_is_ram(const void *address)
{
    return (uintptr_t)address - RAM_START < RAM_BYTES;
}

int objmock_has_own_vectors(void)
{
    uintptr_t vectors;
    __asm__ volatile(WITH_CSR("csrr %0, mtvec") : "=r"(vectors));
    return vectors == (uintptr_t)trap_entry;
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
    __asm__("la sp, objmock_stack_top\n"
            "la tp, objmock_thread\n"
            "tail run_program");
}
