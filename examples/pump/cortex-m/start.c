/* Start-up code: prepares memory, runs main, and reports its result through semihosting. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

extern char data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
void initialise_monitor_handles(void);
int main(void);

void reset(void)
{
    int status;
#ifdef __ARM_FP
    *(volatile unsigned *)0xE000ED88 |= 0xFu << 20; /* CPACR: turn the FPU on */
#endif
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    initialise_monitor_handles();
    status = main();
    fflush(NULL);
    _exit(status);
}

static void fault(void)
{
    puts("the program crashed");
    fflush(NULL);
    _exit(1);
}

__attribute__((section(".vectors"), used))
static void *const vectors[] = {stack_top, (void *)reset, (void *)fault, (void *)fault};
