/* While a loop is on trial, this notes where the unit stores, to see whether those places come back to the same values.
   loops.c has the whole argument. */

#define MOST_CHANGED 96
#define MOST_CHANGED_BYTES 32

struct change {
    const unsigned char *address;
    size_t size;
    unsigned char before[MOST_CHANGED_BYTES];
};

static OBJMOCK_PER_THREAD struct {
    const unsigned long *loop; /* its count of turns; NULL if none is on trial */
    unsigned long next_turn, last_turn;
    struct change changes[MOST_CHANGED];
    int count;
    int has_new_place; /* since the values were taken */
    int began_alone;   /* no other thread or handler was left when it started */
    uintptr_t polled;  /* the first volatile read of a turn, with its place in the code */
    void *polled_at;
} trial;

/* Something has happened that need not happen the same way next time. */
static void end_trial(void)
{
    trial.loop = NULL;
}

static void add_change(const unsigned char *address, size_t size)
{
    int index;
    for (index = 0; index < trial.count; index++) {
        if (trial.changes[index].address == address && trial.changes[index].size >= size)
            return;
    }
    if (trial.count == MOST_CHANGED || size > MOST_CHANGED_BYTES) {
        end_trial();
        return;
    }
    trial.changes[trial.count].address = address;
    trial.changes[trial.count++].size = size;
    trial.has_new_place = 1;
}

static inline void note_store(const volatile void *address, size_t size)
{
    if (trial.loop)
        add_change((const unsigned char *)address, size);
}

/* The frames of functions that have returned lie just below ours, and hold nothing that lasts.
   No other data is this close below a stack. */
static int is_in_dead_frame(const unsigned char *address, const unsigned char *frame)
{
    return (uintptr_t)frame - (uintptr_t)address < 1 << 16;
}

/* Only once a place has been written is it sure to have a value, so they are taken a turn after it was noted. */
static void take_values(const unsigned char *frame)
{
    struct change *change;
    for (change = trial.changes; change < trial.changes + trial.count; change++) {
        if (!is_in_dead_frame(change->address, frame))
            copy_bytes(change->before, change->address, change->size);
    }
    trial.has_new_place = 0;
}

static int values_are_as_before(const unsigned char *frame)
{
    const struct change *change;
    for (change = trial.changes; change < trial.changes + trial.count; change++) {
        if (!is_in_dead_frame(change->address, frame)
            && objmock_common_bytes(change->before, change->address, change->size) < change->size)
            return 0;
    }
    return 1;
}
