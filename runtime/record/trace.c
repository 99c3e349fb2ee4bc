/* The trace's file. Each record is one write to its end, so threads and processes cannot mix theirs up. */

#define SIGNATURE "objmock trace 1\n"
#define MOST_RECORD_BYTES (1 << 20)
#define MOST_TRACE_BYTES (256 << 20)
#define FIRST_HASH 2166136261u
/* The program may count on the lowest descriptors. */
#define LOWEST_DESCRIPTOR 500

#ifdef SYS_mmap2
#define MMAP SYS_mmap2
#define FCNTL SYS_fcntl64
#else
#define MMAP SYS_mmap
#define FCNTL SYS_fcntl
#endif

enum kind { HEADER, ENTRY, EXIT, CALL, RETURN, FULL };

struct record {
    uint32_t size, checksum; /* of the whole record, and of all that follows the checksum */
    uint32_t kind, unit, process, thread, crossing, flags;
    uint64_t detail;
    int32_t error;
    uint32_t unused;
};

static int trace = -1;
static uint32_t unit_hash;
static unsigned long written_bytes;
static __thread struct record *buffer;
static __thread int is_writing;

void objmock_keep(const volatile void *to, const volatile void *from, unsigned long size)
{
    volatile unsigned char *const target = (volatile unsigned char *)to;
    while (size-- > 0)
        target[size] = from ? ((const volatile unsigned char *)from)[size] : 0;
}

/* FNV-1a. */
static uint32_t hashed(uint32_t hash, const void *bytes, size_t size)
{
    const unsigned char *next = bytes;
    while (size-- > 0)
        hash = (hash ^ *next++) * 16777619u;
    return hash;
}

static size_t length_of(const char *text)
{
    const volatile char *end = text;
    while (*end)
        end++;
    return (size_t)(end - text);
}

/* NULL if nothing is to be written, as in a signal handler that has interrupted another record. */
static struct record *start_record(enum kind kind)
{
    if (trace < 0 || is_writing)
        return NULL;
    if (!buffer) {
        const long address = syscall(MMAP, NULL, MOST_RECORD_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (address == -1)
            return NULL;
        buffer = (struct record *)address;
    }
    is_writing = 1;
    objmock_keep(buffer, NULL, sizeof *buffer);
    buffer->size = sizeof *buffer;
    buffer->kind = kind;
    buffer->unit = unit_hash;
    buffer->process = (uint32_t)syscall(SYS_getpid);
    buffer->thread = (uint32_t)syscall(SYS_gettid);
    return buffer;
}

static void finish_record(struct record *record)
{
    if (__atomic_add_fetch(&written_bytes, record->size, __ATOMIC_RELAXED) > MOST_TRACE_BYTES) {
        record->kind = FULL;
        record->size = sizeof *record;
    }
    record->checksum = hashed(FIRST_HASH, &record->kind, record->size - 2 * sizeof(uint32_t));
    /* After half a record, as on a full disk, no other could be read. */
    if (syscall(SYS_write, trace, record, (size_t)record->size) != (long)record->size || record->kind == FULL)
        trace = -1;
    is_writing = 0;
}

/* It has the compiler's numbers, the address of each function, and then the text of the header. */
static void write_header(void)
{
    const struct objmock_recording *const all = &objmock_recording;
    const size_t length = length_of(all->header), count = all->measure_count + all->crossing_count;
    struct record *const record = sizeof *record + 8 * count + length < MOST_RECORD_BYTES ? start_record(HEADER) : NULL;
    long long *numbers;
    unsigned index;
    if (!record)
        return;
    numbers = (long long *)(record + 1);
    all->measure(numbers);
    for (index = 0; index < all->crossing_count; index++) {
        const struct objmock_crossing *const crossing = &all->crossings[index];
        numbers[all->measure_count + index] = (long long)(uintptr_t)(crossing->role == OBJMOCK_ENTRY ? crossing->wrapper : crossing->function);
    }
    objmock_keep(numbers + count, all->header, length);
    record->detail = count;
    record->size += (uint32_t)(8 * count + length);
    finish_record(record);
}

/* The first program to open the trace empties it. One that starts while that is running adds to it. */
static __attribute__((__constructor__(101))) void open_trace(void)
{
    const int old_errno = errno;
    const char *const chosen = getenv("OBJMOCK_TRACE");
    const char *const name = chosen && *chosen ? chosen : objmock_recording.trace_name;
    const int opened = (int)syscall(SYS_openat, AT_FDCWD, name, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (opened >= 0) {
        trace = (int)syscall(FCNTL, opened, F_DUPFD_CLOEXEC, LOWEST_DESCRIPTOR);
        if (trace < 0)
            trace = opened;
        else
            syscall(SYS_close, opened);
        if (syscall(SYS_flock, trace, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
            syscall(SYS_ftruncate, trace, 0);
            syscall(SYS_write, trace, SIGNATURE, sizeof SIGNATURE - 1);
        }
        syscall(SYS_flock, trace, LOCK_SH);
        unit_hash = hashed(FIRST_HASH, objmock_recording.header, length_of(objmock_recording.header));
        write_header();
    }
    errno = old_errno;
}
