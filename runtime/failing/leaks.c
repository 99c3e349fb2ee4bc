/* Finds what a test has lost. A block is lost if no pointer leads to it from a static variable, or from the test's own
   variables: what the test still held, it was the test's job to free. */

#define MOST_LEAKS 200

/* src/suite/link/failing.ts gathers the static variables of the test, of the code under test and of the mocks. */
#define SECTION(name) extern char __start_objmock_##name[] __attribute__((__weak__)), __stop_objmock_##name[] __attribute__((__weak__))
#define START(name) ((uintptr_t)__start_objmock_##name)
#define SIZE(name) ((uintptr_t)__stop_objmock_##name - START(name))
#define IS_STATIC_OF(owner, place) ((place) - START(owner##_data) < SIZE(owner##_data) || (place) - START(owner##_bss) < SIZE(owner##_bss))
SECTION(test_data);
SECTION(test_bss);
SECTION(unit_data);
SECTION(unit_bss);
SECTION(mocks_data);
SECTION(mocks_bss);

static struct block **sorted;
static size_t sorted_count;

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

/* The test's line whose call has failed, if the blocks of that call can be told from others. */
static uintptr_t failed_site;

/* A call that fails halfway may leave what it has allocated in a struct of the test's. A test that then goes on to its
   end, and does not free that, takes it that the call has cleaned up. */
static int is_left_by_failed_call(const struct block *block)
{
    return failed_site != 0 && block->stack.test_site == failed_site && !block->is_grown;
}

/* If the test's line is in a loop, a block from there may be that of an earlier call. */
static void find_failed_site(void)
{
    const struct block *each;
    failed_site = failing_stack.test_site;
    for (each = blocks; each < blocks + block_count; each++) {
        if (memcmp(each->stack.callers, failing_stack.callers, each->stack.count * sizeof each->stack.callers[0]) == 0)
            failed_site = 0;
    }
}

static void reach_from(uintptr_t start, uintptr_t size, int is_test_frame)
{
    uintptr_t place = (start + sizeof place - 1) / sizeof place * sizeof place;
    for (; place + sizeof place <= start + size; place += sizeof place) {
        const uintptr_t word = *(const volatile uintptr_t *)place;
        struct block *const found = word ? block_at(word) : NULL;
        /* The mocks' records have pointers to much that is lost. */
        if (!found || found->is_reached || IS_STATIC_OF(mocks, place))
            continue;
        if (is_left_by_failed_call(found) && (is_test_frame || IS_STATIC_OF(test, place))) {
            found->is_with_test = 1;
        } else {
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
            reach_from(first + index * page_bytes, page_bytes, 0);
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
            reach_from((uintptr_t)program->dlpi_tls_data, part->p_memsz, 0);
    }
    return 1;
}

static void reach_from_waiting(void)
{
    while (waiting_count > 0) {
        const struct block *const next = waiting[--waiting_count];
        if (is_mapped(next->address, next->size))
            reach_from(next->address, next->size, 0);
    }
}

static int has_number(uintptr_t start, uintptr_t size, int number)
{
    const volatile int *place;
    for (place = (const volatile int *)start; (uintptr_t)(place + 1) <= start + size; place++) {
        if (*place == number)
            return 1;
    }
    return 0;
}

/* Any number may be a descriptor, so only the likely places are searched. */
static int is_descriptor_kept(int descriptor)
{
    size_t index;
    for (index = 0; index < sorted_count; index++) {
        const struct block *const block = sorted[index];
        if (block->is_reached && is_mapped(block->address, block->size) && has_number(block->address, block->size, descriptor))
            return 1;
    }
    return has_number(START(unit_data), SIZE(unit_data), descriptor) || has_number(START(unit_bss), SIZE(unit_bss), descriptor);
}

/* A test that `was_cut_short` has not come to its own clean-up. */
static void report_leaks(int was_cut_short)
{
    struct block *each;
    int reported = 0;
    if (has_lost_count)
        return;
    if (has_failed && !was_cut_short)
        find_failed_site();
    sort_live_blocks();
    waiting = map((sorted_count + 1) * sizeof *waiting);
    if (sorted_count > 0)
        dl_iterate_phdr(reach_from_statics, NULL);
    reach_from((uintptr_t)at_end.words, at_end.count * sizeof(uintptr_t), 1);
    if (was_cut_short)
        reach_from((uintptr_t)at_failure.words, at_failure.count * sizeof(uintptr_t), 1);
    reach_from_waiting();

    /* What a lost block points at is a part of the same leak. */
    for (each = blocks; each < blocks + block_count && reported < MOST_LEAKS; each++) {
        if (!each->is_live || each->is_reached || (each->is_file && (was_cut_short || is_descriptor_kept((int)each->address))))
            continue;
        reported++;
        objmock_report_texts("leak", each->function->name, each->is_with_test ? "held" : "", each->stack.callers, each->stack.count);
        each->is_reached = 1;
        waiting[waiting_count++] = each;
        reach_from_waiting();
    }
}

/* The test's lines whose blocks are never freed, even if no call fails. */
static void report_unfreed(void)
{
    const struct block *each;
    unsigned long long site = 0;
    for (each = blocks; each < blocks + block_count; each++) {
        if (each->is_live && each->stack.test_site != site) {
            site = each->stack.test_site;
            objmock_report_numbers("unfreed", &site, 1);
        }
    }
}
