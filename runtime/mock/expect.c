/* The expectation core: which calls are expected, and which expectation a call meets.
   A function with expectations has a dispatcher as its `func`, which asks objmock_meet what to do. */

/* Clears what the function has from before the last reset. */
static struct objmock_function *objmock_current(struct objmock_function *function)
{
    if (function->generation != objmock_expectations.generation) {
        function->generation = objmock_expectations.generation;
        function->suspended = function->waiting = 0;
        function->latest = 0;
    }
    return function;
}

static void objmock_forget_expectations(void)
{
    struct objmock_expectations *const all = &objmock_expectations;
    objmock_empty_pool();
    OBJMOCK_CLEAR(all->checking);
    all->first = all->last = all->first_waiting = 0;
    all->suspended = all->strict_order = 0;
    all->generation++;
}

static void objmock_enqueue(struct objmock_expectation *added)
{
    struct objmock_expectations *const all = &objmock_expectations;
    added->is_once = added->is_waiting = 1;
    added->handle = ++all->last_handle;
    added->function->waiting++;
    if (all->last)
        all->last->next = added;
    else
        all->first = added;
    all->last = added;
    if (!all->first_waiting)
        all->first_waiting = added;
}

/* `arguments` and `result` may be NULL. There are `extra_rules` for variable arguments. */
static struct objmock_expectation *objmock_add(struct objmock_function *function, enum objmock_mode mode,
                                               enum objmock_times times, const void *arguments,
                                               const void *result, int extra_rules)
{
    struct objmock_expectations *const all = &objmock_expectations;
    struct objmock_expectation *added;
    if (objmock_current(function)->waiting > 0 && times == OBJMOCK_EVERY_CALL)
        objmock_misuse("Cannot change mock mode with mock instances enqueued.");

    added = objmock_allocate(sizeof *added);
    added->function = function;
    added->mode = mode;
    added->file = all->next_file;
    added->line = all->next_line;
    added->rule_count = function->parameter_count + extra_rules;
    added->rules = objmock_allocate((__SIZE_TYPE__)added->rule_count * sizeof *added->rules);
    added->arguments = arguments ? objmock_duplicate(arguments, function->arguments_size)
                                 : objmock_allocate(function->arguments_size);
    added->result = objmock_duplicate(result, function->result_size);
    all->next_file = 0;

    function->latest = added;
    if (times == OBJMOCK_ONCE)
        objmock_enqueue(added);
    return added;
}

OBJMOCK_HELPER void objmock_set_out(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    rule->has_out = 1;
    rule->out = objmock_duplicate((const void *)bytes, size);
    rule->out_size = size;
}

/* It stays in the list, so that its handle can still be looked up. */
static void objmock_dequeue(struct objmock_expectation *taken)
{
    struct objmock_expectation **first = &objmock_expectations.first_waiting;
    taken->is_waiting = 0;
    taken->function->waiting--;
    while (*first && !(*first)->is_waiting)
        *first = (*first)->next;
}

static struct objmock_expectation *objmock_first_waiting(const struct objmock_function *function)
{
    struct objmock_expectation *each = objmock_expectations.first_waiting;
    while (each && !(each->is_waiting && each->function == function))
        each = each->next;
    return each;
}

/* Starts a message with "Mocked F()". `on` is the expectation that it is about, or NULL. */
static void objmock_say_call(const struct objmock_function *function, const struct objmock_expectation *on)
{
    objmock_focus(function, 0, on);
    objmock_say("Mocked ");
    objmock_say(function->name);
    objmock_say("()");
}

/* Takes the function's next call that is expected once, and complains if another function's was due. */
static struct objmock_expectation *objmock_take_next(const struct objmock_function *function)
{
    const struct objmock_expectation *const due = objmock_expectations.first_waiting;
    struct objmock_expectation *const next = objmock_first_waiting(function);
    objmock_dequeue(next);
    if (objmock_expectations.strict_order && next != due) {
        objmock_say_call(function, due);
        objmock_say(" called out of order: the next call should be of ");
        objmock_say(due->function->name);
        objmock_say("().");
        objmock_complain();
    }
    return next;
}

/* Checks a call, and returns what the dispatcher must do. `rest` has the variable arguments, or is NULL. */
static const struct objmock_expectation *objmock_meet(struct objmock_function *function, void *arguments,
                                                      __builtin_va_list *rest)
{
    static const struct objmock_expectation call_real = {.mode = OBJMOCK_CALL_REAL};
    static const struct objmock_expectation answer_nothing = {.mode = OBJMOCK_ANSWER};
    struct objmock_expectations *const all = &objmock_expectations;
    /* A hook may call a mock in the middle of another one's check. */
    const struct objmock_checking outer = all->checking;
    struct objmock_expectation *met = objmock_current(function)->latest;

    if (all->suspended > 0 || function->suspended > 0)
        return &call_real;
    if (all->on_call)
        all->on_call(function->name);
    if (!met && function->default_mode == OBJMOCK_CALL_REAL)
        return &call_real;
    if (!met || met->mode == OBJMOCK_FORBID || (met->is_once && function->waiting == 0)) {
        objmock_say_call(function, met);
        objmock_say(" called unexpectedly.");
        objmock_complain();
        all->checking = outer;
        return &answer_nothing;
    }

    if (met->is_once)
        met = objmock_take_next(function);
    if (met->mode == OBJMOCK_ANSWER)
        objmock_check_arguments(met, arguments, rest);
    if (met->is_once)
        objmock_copy((__UINTPTR_TYPE__)met->arguments, arguments, function->arguments_size);
    all->checking = outer;
#ifdef OBJMOCK_HAS_LIBC
    if (met->sets_errno)
        errno = met->errno_value;
#endif
    return met;
}

static void objmock_drop_waiting(struct objmock_function *function)
{
    while (objmock_current(function)->waiting > 0)
        objmock_dequeue(objmock_first_waiting(function));
}

/* The missing calls are dropped first, so that they are reported only once. */
static void objmock_complain_of_missing(struct objmock_function *function)
{
    const struct objmock_expectation *first = objmock_first_waiting(objmock_current(function));
    const int missing = function->waiting;
    if (missing == 0)
        return;
    objmock_drop_waiting(function);
    objmock_say_call(function, first);
    objmock_say(" called fewer times than expected. ");
    objmock_say_number(missing);
    objmock_say(" call(s) missing.");
    objmock_complain();
    objmock_unfocus();
}

static void objmock_verify_expectations(void)
{
    while (objmock_expectations.first_waiting)
        objmock_complain_of_missing(objmock_expectations.first_waiting->function);
}

__attribute__((__weak__)) void objmock_expect_at(const char *file, int line)
{
    objmock_expectations.next_file = file;
    objmock_expectations.next_line = line;
}

__attribute__((__weak__)) void objmock_strict_order(int on)
{
    objmock_expectations.strict_order = on;
}

__attribute__((__weak__)) void objmock_suspend(void)
{
    objmock_expectations.suspended++;
}

__attribute__((__weak__)) void objmock_resume(void)
{
    objmock_expectations.suspended--;
}
