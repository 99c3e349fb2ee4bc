/* Finds what a test has allocated or opened, and lost. A block is lost if no pointer leads to it from a static variable,
   or from the test's own variables: what the test still held, it was the test's job to free. */

#define MOST_BLOCKS (1 << 18)
#define MOST_FRAME_WORDS 32768
#define MOST_LEAKS 200

struct block {
    const struct objmock_fallible *function;
    uintptr_t address, size;
    struct block *next; /* with the same hash */
    char is_live, is_file, is_reached;
    struct stack stack;
};

struct frame_copy {
    uintptr_t *words;
    size_t count;
};

/* All of these lead to mapped memory, which is not searched for pointers. */
static struct block *blocks, **by_hash, **sorted;
static size_t block_count, sorted_count;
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

static void remember(const struct objmock_fallible *function, uintptr_t address, uintptr_t size, int is_file)
{
    struct block **chain;
    struct stack stack;
    read_stack(&stack);
    note_test_frame(&stack, 0);
    /* Code that we do not see may have freed what was there. */
    forget(address, is_file);
    chain = lock_chain(address);
    if (block_count == MOST_BLOCKS) {
        has_lost_count = 1;
    } else {
        blocks[block_count] = (struct block){function, address, size, *chain, 1, (char)is_file, 0, stack};
        *chain = &blocks[block_count++];
    }
    __atomic_clear(&table_lock, __ATOMIC_RELEASE);
}

static void note_effect(const struct objmock_fallible *function, const uintptr_t *arguments, uintptr_t result)
{
    const int is_array = strcmp(function->name, "reallocarray") == 0;
    if (function->effect == OBJMOCK_REALLOCATES && (result != 0 || arguments[1] == 0))
        forget(arguments[0], 0);
    if (!is_active || (function->effect == OBJMOCK_OPENS_FILE ? (int)result <= STDERR_FILENO : result == 0))
        return;
    switch (function->effect) {
    case OBJMOCK_ALLOCATES: return remember(function, result, arguments[0], 0);
    case OBJMOCK_ALLOCATES_ITEMS: return remember(function, result, arguments[0] * arguments[1], 0);
    case OBJMOCK_ALLOCATES_SECOND: return remember(function, result, arguments[1], 0);
    case OBJMOCK_REALLOCATES: return remember(function, result, arguments[1] * (is_array ? arguments[2] : 1), 0);
    case OBJMOCK_ALLOCATES_TEXT:
    case OBJMOCK_OPENS_STREAM: return remember(function, result, 0, 0);
    case OBJMOCK_OPENS_FILE: return remember(function, (uintptr_t)(int)result, 0, 1);
    default: return;
    }
}

/* Shell's sort, since qsort may call malloc. */
static void sort_live_blocks(void)
{
    size_t index, gap, place;
    sorted = map((block_count + 1) * sizeof *sorted);
    for (index = 0; index < block_count; index++) {
        if (blocks[index].is_live && !blocks[index].is_file)
            sorted[sorted_count++] = &blocks[index];
    }
    for (gap = sorted_count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11) {
        for (index = gap; index < sorted_count; index++) {
            struct block *const moved = sorted[index];
            for (place = index; place >= gap && sorted[place - gap]->address > moved->address; place -= gap)
                sorted[place] = sorted[place - gap];
            sorted[place] = moved;
        }
    }
}

static struct block *block_at(uintptr_t address)
{
    size_t low = 0, high = sorted_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted[middle]->address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && (address == sorted[low - 1]->address || address - sorted[low - 1]->address < sorted[low - 1]->size)
        ? sorted[low - 1] : NULL;
}

/* A mock of malloc may have given any address. */
static int is_mapped(uintptr_t start, uintptr_t size)
{
    const uintptr_t page = start - start % (uintptr_t)getpagesize();
    return msync((void *)page, start + size - page, MS_ASYNC) == 0;
}

static struct block **waiting;
static size_t waiting_count;

static void reach_from(uintptr_t start, uintptr_t size)
{
    uintptr_t place = (start + sizeof place - 1) / sizeof place * sizeof place;
    for (; place + sizeof place <= start + size; place += sizeof place) {
        const uintptr_t word = *(const volatile uintptr_t *)place;
        struct block *const found = word ? block_at(word) : NULL;
        if (found && !found->is_reached) {
            found->is_reached = 1;
            waiting[waiting_count++] = found;
        }
    }
}

/* Most of our own tables are never touched, and reading them would take long. */
static void reach_from_used_pages(uintptr_t start, uintptr_t size)
{
    const uintptr_t page_bytes = (uintptr_t)getpagesize(), first = start - start % page_bytes;
    const size_t pages = (start + size - first + page_bytes - 1) / page_bytes;
    unsigned char *const is_used = map(pages);
    const int is_known = mincore((void *)first, start + size - first, is_used) == 0;
    size_t index;
    for (index = 0; index < pages; index++) {
        if (!is_known || (is_used[index] & 1))
            reach_from(first + index * page_bytes, page_bytes);
    }
}

/* The first one is the program itself. */
static int reach_from_statics(struct dl_phdr_info *program, size_t size, void *unused)
{
    const ElfW(Phdr) *part;
    (void)size, (void)unused;
    for (part = program->dlpi_phdr; part < program->dlpi_phdr + program->dlpi_phnum; part++) {
        if (part->p_type == PT_LOAD && (part->p_flags & PF_W))
            reach_from_used_pages(program->dlpi_addr + part->p_vaddr, part->p_memsz);
        if (part->p_type == PT_TLS && program->dlpi_tls_data)
            reach_from((uintptr_t)program->dlpi_tls_data, part->p_memsz);
    }
    return 1;
}

static void reach_from_waiting(void)
{
    while (waiting_count > 0) {
        const struct block *const next = waiting[--waiting_count];
        if (is_mapped(next->address, next->size))
            reach_from(next->address, next->size);
    }
}

static void report_leaks(void)
{
    const int was_cut_short = may_skip_clean_up && objmock_result->failures > 0;
    struct block *each;
    int reported = 0;
    if (has_lost_count)
        return;
    sort_live_blocks();
    waiting = map((sorted_count + 1) * sizeof *waiting);
    if (sorted_count > 0)
        dl_iterate_phdr(reach_from_statics, NULL);
    reach_from((uintptr_t)at_end.words, at_end.count * sizeof(uintptr_t));
    if (was_cut_short)
        reach_from((uintptr_t)at_failure.words, at_failure.count * sizeof(uintptr_t));
    reach_from_waiting();

    /* What a lost block points at is a part of the same leak. */
    for (each = blocks; each < blocks + block_count && reported < MOST_LEAKS; each++) {
        if (!each->is_live || each->is_reached || (each->is_file && was_cut_short))
            continue;
        reported++;
        objmock_report_texts("leak", each->function->name, "", each->stack.callers, each->stack.count);
        each->is_reached = 1;
        waiting[waiting_count++] = each;
        reach_from_waiting();
    }
}
