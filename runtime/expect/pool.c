/* Expectations and their copies of data come from this pool, until the next reset.
   malloc may be mocked or missing. */
#ifndef OBJMOCK_POOL_BYTES
#ifdef __unix__
#define OBJMOCK_POOL_BYTES (64 << 20)
#else
#define OBJMOCK_POOL_BYTES 2048
#endif
#endif

__attribute__((__weak__, __aligned__)) unsigned char objmock_pool[OBJMOCK_POOL_BYTES];

/* The memory is zeroed. */
static void *objmock_allocate(__SIZE_TYPE__ size)
{
    const int locked = objmock_lock();
    const __SIZE_TYPE__ start = objmock_expectations.pool_used;
    const __SIZE_TYPE__ alignment = __BIGGEST_ALIGNMENT__;
    const __SIZE_TYPE__ rounded = (size + alignment - 1) / alignment * alignment;
    if (rounded < size || rounded > sizeof objmock_pool - start)
        objmock_fail("the pool for expectations is full: compile the mocks with a larger -D@=N",
                     "OBJMOCK_POOL_BYTES");
    objmock_expectations.pool_used += rounded;
    objmock_unlock(locked);
    return &objmock_pool[start];
}

static void objmock_empty_pool(void)
{
    objmock_copy((__UINTPTR_TYPE__)objmock_pool, 0, objmock_expectations.pool_used);
    objmock_expectations.pool_used = 0;
}

/* The copy of NULL is NULL. */
static void *objmock_duplicate(const volatile void *bytes, __SIZE_TYPE__ size)
{
    void *copy;
    if (!bytes)
        return 0;
    copy = objmock_allocate(size);
    objmock_copy((__UINTPTR_TYPE__)copy, bytes, size);
    return copy;
}

OBJMOCK_HELPER void *objmock_duplicate_string(const volatile char *text)
{
    return text ? objmock_duplicate(text, objmock_text_length(text) + 1) : 0;
}
