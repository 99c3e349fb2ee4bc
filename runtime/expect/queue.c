/* Which calls are expected. An expectation is drafted in private, and then published to all threads.
   Of the other functions here, the caller holds the lock. */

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
    objmock_unfocus();
    OBJMOCK_CLEAR(objmock_thread.difference);
    objmock_thread.on_complaint = 0;
    all->first = all->last = all->first_waiting = 0;
    all->suspended = all->strict_order = 0;
    all->generation++;
}

static void objmock_enqueue(struct objmock_expectation *added)
{
    struct objmock_expectations *const all = &objmock_expectations;
    added->is_waiting = 1;
    added->handle = ++all->last_handle;
    objmock_count(&added->function->waiting, 1);
    if (all->last)
        all->last->next = added;
    else
        all->first = added;
    all->last = added;
    if (!all->first_waiting)
        all->first_waiting = added;
}

/* Takes the function's next call that is expected once, or returns NULL.
   It stays in the list, so that its handle can still be looked up. */
static struct objmock_expectation *objmock_dequeue(struct objmock_function *function)
{
    struct objmock_expectation *taken, *first;
    for (taken = objmock_expectations.first_waiting; taken; taken = taken->next) {
        OBJMOCK_FLAG waits = 1;
        if (taken->function == function && OBJMOCK_REPLACE(taken->is_waiting, waits, 0))
            break;
    }
    if (!taken)
        return 0;
    objmock_count(&function->waiting, -1);
    first = objmock_expectations.first_waiting;
    while (first && !first->is_waiting)
        first = first->next;
    objmock_expectations.first_waiting = first;
    return taken;
}

/* Returns the first of those that it dropped, or NULL. */
static const struct objmock_expectation *objmock_drop_waiting(struct objmock_function *function)
{
    const struct objmock_expectation *const first = objmock_dequeue(objmock_current(function));
    while (objmock_dequeue(function))
        continue;
    return first;
}

/* `arguments` and `result` may be NULL. There are `extra_rules` for variable arguments. */
OBJMOCK_HELPER struct objmock_expectation *objmock_draft(struct objmock_function *function,
                                                         enum objmock_mode mode, const void *arguments,
                                                         const void *result, int extra_rules)
{
    struct objmock_expectation *const draft = (struct objmock_expectation *)objmock_allocate(sizeof *draft);
    draft->function = function;
    draft->mode = mode;
    draft->file = objmock_thread.next_file;
    draft->line = objmock_thread.next_line;
    draft->rule_count = function->parameter_count + extra_rules;
    draft->rules = (struct objmock_rule *)objmock_allocate((__SIZE_TYPE__)draft->rule_count * sizeof *draft->rules);
    draft->arguments = arguments ? objmock_duplicate(arguments, function->arguments_size)
                                 : objmock_allocate(function->arguments_size);
    draft->result = objmock_duplicate(result, function->result_size);
    objmock_thread.next_file = 0;
    return draft;
}

OBJMOCK_HELPER void objmock_set_out(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    rule->has_out = 1;
    rule->out = objmock_duplicate((const void *)bytes, size);
    rule->out_size = size;
}

/* From here on, a call can meet it. */
OBJMOCK_HELPER void objmock_publish(struct objmock_expectation *draft, enum objmock_times times)
{
    const int locked = objmock_lock();
    struct objmock_function *const function = objmock_current(draft->function);
    if (times == OBJMOCK_ONCE)
        objmock_enqueue(draft);
    else if (function->waiting > 0)
        objmock_misuse("Cannot change mock mode with mock instances enqueued.");
    function->latest = draft;
    objmock_unlock(locked);
}
