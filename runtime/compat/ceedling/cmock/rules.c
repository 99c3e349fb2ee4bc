/* CMock's rules for a function's queue of calls. Each mock file has its own copy, and so needs only Unity and CMock. */

#define CMOCK_HELPER static __attribute__((__unused__))
/* The type in which a parameter arrives: without const, and a pointer if it was an array. */
#define CMOCK_PASSED(type) __typeof__(((void)0, *(type *)0))
#define CMOCK_MISMATCH "Function called with unexpected argument value."

/* They number the calls of all mocks. A runner may define them too. */
__attribute__((__weak__)) int GlobalExpectCount, GlobalVerifyOrder;

/* Each queued call starts with this. */
struct cmock_call {
    unsigned cmock_line;
    int cmock_order;
};

/* What a call copies through a pointer. */
struct cmock_output {
    const volatile void *data;
    size_t bytes;
};

struct cmock_queue {
    CMOCK_MEM_INDEX_TYPE oldest, newest;
    int callback_calls;
    char is_ignoring;
    char checks_before_callback;
    char is_in_use; /* the test has set something for it */
};

/* Not memcpy, which may be mocked. */
CMOCK_HELPER void cmock_copy(volatile void *to, const volatile void *from, size_t bytes)
{
    size_t index;
    for (index = 0; index < bytes; index++)
        ((volatile char *)to)[index] = from ? ((const volatile char *)from)[index] : 0;
}

#define CMOCK_STORE(member, value) cmock_copy((volatile void *)&(member), &(value), sizeof(member))

CMOCK_HELPER void *cmock_append(struct cmock_queue *queue, size_t bytes, UNITY_LINE_TYPE line)
{
    const CMOCK_MEM_INDEX_TYPE index = CMock_Guts_MemNew((CMOCK_MEM_INDEX_TYPE)bytes);
    struct cmock_call *call = (struct cmock_call *)CMock_Guts_GetAddressFor(index);
    UNITY_TEST_ASSERT_NOT_NULL(call, line, "CMock has run out of memory. Please allocate more.");
    cmock_copy(call, NULL, bytes);
    call->cmock_line = (unsigned)line;
    if (queue->oldest == CMOCK_GUTS_NONE)
        queue->oldest = index;
    else
        CMock_Guts_MemChain(queue->newest, index);
    queue->newest = index;
    queue->is_in_use = 1;
    return call;
}

CMOCK_HELPER void *cmock_expect(struct cmock_queue *queue, size_t bytes, UNITY_LINE_TYPE line)
{
    struct cmock_call *call = (struct cmock_call *)cmock_append(queue, bytes, line);
    queue->is_ignoring = 0;
    if (CMOCK_IS_ORDERED)
        call->cmock_order = ++GlobalExpectCount;
    return call;
}

CMOCK_HELPER void *cmock_newest(const struct cmock_queue *queue, UNITY_LINE_TYPE line, const char *complaint)
{
    UNITY_TEST_ASSERT(queue->oldest != CMOCK_GUTS_NONE, line, complaint);
    return CMock_Guts_GetAddressFor(queue->newest);
}

/* NULL if the queue is empty. */
CMOCK_HELPER void *cmock_take(struct cmock_queue *queue)
{
    const CMOCK_MEM_INDEX_TYPE index = queue->oldest;
    if (index == CMOCK_GUTS_NONE)
        return NULL;
    queue->oldest = CMock_Guts_MemNext(index);
    return CMock_Guts_GetAddressFor(index);
}

CMOCK_HELPER void cmock_use_callback(struct cmock_queue *queue, char checks_first)
{
    queue->is_ignoring = 0;
    queue->is_in_use = 1;
    queue->checks_before_callback = checks_first;
    if (CMOCK_IS_2_7)
        queue->callback_calls = 0;
}

/* Checks that the call was expected, and now. Gives the line of its expectation. */
CMOCK_HELPER UNITY_LINE_TYPE cmock_check_turn(const void *taken)
{
    const struct cmock_call *call = (const struct cmock_call *)taken;
    UNITY_TEST_ASSERT_NOT_NULL(call, TEST_LINE_NUM, "Called more times than expected.");
    if (CMOCK_IS_ORDERED) {
        GlobalVerifyOrder++;
        UNITY_TEST_ASSERT(call->cmock_order <= GlobalVerifyOrder, call->cmock_line, "Called earlier than expected.");
        UNITY_TEST_ASSERT(call->cmock_order >= GlobalVerifyOrder, call->cmock_line, "Called later than expected.");
    }
    return call->cmock_line;
}

CMOCK_HELPER void cmock_deliver(volatile void *pointer, struct cmock_output output, UNITY_LINE_TYPE line)
{
    if (!output.data)
        return;
    UNITY_TEST_ASSERT_NOT_NULL(pointer, line, "Pointer is NULL.");
    cmock_copy(pointer, output.data, output.bytes);
}

CMOCK_HELPER void cmock_verify(const struct cmock_queue *queue, const char *name)
{
    (void)name;
    if (queue->is_ignoring || queue->oldest == CMOCK_GUTS_NONE)
        return;
    UNITY_SET_DETAIL(name);
    UNITY_TEST_FAIL(TEST_LINE_NUM, "Called fewer times than expected.");
}
