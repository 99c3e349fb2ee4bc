/* Which wrapper a call through a pointer goes to. The recorder learns the type of one of the program's functions when
   it meets a pointer to it among the data that comes into the unit. */

#define MOST_CALLBACKS 1024

static struct callback {
    objmock_code *target;
    unsigned crossing;
    int slot;    /* counting from 1, once it has been called */
    int is_sure; /* it was an argument or a constant, and so not an old value in memory that is yet to be filled */
} callbacks[MOST_CALLBACKS];
static unsigned callback_count;
static char is_changing;

/* A fork may have copied the lock without its holder, so nobody waits for long. */
static int lock_callbacks(void)
{
    long tries = 0;
    while (__atomic_test_and_set(&is_changing, __ATOMIC_ACQUIRE)) {
        if (++tries > 1000)
            return 0;
        syscall(SYS_sched_yield);
    }
    return 1;
}

static void note_callback(objmock_code *target, unsigned crossing, int is_sure)
{
    const int is_units = (uintptr_t)target - (uintptr_t)objmock_start_0 < (uintptr_t)objmock_end_0 - (uintptr_t)objmock_start_0;
    unsigned index = 0;
    if (!target || is_units || !lock_callbacks())
        return;
    while (index < callback_count && !(callbacks[index].target == target && callbacks[index].crossing == crossing))
        index++;
    if (index < MOST_CALLBACKS) {
        callbacks[index].target = target;
        callbacks[index].crossing = crossing;
        callbacks[index].is_sure |= is_sure;
        __atomic_store_n(&callback_count, callback_count + (index == callback_count), __ATOMIC_RELEASE);
    }
    __atomic_clear(&is_changing, __ATOMIC_RELEASE);
}

static void give_slot(struct callback *callback)
{
    int used = 0;
    unsigned index;
    if (!lock_callbacks())
        return;
    for (index = 0; index < callback_count; index++)
        used += callbacks[index].crossing == callback->crossing && callbacks[index].slot > 0;
    if (callback->slot == 0 && objmock_recording.crossings[callback->crossing].slots[used])
        callback->slot = used + 1;
    __atomic_clear(&is_changing, __ATOMIC_RELEASE);
}

objmock_code *objmock_target_of(unsigned crossing, unsigned slot)
{
    const struct callback *each = callbacks;
    while (!(each->crossing == crossing && each->slot == (int)slot + 1))
        each++;
    return each->target;
}

/* A wrapper of the wrong type would change the call, so in doubt the function is called as it is. */
objmock_code *objmock_route(objmock_code *target, int argument_count)
{
    const struct objmock_crossing *const crossings = objmock_recording.crossings;
    const unsigned count = __atomic_load_n(&callback_count, __ATOMIC_ACQUIRE);
    struct callback *chosen = NULL, *each;
    int rivals = 0;
    unsigned index;
    for (index = 0; target && index < objmock_recording.crossing_count; index++) {
        if (crossings[index].function == target && crossings[index].role != OBJMOCK_ENTRY)
            return crossings[index].wrapper;
    }
    for (each = callbacks; each < callbacks + count; each++) {
        const int wanted = crossings[each->crossing].parameter_count;
        if (each->target != target || (wanted >= 0 && wanted != argument_count))
            continue;
        if (!chosen || each->is_sure > chosen->is_sure)
            chosen = each, rivals = 0;
        else if (each->is_sure == chosen->is_sure)
            rivals++;
    }
    if (!chosen || rivals > 0)
        return target;
    if (chosen->slot == 0)
        give_slot(chosen);
    return chosen->slot > 0 ? crossings[chosen->crossing].slots[chosen->slot - 1] : target;
}
