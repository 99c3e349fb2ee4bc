/* Runs several tests in one start of the program, since a fork costs far less than that. Each argument is the order for
   one test. The forks come before any constructor, so each test still starts as a whole new program does.

   The calls go by glibc's own names, since the user's code may define or mock the usual ones. */
#include <poll.h>
#include <sys/wait.h>

pid_t __fork(void), __waitpid(pid_t, int *, int);
int __pipe(int *), __poll(struct pollfd *, nfds_t, int), __dup2(int, int), __close(int);

/* Leaves the lowest descriptors free, as a test may expect. */
static int move_up(int descriptor)
{
    const int moved = fcntl(descriptor, F_DUPFD, 100);
    __close(descriptor);
    return moved;
}

static __attribute__((__noreturn__)) void end_as(int status)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (WIFSIGNALED(status))
        raise(WTERMSIG(status));
    _exit(WEXITSTATUS(status));
}

/* Returns nonzero in the process that is to run the test. */
static int fork_one_test(void)
{
    int ends[2], status = 0;
    unsigned long long ending[2];
    struct pollfd watch = {0};
    const pid_t child = __pipe(ends) == 0 ? __fork() : -1;
    if (child < 0)
        return 1;
    if (child == 0) {
        __close(ends[0]);
        move_up(ends[1]);
        return 1;
    }

    __close(ends[1]);
    while (__waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    /* Something that the test started may still hold the pipe, and report. That must not count for the next test. */
    watch.fd = ends[0];
    if (__poll(&watch, 1, 0) != 1)
        end_as(status);
    __close(ends[0]);
    ending[0] = WIFSIGNALED(status) ? 0 : WEXITSTATUS(status);
    ending[1] = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    objmock_report_numbers("exit", ending, 2);
    return 0;
}

/* The last test needs no fork. `objmock test` starts the program again for any that it did not come to. */
void objmock_forks(int count, char **orders)
{
    sigset_t all, usual;
    int next = 1;
    if (count <= 2)
        return;
    /* In one stream, it is clear which test wrote what. */
    __dup2(1, 2);
    /* A test may signal its whole process group. */
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    while (next < count - 1 && !fork_one_test())
        next++;
    orders[1] = orders[next];
    /* What earlier tests sent to the group is not for this one. */
    while (sigtimedwait(&all, NULL, &(struct timespec){0, 0}) > 0)
        continue;
    sigprocmask(SIG_SETMASK, &usual, NULL);
    errno = 0;
}

static void (*const before_constructors)(int, char **) __attribute__((__used__, __section__(".preinit_array"))) = objmock_forks;
