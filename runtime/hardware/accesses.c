/* The compiler calls a hook just before each access, and none after it. So an access is finished late: at the next one,
   or when the unit returns or calls a mock. Only then is a written value kept, a scripted one taken away again, and
   the test's hook called. */

/* `objmock test` sets this if the test asks about registers. Only then do volatile accesses to ordinary memory count. */
#ifndef OBJMOCK_TEST_USES_REGISTERS
#define OBJMOCK_TEST_USES_REGISTERS 0
#endif

static OBJMOCK_PER_THREAD struct access {
    uintptr_t address; /* 0 if none is unfinished */
    size_t size;
    void *site;
    struct model *model;
    unsigned long long stored; /* what the model's register held before */
    char is_write, is_scripted;
} unfinished;

static void record(const struct access *access)
{
    if (!lock_tables())
        return;
    if (OBJMOCK_TEST_USES_REGISTERS)
        keep_access(access->address, access->size, access->is_write);
    if (access->model || is_device(access->address))
        add_to_trail(access->address, access->size, access->is_write, access->site);
    unlock_tables();
}

static void finish_now(void)
{
    const struct access access = unfinished;
    const struct model *model = access.model;
    objmock_register_hook *hook;
    unsigned long long value;
    /* A hook may run more of the unit, as an interrupt would. */
    unfinished.address = 0;
    record(&access);
    if (!model)
        return;
    value = value_at((const void *)model->address, model->size);
    if (access.is_scripted)
        store_value((void *)model->address, model->size, access.stored);
    hook = access.is_write ? model->on_write : model->on_read;
    if (hook)
        call_hook(hook, model->size, value, access.stored);
}

static inline void finish_access(void)
{
    while (unfinished.address != 0)
        finish_now();
}

void objmock_report_accesses(void)
{
    unsigned long index;
    /* The test may have crashed right after it. */
    if (unfinished.address != 0 && is_device(unfinished.address))
        add_to_trail(unfinished.address, unfinished.size, unfinished.is_write, unfinished.site);
    for (index = trail_count < TRAIL_LENGTH ? 0 : trail_count - TRAIL_LENGTH; index < trail_count; index++) {
        const struct step *step = &trail[index % TRAIL_LENGTH];
        const unsigned long long numbers[] = {step->is_write, step->address, step->size, step->value, step->site, step->times};
        objmock_report_numbers("access", numbers, sizeof numbers / sizeof numbers[0]);
    }
}

static void script_read(struct model *model)
{
    end_trial();
    store_value((void *)model->address, model->size, model->next_read->value);
    model->next_read = model->next_read->next;
    unfinished.is_scripted = 1;
}

static void start_access(uintptr_t address, size_t size, int is_write, void *site)
{
    struct model *model = model_at(address, size);
    finish_access();
    unfinished = (struct access){address, size, site, model, 0, (char)is_write, 0};
    if (!model)
        return;
    unfinished.stored = value_at((const void *)model->address, model->size);
    if (!is_write && model->next_read)
        script_read(model);
}

static int is_aligned(uintptr_t address, size_t size)
{
    return address % (size < sizeof(uint32_t) ? size : sizeof(uint32_t)) == 0;
}

/* An access of the unit that is volatile, or may be. */
static void register_access(const volatile void *pointer, size_t size, int is_write, void *site)
{
    const uintptr_t address = (uintptr_t)pointer;
    if (!is_write && !trial.polled) {
        trial.polled = address;
        trial.polled_at = site;
    }
    /* What is no memory may be hardware, which changes by itself. */
    if (!is_memory(address))
        end_trial();
    else if (OBJMOCK_TEST_USES_REGISTERS || is_device(address))
        start_access(address, size, is_write, site);
}

/* An address that is not aligned is a wild pointer, unless the compiler knows of a packed struct. */
static inline void volatile_access(const volatile void *pointer, size_t size, int is_packed, int is_write, void *site)
{
    if (is_write)
        note_store(pointer, size);
    if (is_packed || is_aligned((uintptr_t)pointer, size))
        provide_memory((uintptr_t)pointer, size);
    register_access(pointer, size, is_write, site);
}

/* A bit for each function of the unit that is running, the innermost lowest. It is set if that function uses bit fields. */
static OBJMOCK_PER_THREAD unsigned long long uses_bit_fields;

/* It may be the source of a copy whose store has been announced but not made, so that store must stay unfinished. */
static void count_plain_read(uintptr_t address, size_t size, void *site)
{
    const struct access read = {address, size, site, NULL, 0, 0, 0};
    if (OBJMOCK_TEST_USES_REGISTERS && is_memory(address))
        record(&read);
}

static void doubtful_access(const volatile void *pointer, size_t size, int is_write, void *site)
{
    const uintptr_t address = (uintptr_t)pointer;
    if (uses_bit_fields & 1)
        provide_memory(address, size);
    if (is_write || is_device(address) || model_at(address, size) || !is_memory(address))
        register_access(pointer, size, is_write, site);
    else
        count_plain_read(address, size, site);
}

/* A hook may change plain memory, so it must have run before the unit goes on to that. But for the copy of a struct,
   gcc announces the store and then the load, and only then makes both. */
static inline void finish_before_plain_access(size_t size, int is_write)
{
    const struct model *model = unfinished.address != 0 ? unfinished.model : NULL;
    if (model && (is_write || !unfinished.is_write || size != unfinished.size
                  || value_at((const void *)model->address, model->size) != unfinished.stored))
        finish_access();
}

static inline void plain_access(const volatile void *pointer, size_t size, int is_write, void *site)
{
    finish_before_plain_access(size, is_write);
    if (is_write)
        note_store(pointer, size);
    if ((uses_bit_fields & 1) || is_device((uintptr_t)pointer))
        doubtful_access(pointer, size, is_write, site);
}

/* The copy of a whole struct or union. The compilers do not say whether that is volatile. */
static void bulk_access(const volatile void *pointer, size_t size, int is_write, void *site)
{
    enum { LARGEST_BLOCK = 4096 };
    const uintptr_t address = (uintptr_t)pointer;
    if (size == 0)
        return;
    finish_before_plain_access(size, is_write);
    if (is_write)
        note_store(pointer, size);
    if (size <= LARGEST_BLOCK && (is_aligned(address, size) || (uses_bit_fields & 1)))
        provide_memory(address, size);
    if (size <= WINDOW_BYTES || (size <= LARGEST_BLOCK && is_device(address)))
        doubtful_access(pointer, size, is_write, site);
}

/* For atomics.c. Says whether the test has scripted or hooked the place. */
int objmock_atomic_access(const volatile void *pointer, size_t size, int is_write, void *site)
{
    volatile_access(pointer, size, 0, is_write, site);
    return model_at((uintptr_t)pointer, size) != NULL;
}
