/* Start-up code for tests on QEMU's Cortex-M boards. It talks to the host through semihosting.
   Reference: Armv7-M Architecture Reference Manual, B1.5 and B3, and "Semihosting for AArch32 and AArch64". */
#include <stdint.h>

#include "../../../runtime/runner/runner.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYST_CSR REGISTER(0xE000E010)
#define SYST_RVR REGISTER(0xE000E014)
#define NVIC_ICER(number) REGISTER(0xE000E180 + (number) / 32 * 4)
#define ICSR REGISTER(0xE000ED04)
#define VTOR REGISTER(0xE000ED08)
#define CCR REGISTER(0xE000ED14)
#define CFSR REGISTER(0xE000ED28)
#define CPACR REGISTER(0xE000ED88)
#define MPU_CTRL REGISTER(0xE000ED94)
#define MPU_RNR REGISTER(0xE000ED98)
#define MPU_RBAR REGISTER(0xE000ED9C)
#define MPU_RASR REGISTER(0xE000EDA0) /* RLAR in Armv8-M */

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT = 0x18, SYS_ELAPSED = 0x30, SYS_TICKFREQ = 0x31 };
enum { APPLICATION_EXIT = 0x20026 };
enum { TICKS_PER_SECOND = 20, FRAME_LR = 5, FRAME_PC = 6 };
enum { FIRST_INTERRUPT = 16, VECTOR_COUNT = 256, HAS_STARTED = 0x57A27ED };

extern uint32_t objmock_bss_start[], objmock_bss_end[], objmock_flash[];
/* No start-up clears this, so it shows whether there has been one before. */
extern volatile uint32_t objmock_start_mark;
extern uint32_t objmock_stack_bottom[], objmock_stack_top[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);
int main(int argc, char **argv);

static uint32_t console;
static uint64_t deadline; /* by the emulator's clock; 0 is none */

