/* A test may fail in any of its threads, and also in a child that it forks. */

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
    if (!objmock_is_forked())
        __atomic_store_n(&objmock_result->failures, 1, __ATOMIC_RELAXED);
    if (__atomic_exchange_n(&failing_process, process, __ATOMIC_ACQ_REL) == process)
        yield_to_failure();
    is_reporting = true;
}
