/* How far the test has come. An exit status of 0 does not prove that it passed: one thread may exit
   while another is still reporting a failure. */

enum progress { IS_RUNNING, WAS_VERIFIED, HAS_FAILED };

/* The runner points this at memory that it shares with the test. */
static int unshared_progress;
static int *progress = &unshared_progress;

/* A test may fork, and then fail or exit in the child. */
static pid_t test_process;

/* The process in which a failure is being reported, and whether this thread does that. */
static pid_t failing_process;
static __thread bool is_reporting;

/* Does not return if another thread has failed. That one will end the process, after its report. */
static void yield_to_failure(void)
{
    const unsigned seconds_for_report = 10;
    unsigned waited;
    if (is_reporting || __atomic_load_n(&failing_process, __ATOMIC_ACQUIRE) != getpid())
        return;
    for (waited = 0; waited < seconds_for_report; waited++)
        sleep(1);
    _exit(1);
}

/* Only the first thread to fail gets to report. */
static void note_failure(void)
{
    const pid_t process = getpid();
    if (process == test_process)
        __atomic_store_n(progress, HAS_FAILED, __ATOMIC_RELAXED);
    if (__atomic_exchange_n(&failing_process, process, __ATOMIC_ACQ_REL) == process)
        yield_to_failure();
    is_reporting = true;
}

static void note_verified(void)
{
    int earlier = IS_RUNNING;
    if (getpid() == test_process)
        __atomic_compare_exchange_n(progress, &earlier, WAS_VERIFIED, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}
