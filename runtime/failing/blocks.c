/* Keeps track of what a test has allocated or opened, and of where the test's own variables are. */

#define MOST_BLOCKS (1 << 18)
#define MOST_WITHHELD_BYTES (64 << 20)
#define MOST_FRAME_WORDS 32768

struct block {
    const struct objmock_fallible *function;
    uintptr_t address, size;
    struct block *next; /* with the same hash */
    char is_live, is_file, is_reached, is_with_test, is_withheld;
    char is_grown; /* from an earlier one, by realloc */
    struct stack stack;
};

struct frame_copy {
    uintptr_t *words;
    size_t count;
};

/* All of these lead to mapped memory, which is not searched for pointers. */
static struct block *blocks, **by_hash;
static size_t block_count;
static struct frame_copy at_failure, at_end;

static uintptr_t stack_top, test_frame;
static int may_skip_clean_up, has_lost_count;
static char table_lock;

static void *map(size_t size)
{
    return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

static struct block **lock_chain(uintptr_t address)
{
    while (__atomic_test_and_set(&table_lock, __ATOMIC_ACQUIRE))
        continue;
    if (!blocks) {
        blocks = map(MOST_BLOCKS * sizeof *blocks);
        by_hash = map(MOST_BLOCKS * sizeof *by_hash);
    }
    return &by_hash[(address >> 4) % MOST_BLOCKS];
}

static void forget(uintptr_t address, int is_file)
{
    struct block **link = lock_chain(address);
    while (*link && !((*link)->address == address && (*link)->is_file == is_file))
        link = &(*link)->next;
    if (*link) {
        (*link)->is_live = 0;
        *link = (*link)->next;
    }
    __atomic_clear(&table_lock, __ATOMIC_RELEASE);
}

/* The C library does not always notice that a block is freed twice. We do, if it never gets the block back to use again. */
static int withhold(const struct objmock_fallible *function, uintptr_t address, void *site)
{
    static uintptr_t withheld_bytes;
    struct block *found = *lock_chain(address);
    int is_second = 0;
    while (found && !(found->address == address && !found->is_file))
        found = found->next;
    if (found && (found->is_withheld || withheld_bytes < MOST_WITHHELD_BYTES)) {
        is_second = found->is_withheld;
        withheld_bytes += found->size;
        found->is_withheld = 1;
        found->is_live = 0;
    }
    __atomic_clear(&table_lock, __ATOMIC_RELEASE);
    if (is_second) {
        struct stack stack;
        read_stack(&stack, site);
        objmock_report_texts("twice", function->name, "", stack.callers, stack.count);
        _exit(0);
    }
    return found && found->is_withheld;
}

static void keep_test_frame(struct frame_copy *copy)
{
    const volatile uintptr_t *word = (const volatile uintptr_t *)test_frame;
    for (copy->count = 0; word && (uintptr_t)word < stack_top && copy->count < MOST_FRAME_WORDS; word++)
        copy->words[copy->count++] = *word;
}

/* Another thread has another stack. */
static void note_test_frame(const struct stack *stack, int is_failure)
{
    if (!at_end.words) {
        at_end.words = map(MOST_FRAME_WORDS * sizeof(uintptr_t));
        at_failure.words = map(MOST_FRAME_WORDS * sizeof(uintptr_t));
    }
    if (stack_top - stack->test_frame < MOST_FRAME_WORDS * sizeof(uintptr_t) && stack->test_frame > test_frame)
        test_frame = stack->test_frame;
    if (is_failure)
        keep_test_frame(&at_failure);
}

static void remember(const struct objmock_fallible *function, void *site, uintptr_t address, uintptr_t size, int is_grown)
{
    const int is_file = function->effect == OBJMOCK_OPENS_FILE;
    struct block **chain;
    struct stack stack;
    read_stack(&stack, site);
    note_test_frame(&stack, 0);
    /* Code that we do not see may have freed what was there. */
    forget(address, is_file);
    chain = lock_chain(address);
    if (block_count == MOST_BLOCKS) {
        has_lost_count = 1;
    } else {
        blocks[block_count] = (struct block){function, address, size, *chain, 1, (char)is_file, 0, 0, 0, (char)is_grown, stack};
        *chain = &blocks[block_count++];
    }
    __atomic_clear(&table_lock, __ATOMIC_RELEASE);
}

static void note_effect(const struct objmock_fallible *function, const uintptr_t *arguments, void *site, uintptr_t result)
{
    const int is_array = strcmp(function->name, "reallocarray") == 0;
    if (function->effect == OBJMOCK_REALLOCATES && (result != 0 || arguments[1] == 0))
        forget(arguments[0], 0);
    if (function->effect == OBJMOCK_ALLOCATES_THROUGH || function->effect == OBJMOCK_REALLOCATES_THROUGH) {
        const int is_aligned = strcmp(function->name, "posix_memalign") == 0;
        const int has_worked = function->effect == OBJMOCK_REALLOCATES_THROUGH || (is_aligned ? (int)result == 0 : (int)result >= 0);
        const uintptr_t block = has_worked && arguments[0] ? *(const uintptr_t *)arguments[0] : 0;
        if (is_active && block != 0)
            remember(function, site, block, is_aligned ? arguments[2] : 0, 0);
        return;
    }
    if (!is_active || (function->effect == OBJMOCK_OPENS_FILE ? (int)result <= STDERR_FILENO : result == 0))
        return;
    switch (function->effect) {
    case OBJMOCK_ALLOCATES: return remember(function, site, result, arguments[0], 0);
    case OBJMOCK_ALLOCATES_ITEMS: return remember(function, site, result, arguments[0] * arguments[1], 0);
    case OBJMOCK_ALLOCATES_SECOND: return remember(function, site, result, arguments[1], 0);
    case OBJMOCK_REALLOCATES: return remember(function, site, result, arguments[1] * (is_array ? arguments[2] : 1), arguments[0] != 0);
    case OBJMOCK_ALLOCATES_TEXT:
    case OBJMOCK_OPENS_STREAM: return remember(function, site, result, 0, 0);
    case OBJMOCK_OPENS_FILE: return remember(function, site, (uintptr_t)(int)result, 0, 0);
    default: return;
    }
}
