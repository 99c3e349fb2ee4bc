/* The recorder: writes each call that crosses a unit's boundary to its trace. docs/legacy.md has the format.

   It uses nothing of the C library but getenv, errno and syscall, since the program may have its own of anything else. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "record.h"

#define HIDDEN __attribute__((__visibility__("hidden")))

/* The bounds of the unit's code, and then of its variables. */
#define BOUNDS(number) HIDDEN extern const unsigned char objmock_start_##number[], objmock_end_##number[]
BOUNDS(0);
BOUNDS(1);
BOUNDS(2);
BOUNDS(3);
BOUNDS(4);

/* Each uses those before it. */
#include "trace.c"
#include "callbacks.c"
#include "snapshot.c"

#define MOST_STATE_BYTES (1 << 20)
#define EDGE_BITS (1 << 20)

enum { CHANGES_STATE = 1 };

/* Even while the program runs, odd while the unit does. Only the outermost call into the unit is recorded. */
static __thread int level;
static __thread uint32_t state_at_entry, new_edges;
static __thread uintptr_t latest_place;
static unsigned char seen_edges[EDGE_BITS / 8];

/* The compiler calls this at each branch of the unit. */
void __sanitizer_cov_trace_pc(void)
{
    const uintptr_t place = (uintptr_t)__builtin_return_address(0) - (uintptr_t)objmock_start_0;
    const uint32_t edge = (uint32_t)(place * 40503u ^ latest_place) % EDGE_BITS;
    const unsigned char bit = (unsigned char)(1 << edge % 8);
    latest_place = place;
    if (level == 1 && !(seen_edges[edge / 8] & bit)) {
        __atomic_fetch_or(&seen_edges[edge / 8], bit, __ATOMIC_RELAXED);
        new_edges++;
    }
}

/* Very large variables count as changed by every call. */
static uint32_t hash_of_state(void)
{
    static uint32_t unknown;
    const unsigned char *const bounds[][2] = {
        {objmock_start_1, objmock_end_1}, {objmock_start_2, objmock_end_2}, {objmock_start_3, objmock_end_3}, {objmock_start_4, objmock_end_4}};
    uint32_t hash = FIRST_HASH;
    unsigned index;
    for (index = 0; index < sizeof bounds / sizeof bounds[0]; index++) {
        const size_t size = (uintptr_t)bounds[index][1] - (uintptr_t)bounds[index][0];
        if (size > MOST_STATE_BYTES)
            return ++unknown;
        hash = hashed(hash, bounds[index][0], size);
    }
    return hash;
}

static void write_crossing(enum kind kind, unsigned crossing, const void *call, uint64_t detail, uint32_t flags)
{
    const struct objmock_crossing *const described = &objmock_recording.crossings[crossing];
    const int old_errno = errno;
    struct record *const record = start_record(kind);
    if (record) {
        struct snapshot snapshot;
        start_snapshot(&snapshot, record, kind == ENTRY || kind == RETURN);
        record->crossing = crossing;
        record->detail = detail;
        record->flags = flags;
        record->error = old_errno;
        add_block(&snapshot, (uintptr_t)call, described->shape, 1, 0, 1);
        if (described->role == OBJMOCK_ENTRY)
            add_block(&snapshot, (uintptr_t)objmock_recording.variables, objmock_recording.shape_of_variables, 1, 0, 1);
        /* Of an allocator only the addresses matter, and the length of a copied string. */
        if (described->role != OBJMOCK_ALLOCATOR || kind == RETURN)
            follow_pointers(&snapshot);
        finish_record(record);
    }
    errno = old_errno;
}

int objmock_note_call(unsigned crossing, const void *call, objmock_code *target)
{
    const int is_entry = objmock_recording.crossings[crossing].role == OBJMOCK_ENTRY;
    const int outer = level;
    if (is_entry && outer == 0) {
        state_at_entry = hash_of_state();
        new_edges = 0;
        latest_place = 0;
        write_crossing(ENTRY, crossing, call, 0, 0);
    } else if (!is_entry && outer == 1) {
        write_crossing(CALL, crossing, call, (uintptr_t)target, 0);
    }
    if (is_entry == (outer % 2 == 0))
        level = outer + 1;
    return outer;
}

void objmock_note_return(unsigned crossing, const void *call, int outer)
{
    const int is_entry = objmock_recording.crossings[crossing].role == OBJMOCK_ENTRY;
    level = outer;
    if (is_entry && outer == 0)
        write_crossing(EXIT, crossing, call, new_edges, hash_of_state() != state_at_entry ? CHANGES_STATE : 0);
    else if (!is_entry && outer == 1)
        write_crossing(RETURN, crossing, call, 0, 0);
}

long long objmock_first_bit(const volatile void *mask, unsigned long size)
{
    unsigned long bit = 0;
    while (bit < 8 * size && !(((const volatile unsigned char *)mask)[bit / 8] >> bit % 8 & 1))
        bit++;
    return (long long)bit;
}

long long objmock_count_bits(const volatile void *mask, unsigned long size)
{
    long long count = 0;
    unsigned long bit;
    for (bit = 0; bit < 8 * size; bit++)
        count += ((const volatile unsigned char *)mask)[bit / 8] >> bit % 8 & 1;
    return count;
}
