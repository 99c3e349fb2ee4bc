/* The functions behind objmock_registers.h. */

TABLE(struct scripted, scripted, MOST_SCRIPTED)
static unsigned scripted_count;

/* It is about the test's latest use of the API. */
static OBJMOCK_PER_THREAD struct {
    const char *file, *text;
    int line;
} question;

static __attribute__((__noreturn__)) void refuse(const char *reason)
{
    objmock_stop_test(question.file, question.line, question.text, reason);
}

const volatile void *objmock_register_at(const volatile void *pointer, size_t size, const char *file, int line,
                                         const char *text)
{
    question.file = file;
    question.line = line;
    question.text = text;
    finish_access();
    provide_memory((uintptr_t)pointer, size);
    if (!is_memory((uintptr_t)pointer))
        refuse(NO_MEMORY);
    return pointer;
}

static struct model *model_of(const volatile void *pointer, size_t size)
{
    struct model *model = model_at((uintptr_t)pointer, size);
    if (model && (model->address != (uintptr_t)pointer || model->size != size))
        refuse("it overlaps a register of another width that already has scripted reads or a hook");
    if (model)
        return model;
    if (model_count == MOST_MODELS)
        refuse("too many registers have scripted reads or hooks");
    models[model_count].address = (uintptr_t)pointer;
    models[model_count].size = size;
    return &models[model_count++];
}

/* A negative number or a complement has ones above the register's bits, up to the width of its own type. */
static int fits_in(unsigned long long value, size_t size)
{
    const unsigned long long widest = value > UINT32_MAX ? ~0ULL : UINT32_MAX;
    return size == sizeof value || value >> 8 * size == 0 || value >> 8 * size == widest >> 8 * size;
}

void objmock_script_register(const volatile void *pointer, size_t size, const unsigned long long *values, size_t count)
{
    struct model *model = model_of(pointer, size);
    for (; count > 0; count--, values++) {
        struct scripted *read = &scripted[scripted_count];
        if (scripted_count++ == MOST_SCRIPTED)
            refuse("too many reads are scripted; model the register with objmock_register_on_read");
        if (!fits_in(*values, size))
            refuse("a value does not fit in the register");
        read->value = *values;
        read->next = NULL;
        *(model->next_read ? &model->last_read->next : &model->next_read) = read;
        model->last_read = read;
    }
}

void objmock_hook_register(const volatile void *pointer, size_t size, int is_write, objmock_register_hook *hook)
{
    struct model *model = model_of(pointer, size);
    *(is_write ? &model->on_write : &model->on_read) = hook;
}

/* The sum of all places that overlap a register. `latest` is that with the latest write, or NULL. */
struct totals {
    unsigned long reads, writes, kept_writes;
    const struct place *latest;
};

static struct totals totals_of(uintptr_t address, size_t size)
{
    struct totals totals = {0, 0, 0, NULL};
    unsigned index;
    if (has_lost_places)
        refuse("the unit has used more addresses than can be counted");
    for (index = 0; index < place_count; index++) {
        const struct place *place = &places[used_places[index]];
        if (!overlaps(place->address, place->size, address, size))
            continue;
        totals.reads += place->reads;
        totals.writes += place->writes;
        totals.kept_writes += place->kept_writes;
        if (place->latest_number > (totals.latest ? totals.latest->latest_number : 0))
            totals.latest = place;
    }
    return totals;
}

long objmock_count_accesses(const volatile void *pointer, size_t size, int is_write)
{
    const struct totals totals = totals_of((uintptr_t)pointer, size);
    return (long)(is_write ? totals.writes : totals.reads);
}

static unsigned long long value_in(const struct window *window, uintptr_t address, size_t size)
{
    if (address < window->start || address + size > window->start + WINDOW_BYTES)
        refuse("the register is not aligned, and only a part of it was written");
    return value_at(window->bytes + (address - window->start), size);
}

unsigned long long objmock_value_written(const volatile void *pointer, size_t size, long index)
{
    const uintptr_t address = (uintptr_t)pointer;
    const struct totals totals = totals_of(address, size);
    long number = index < 0 ? (long)totals.writes + index : index;
    const struct write *write = writes;
    if (number < 0 || number >= (long)totals.writes)
        refuse("the unit did not make that write");
    if (number == (long)totals.writes - 1)
        return value_in(&totals.latest->latest, address, size);
    if (number >= (long)totals.kept_writes)
        refuse("that write is no longer kept; collect the values with objmock_register_on_write");
    while (!overlaps(write->place->address, write->place->size, address, size) || number-- > 0)
        write++;
    return value_in(&write->window, address, size);
}
