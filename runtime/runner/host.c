/* The platform of `objmock test` wherever there is a C library. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runner.h"

static int output_file = 1;

static void write_all(const char *bytes, size_t count)
{
    while (count > 0) {
        const ssize_t written = write(output_file, bytes, count);
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (written == 0 || (errno != EINTR && errno != EAGAIN)) {
            return;
        }
    }
}

#ifdef __unix__
/* A record goes out in one write, so that no other thread or process can write into the middle of it. */
__attribute__((__weak__)) void objmock_output(const char *bytes, size_t count)
{
    static __thread char line[1024];
    static __thread size_t length;
    for (; count > 0; count--, bytes++) {
        line[length++] = *bytes;
        if (*bytes == '\n' || length == sizeof line) {
            write_all(line, length);
            length = 0;
        }
    }
}
#else
__attribute__((__weak__)) void objmock_output(const char *bytes, size_t count)
{
    write_all(bytes, count);
}
#endif

#ifdef __unix__
#include <fcntl.h>

#include "unix.c"

#ifdef __GLIBC__
#include "forks.c"
#endif

void objmock_watch(unsigned long milliseconds)
{
    const int is_first_test = test_process == 0;
    if (is_first_test) {
        /* The test may redirect or close its standard output, and expect the lowest descriptors to be free. */
        output_file = fcntl(1, F_DUPFD_CLOEXEC, 100);
        if (output_file < 0)
            output_file = 1;
        setvbuf(stdout, NULL, _IONBF, 0);
        watch_exit();
        watch_signals(0);
    }
    limit_time(milliseconds);
}
#else
void objmock_leave(void)
{
    fflush(NULL);
    _exit(1);
}
#endif