static uint32_t semihost(uint32_t operation, const volatile void *argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register const volatile void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void objmock_output(const char *bytes, __SIZE_TYPE__ count)
{
    const uint32_t request[] = {console, (uint32_t)bytes, count};
    semihost(SYS_WRITE, request);
}

void objmock_leave(void)
{
    for (;;)
        semihost(SYS_EXIT, (void *)APPLICATION_EXIT);
}

/* What newlib needs for printf and exit in a test. Its libnosys has the rest. */
__attribute__((weak)) int _write(int file, const char *bytes, int count)
{
    (void)file;
    objmock_output(bytes, (__SIZE_TYPE__)count);
    return count;
}

__attribute__((weak)) void _exit(int status)
{
    (void)status;
    objmock_report_stop("exit", "", 0, 0);
    objmock_leave();
    __builtin_unreachable();
}

__attribute__((weak)) int _kill(int process, int signal)
{
    (void)process, (void)signal;
    objmock_report_stop("crash", "abort", 0, 0);
    objmock_leave();
    return 0;
}

__attribute__((weak)) void _fini(void)
{
}

/* `frame` is what the CPU pushed when the exception came. */
static void stop_at(const uint32_t *frame, const char *how, const char *detail)
{
    const int overflowed = frame < objmock_stack_bottom;
    void *const addresses[] = {overflowed ? 0 : (void *)frame[FRAME_PC], overflowed ? 0 : (void *)frame[FRAME_LR]};
    objmock_report_stop(how, overflowed ? "a stack overflow" : detail, addresses, 2);
    objmock_leave();
}

static __attribute__((used)) void on_fault(const uint32_t *frame)
{
#if __ARM_ARCH_ISA_THUMB >= 2
    if (CFSR & 0xFFFF)
        stop_at(frame, "crash", "HardFault (invalid memory access)");
    if (CFSR & 1u << 25)
        stop_at(frame, "crash", "HardFault (division by zero)");
#endif
    stop_at(frame, "crash", "HardFault");
}

static uint64_t time_now(void)
{
    uint64_t ticks = 0;
    semihost(SYS_ELAPSED, &ticks);
    return ticks;
}

/* The unit may give SysTick another rate, so it only says when to look at the clock. */
static __attribute__((used)) void on_tick(const uint32_t *frame)
{
    if (deadline != 0 && time_now() > deadline)
        stop_at(frame, "timeout", "");
}

/* As on the host, the unit's handlers run only if the test calls them. So a request for PendSV or SVC is dropped. */
static void ignore_exception(void)
{
}

/* One whose device keeps asking would come again at once. */
static void ignore_interrupt(void)
{
    const uint32_t number = (ICSR & 0x1FF) - FIRST_INTERRUPT;
    NVIC_ICER(number) = 1u << number % 32;
}

/* A fault may come from a full stack, so its handler gets the spare one above it. */
static __attribute__((naked)) void fault_entry(void)
{
    __asm__("mov r0, sp; ldr r1, =objmock_spare_stack_top; mov sp, r1; bl on_fault; .ltorg");
}

static __attribute__((naked)) void tick_entry(void)
{
    __asm__("mov r0, sp; push {r0, lr}; bl on_tick; pop {r0, pc}");
}

/* Address 0 is real memory here, so the MPU has to make a null pointer fault. Cortex-M0 has none. */
static void guard_null_pointers(void)
{
#if __ARM_ARCH >= 8
    /* Where two regions overlap, every access faults. */
    for (MPU_RNR = 0; MPU_RNR < 2; MPU_RNR++)
        MPU_RBAR = 0, MPU_RASR = (1024 - 32) | 1;
#elif __ARM_ARCH == 7
    MPU_RNR = 0, MPU_RBAR = 0, MPU_RASR = 9 << 1 | 1; /* 1 KiB, no access */
#endif
#if __ARM_ARCH >= 7
    MPU_CTRL = 5; /* on, with the default map for everything else */
    CCR |= 1 << 4; /* division by zero faults too */
#endif
}

void objmock_watch(unsigned long milliseconds)
{
    guard_null_pointers();
    if (milliseconds == 0)
        return;
    deadline = time_now() + (uint64_t)milliseconds * (semihost(SYS_TICKFREQ, 0) / 1000);
    SYST_RVR = OBJMOCK_CLOCK_HZ / TICKS_PER_SECOND;
    SYST_CSR = 7; /* on, with its interrupt, at the CPU's clock */
}

int objmock_is_ram(const void *address)
{
    return (uintptr_t)address - (uintptr_t)objmock_stack_bottom < 1 << 20;
}

int objmock_has_own_vectors(void)
{
    return VTOR == (uintptr_t)objmock_flash;
}

void objmock_reset_handler(void)
{
    const uint32_t open_console[] = {(uint32_t)":tt", 4 /* for writing */, 3};
    volatile uint32_t *to;
    void (*const *constructor)(void);

#ifdef __ARM_FP
    CPACR |= 0xFu << 20;
#endif
    for (to = objmock_bss_start; to < objmock_bss_end; to++)
        *to = 0;
    console = semihost(SYS_OPEN, open_console);
    if (objmock_start_mark == HAS_STARTED) {
        objmock_report_stop("crash", "a request for a system reset", 0, 0);
        objmock_leave();
    }
    objmock_start_mark = HAS_STARTED;
    for (constructor = __init_array_start; constructor < __init_array_end; constructor++)
        (*constructor)();
    main(0, 0);
    objmock_leave();
}

__attribute__((section(".objmock_vectors"), used))
static void (*const vectors[VECTOR_COUNT])(void) = {
    (void (*)(void))objmock_stack_top, objmock_reset_handler, ignore_exception,
    [3 ... 10] = fault_entry, [11 ... 14] = ignore_exception, tick_entry,
    [FIRST_INTERRUPT ... VECTOR_COUNT - 1] = ignore_interrupt,
};
