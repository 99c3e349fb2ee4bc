/* What every mock does with a call. A mock's own code only gathers the arguments, and calls its func. */

#define OBJMOCK_PLACE(function, member)                                          \
    {sizeof objmock.function.member,                                             \
     __builtin_offsetof(struct objmock_control_of_##function, member),           \
     __builtin_offsetof(struct objmock_call_of_##function, member)}

/* The records of a mock, and its description. */
#define OBJMOCK_STORAGE(function, if_args, if_result)                                                  \
    static struct objmock_call_of_##function objmock_calls_of_##function[OBJMOCK_HISTORY];             \
    if_result(static objmock_result_of_##function objmock_results_of_##function[OBJMOCK_HISTORY];)     \
    const struct objmock_mock objmock_mock_of_##function = {                                           \
        .name = #function,                                                                             \
        .call_count = &objmock.function.call_count,                                                    \
        .settings = (struct objmock_settings *)(void *)&objmock.function.func,                         \
        .calls = objmock_calls_of_##function,                                                          \
        .history = OBJMOCK_HISTORY,                                                                    \
        .call_size = sizeof(struct objmock_call_of_##function),                                        \
        if_args(.args = OBJMOCK_PLACE(function, args),)                                                \
        if_result(.retval = OBJMOCK_PLACE(function, retval), .results = (void *)objmock_results_of_##function,)

#ifdef OBJMOCK_IS_TRACED
#define OBJMOCK_MOCK(function, its_entry, if_args, if_result) \
    OBJMOCK_STORAGE(function, if_args, if_result) .entry = (objmock_any_function *)its_entry, .real = &objmock_real_of_##function}
#define OBJMOCK_CALLER __builtin_return_address(0)
#else
#define OBJMOCK_MOCK(function, its_entry, if_args, if_result) OBJMOCK_STORAGE(function, if_args, if_result)}
#endif

/* Arguments are slow to compile, and only --print-calls shows them. */
#ifdef OBJMOCK_TRACES_NO_ARGUMENTS
#define OBJMOCK_SHOWING(count, ...) 0, 0
#else
#define OBJMOCK_SHOWING(count, ...) (const struct objmock_value[]){__VA_ARGS__}, count
#endif

/* One call, while it lasts. */
struct objmock_turn {
    const struct objmock_mock *mock;
    void *record; /* in the mock's history */
    int order;
};

#define OBJMOCK_AT(start, offset) ((void *)((char *)(start) + (offset)))
#define OBJMOCK_COPY_BYTES(to, from, size) objmock_copy((__UINTPTR_TYPE__)(to), from, size)

/* Several generated files may be in one program, and then share these. */
#define OBJMOCK_ONE_FOR_ALL __attribute__((__weak__))

/* This stands for each real function that the program lacks. The one that is meant was the latest to be chosen. */
OBJMOCK_ONE_FOR_ALL OBJMOCK_PER_THREAD const char *objmock_absent_name;

OBJMOCK_ONE_FOR_ALL void objmock_absent(void)
{
    objmock_no_real_function(objmock_absent_name ? objmock_absent_name : "function");
}

/* `__real_F` comes first, because with -Wl,--wrap=F the name `F` leads back to the mock. */
OBJMOCK_ONE_FOR_ALL objmock_any_function *objmock_find_real(const struct objmock_real *real)
{
    if (real->original || real->linked)
        return real->original ? real->original : real->linked;
    objmock_absent_name = real->mock->name;
    return objmock_absent;
}

OBJMOCK_ONE_FOR_ALL const void *objmock_find_record(const struct objmock_mock *mock, int index)
{
    unsigned slot;
    OBJMOCK_LOCKED(slot = objmock_find_call(mock->name, index, *mock->call_count, (int)mock->history));
    return OBJMOCK_AT(mock->calls, slot * mock->call_size);
}

OBJMOCK_ONE_FOR_ALL void objmock_queue_results(const struct objmock_mock *mock, const volatile void *results, __SIZE_TYPE__ count)
{
    const int locked = objmock_lock();
    struct objmock_queue *const queue = &mock->settings->queue;
    const unsigned size = mock->retval.size;
    const volatile char *next = (const volatile char *)results;
    for (; count > 0; count--, next += size) {
        if (queue->added - queue->taken >= mock->history)
            objmock_fail("too many results are queued for @: compile the mocks with a larger -DOBJMOCK_HISTORY=N", mock->name);
        OBJMOCK_COPY_BYTES(OBJMOCK_AT(mock->results, queue->added % mock->history * size), next, size);
        /* It counts once it is there. */
        queue->added++;
    }
    objmock_unlock(locked);
}

/* The result for this call: the next one in the queue, or else the retval. */
OBJMOCK_HELPER const void *objmock_next_result(const struct objmock_mock *mock)
{
    struct objmock_queue *const queue = &mock->settings->queue;
    unsigned next;
    while ((next = queue->taken) != queue->added) {
        if (OBJMOCK_REPLACE(queue->taken, next, next + 1))
            return OBJMOCK_AT(mock->results, OBJMOCK_SLOT(next) * mock->retval.size);
    }
    return OBJMOCK_AT(mock->call_count, mock->retval.in_control);
}

/* Records a call whose arguments are in `call`, and returns the func to run. Without one, `call` gets the result.
   The lock is free again before any other code runs. */
OBJMOCK_HELPER objmock_any_function *objmock_begin(struct objmock_turn *turn, const struct objmock_mock *mock, void *call
#ifdef OBJMOCK_IS_TRACED
                                                   , void *caller, const struct objmock_value *shown, int shown_count
#endif
)
{
    const int locked = objmock_lock();
    struct objmock_settings *const settings = mock->settings;
    objmock_any_function *func;

    turn->mock = mock;
    turn->record = OBJMOCK_AT(mock->calls, OBJMOCK_SLOT(objmock_count(mock->call_count, 1)) * mock->call_size);
    turn->order = objmock_note_call(mock->name);
    OBJMOCK_COPY_BYTES(call, &turn->order, sizeof turn->order);
    OBJMOCK_COPY_BYTES(turn->record, call, mock->call_size);
    OBJMOCK_COPY_BYTES(OBJMOCK_AT(mock->call_count, mock->args.in_control), OBJMOCK_AT(call, mock->args.in_call), mock->args.size);
#ifdef OBJMOCK_IS_TRACED
    /* In a test that compares F with the unit's pointers, `F` is the mock, and `func = F` must not loop. */
    if (settings->func == mock->entry)
        settings->func = objmock_find_real(mock->real);
    objmock_trace(mock->name, caller, shown, shown_count);
#endif
    objmock_count_down(&settings->calls_left, mock->name);

    func = settings->func;
    if (func == objmock_absent)
        objmock_absent_name = mock->name;
    if (!func && mock->retval.size > 0) {
        void *const result = OBJMOCK_AT(call, mock->retval.in_call);
        OBJMOCK_COPY_BYTES(result, objmock_next_result(mock), mock->retval.size);
        OBJMOCK_COPY_BYTES(OBJMOCK_AT(turn->record, mock->retval.in_call), result, mock->retval.size);
    }
    objmock_unlock(locked);
    if (!func)
        objmock_set_errno(mock->name, settings->set_errno);
    return func;
}

/* After a func has run. `result` is NULL if it has none. */
OBJMOCK_HELPER void objmock_end(const struct objmock_turn *turn, const volatile void *result)
{
    const struct objmock_mock *const mock = turn->mock;
    if (result) {
        const int locked = objmock_lock();
        /* Calls that came in the meantime may have used the record again. */
        if (*(const int *)turn->record == turn->order)
            OBJMOCK_COPY_BYTES(OBJMOCK_AT(turn->record, mock->retval.in_call), result, mock->retval.size);
        objmock_unlock(locked);
    }
    objmock_set_errno(mock->name, mock->settings->set_errno);
}

/* Both lists end in NULL. */
static void objmock_forget_calls_of(const struct objmock_mock *const *mocks)
{
    for (; *mocks; mocks++) {
        if (*(*mocks)->call_count != 0)
            OBJMOCK_COPY_BYTES((*mocks)->calls, 0, (__SIZE_TYPE__)OBJMOCK_HISTORY * (*mocks)->call_size);
    }
}

static void objmock_pass_through_to(const struct objmock_real *const *reals)
{
    const int locked = objmock_lock();
    for (; *reals; reals++)
        (*reals)->mock->settings->func = objmock_find_real(*reals);
    objmock_unlock(locked);
}
