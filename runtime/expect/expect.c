/* Which expectation a call meets, and which were not met.
   A function with expectations has a dispatcher as its `func`, which asks objmock_meet what to do. */

/* What is decided under the lock. The checks come afterwards, since they may run the test's code. */
struct objmock_choice {
    int is_suspended;
    const struct objmock_expectation *latest; /* the function's, or NULL if it has none */
    struct objmock_expectation *met;          /* NULL if the call is unexpected */
    const struct objmock_expectation *passed; /* one that was due first, if the order is strict */
};

/* For --fail-each, where the test does not expect the calls that handle the failure. */
static int objmock_is_after_failure(void) OBJMOCK_IF_LINKED("objmock_has_failed_call");

OBJMOCK_HELPER int objmock_all_are_suspended(void)
{
    int suspended;
    OBJMOCK_LOCKED(suspended = objmock_expectations.suspended);
    return suspended > 0 || objmock_thread.suspended > 0;
}

static void objmock_choose(struct objmock_function *function, struct objmock_choice *choice)
{
    const struct objmock_expectations *const all = &objmock_expectations;
    const struct objmock_expectation *const due = all->first_waiting;
    struct objmock_expectation *const latest = objmock_current(function)->latest;
    choice->is_suspended = all->suspended > 0 || objmock_thread.suspended > 0 || function->suspended > 0;
    choice->latest = latest;
    choice->passed = choice->met = 0;
    if (choice->is_suspended || !latest || latest->mode == OBJMOCK_FORBID)
        return;
    choice->met = latest->handle != 0 ? objmock_dequeue(function) : latest;
    if (all->strict_order && latest->handle != 0 && due && due->is_waiting)
        choice->passed = due;
}

/* Starts a message with "Mocked F()". `on` is the expectation that it is about, or NULL. */
static void objmock_say_call(const struct objmock_function *function, const struct objmock_expectation *on)
{
    objmock_focus(function, 0, on);
    objmock_say("Mocked ");
    objmock_say(function->name);
    objmock_say("()");
}

static void objmock_complain_of_order(const struct objmock_function *function,
                                      const struct objmock_expectation *due)
{
    objmock_say_call(function, due);
    objmock_say(" called out of order: the next call should be of ");
    objmock_say(due->function->name);
    objmock_say("().");
    objmock_complain();
}

/* The test can then get them by the expectation's handle. */
static void objmock_keep_arguments(struct objmock_expectation *met, const void *arguments)
{
    objmock_copy((__UINTPTR_TYPE__)met->arguments, arguments, met->function->arguments_size);
    met->has_come = 1;
}

/* Checks a call, and returns what the dispatcher must do. `rest` has the variable arguments, or is NULL. */
OBJMOCK_HELPER const struct objmock_expectation *objmock_meet(struct objmock_function *function,
                                                              void *arguments, __builtin_va_list *rest)
{
    static const struct objmock_expectation call_real = {0, 0, OBJMOCK_CALL_REAL};
    static const struct objmock_expectation answer_nothing = {0, 0, OBJMOCK_ANSWER};
    /* A hook may call a mock in the middle of another one's check. */
    const struct objmock_checking outer = objmock_thread.checking;
    const int is_off_script = objmock_is_after_failure && objmock_is_after_failure();
    struct objmock_choice choice;

    OBJMOCK_LOCKED(objmock_choose(function, &choice));
    if (choice.is_suspended)
        return &call_real;
    if (objmock_expectations.on_call)
        objmock_expectations.on_call(function->name);
    if (!choice.latest && function->default_mode == OBJMOCK_CALL_REAL)
        return &call_real;
    /* A result that we made up could lead the unit anywhere. */
    if (is_off_script && function->result_size == 0)
        return choice.met ? choice.met : &answer_nothing;
    if (!choice.met) {
        objmock_say_call(function, choice.latest);
        objmock_say(" called unexpectedly.");
        objmock_complain();
        objmock_thread.checking = outer;
        return &answer_nothing;
    }

    if (choice.passed && !is_off_script)
        objmock_complain_of_order(function, choice.passed);
    if (choice.met->mode == OBJMOCK_ANSWER)
        objmock_check_arguments(choice.met, arguments, rest);
    if (choice.met->handle != 0)
        OBJMOCK_LOCKED(objmock_keep_arguments(choice.met, arguments));
    objmock_thread.checking = outer;
#ifdef OBJMOCK_HAS_LIBC
    if (choice.met->sets_errno)
        errno = choice.met->errno_value;
#endif
    return choice.met;
}

/* The missing calls are dropped first, so that they are reported only once. */
static void objmock_complain_of_missing(struct objmock_function *function)
{
    const int locked = objmock_lock();
    const int missing = objmock_current(function)->waiting;
    const struct objmock_expectation *const first = objmock_drop_waiting(function);
    objmock_unlock(locked);
    if (!first)
        return;
    objmock_say_call(function, first);
    objmock_say(" called fewer times than expected. ");
    objmock_say_number(missing);
    objmock_say(" call(s) missing.");
    objmock_complain();
    objmock_unfocus();
}

/* NULL if no call is missing. */
static struct objmock_function *objmock_first_unmet(void)
{
    const int locked = objmock_lock();
    const struct objmock_expectation *each = objmock_expectations.first_waiting;
    while (each && !each->is_waiting)
        each = each->next;
    objmock_unlock(locked);
    return each ? each->function : 0;
}

static void objmock_verify_expectations(void)
{
    struct objmock_function *function;
    while ((function = objmock_first_unmet()) != 0)
        objmock_complain_of_missing(function);
}

__attribute__((__weak__)) void objmock_expect_at(const char *file, int line)
{
    objmock_thread.next_file = file;
    objmock_thread.next_line = line;
}

__attribute__((__weak__)) void objmock_strict_order(int on)
{
    OBJMOCK_LOCKED(objmock_expectations.strict_order = on);
}

__attribute__((__weak__)) void objmock_suspend(void)
{
    OBJMOCK_LOCKED(objmock_expectations.suspended++);
}

/* A reset may have ended it already. A count below zero would cancel the next suspension. */
static void objmock_end_suspension(int *count)
{
    if (*count > 0)
        --*count;
}

__attribute__((__weak__)) void objmock_resume(void)
{
    OBJMOCK_LOCKED(objmock_end_suspension(&objmock_expectations.suspended));
}
