/* EasyMock's functions. They are weak, because a test may link several files that have them. */
#define OBJMOCK_SHARED __attribute__((__weak__))
#define OBJMOCK_MOST_ERRORS 64
#define OBJMOCK_ERROR_BYTES (16 * OBJMOCK_MESSAGE_BYTES)

OBJMOCK_SHARED struct objmock_easymock {
    char text[OBJMOCK_ERROR_BYTES];  /* all errors, a line each */
    char items[OBJMOCK_ERROR_BYTES]; /* the same, each ended by a NUL */
    const char *errors[OBJMOCK_MOST_ERRORS];
    __SIZE_TYPE__ length;
    unsigned count;
    bool has_failed, checks_order, hides_call_stack;
} objmock_easymock;

/* An error that has no room still fails the check. */
static void objmock_keep_error(const char *message)
{
    struct objmock_easymock *const all = &objmock_easymock;
    const __SIZE_TYPE__ length = objmock_text_length(message);
    all->has_failed = true;
    if (all->count == OBJMOCK_MOST_ERRORS || all->length + length + sizeof "\n" > sizeof all->text)
        return;
    all->errors[all->count++] = &all->items[all->length];
    objmock_copy((__UINTPTR_TYPE__)&all->items[all->length], message, length + 1);
    objmock_copy((__UINTPTR_TYPE__)&all->text[all->length], message, length);
    all->length += length;
    all->text[all->length++] = '\n';
    all->text[all->length] = 0;
}

static void objmock_collect_error(const char *message)
{
    OBJMOCK_LOCKED(objmock_keep_error(message));
}

OBJMOCK_SHARED void easyMock_init(void)
{
    const int locked = objmock_lock();
    objmock_forget_expectations();
    objmock_easymock.text[0] = 0;
    objmock_easymock.length = objmock_easymock.count = 0;
    objmock_easymock.has_failed = false;
    objmock_expectations.strict_order = objmock_easymock.checks_order;
    objmock_on_failure = objmock_collect_error;
    objmock_unlock(locked);
}

OBJMOCK_SHARED int easyMock_check(void)
{
    bool has_failed;
    objmock_verify_expectations();
    OBJMOCK_LOCKED(has_failed = objmock_easymock.has_failed);
    return !has_failed;
}

OBJMOCK_SHARED const char *easyMock_getErrorStr(void)
{
    return objmock_easymock.has_failed ? objmock_easymock.text : 0;
}

OBJMOCK_SHARED const char **easyMock_getErrorArr(unsigned int *size)
{
    *size = objmock_easymock.count;
    return objmock_easymock.has_failed ? objmock_easymock.errors : 0;
}

OBJMOCK_SHARED void easyMock_setPrintCallStack(bool on)
{
    objmock_easymock.hides_call_stack = !on;
}

OBJMOCK_SHARED bool easyMock_printCallStack(void)
{
    return !objmock_easymock.hides_call_stack;
}

OBJMOCK_SHARED void easyMock_setCheckCallsOrder(bool on)
{
    objmock_easymock.checks_order = on;
    objmock_strict_order(on);
}

OBJMOCK_SHARED bool easyMock_checkCallsOrder(void)
{
    return objmock_easymock.checks_order;
}

/* An output of NULL leaves the buffer alone. */
OBJMOCK_HELPER void objmock_give_output(struct objmock_rule *rule, __UINTPTR_TYPE__ bytes, __SIZE_TYPE__ size)
{
    if (bytes != 0)
        objmock_set_out(rule, bytes, size);
}
