/* A sanitizer may print its finding and carry on, or be told to exit with 0. It calls these functions
   in either case, so the test fails whatever its options are. */
#include "runner.h"

void __ubsan_get_current_report_data(const char **kind, const char **message, const char **file, unsigned *line,
                                     unsigned *column, char **address) __attribute__((__weak__));

__attribute__((__visibility__("default"))) void __ubsan_on_report(void)
{
    const char *kind, *file = 0, *message = "undefined behaviour";
    unsigned line = 0, column;
    char *address;
    if (__ubsan_get_current_report_data)
        __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
    objmock_report_finding(file, line, message);
}

/* For addresses, leaks, threads and uninitialised memory. */
__attribute__((__visibility__("default"))) void __sanitizer_report_error_summary(const char *summary)
{
    objmock_report_finding(0, 0, summary);
}

/* A pointer that the test has left on the stack would hide its leak. */
void objmock_after_test(void)
{
    volatile char stack[1 << 16];
    __SIZE_TYPE__ index;
    for (index = 0; index < sizeof stack; index++)
        stack[index] = 0;
}
