/* Copies a call's arguments into a record, and what their pointers lead to, the nearest first. */

#define MOST_DEPTH 16
#define MOST_BLOCKS 128
#define MOST_BLOCK_BYTES 65536
#define PAGE_BYTES 4096

struct block {
    uint64_t address;
    uint32_t shape, size; /* its bytes follow, padded to a multiple of 8 */
};

struct snapshot {
    struct record *record;
    int comes_in; /* so its pointers to functions are the program's */
    unsigned count;
    struct block *blocks[MOST_BLOCKS];
    unsigned char depths[MOST_BLOCKS], are_sure[MOST_BLOCKS];
};

static void start_snapshot(struct snapshot *snapshot, struct record *record, int comes_in)
{
    snapshot->record = record;
    snapshot->comes_in = comes_in;
    snapshot->count = 0;
}

/* A pointer may lead anywhere, so the system does the reading. Gives the number of bytes that it could read. */
static size_t read_memory(void *to, uintptr_t address, size_t size)
{
    const struct iovec here = {to, size}, there = {(void *)address, size};
    const long count = syscall(SYS_process_vm_readv, (long)buffer->process, &here, 1L, &there, 1L, 0L);
    int ends[2];
    long copied = 0;
    if (count >= 0 || errno == EFAULT)
        return count > 0 ? (size_t)count : 0;
    /* A container may forbid that call. */
    if (syscall(SYS_pipe2, ends, O_NONBLOCK | O_CLOEXEC) != 0)
        return 0;
    if (syscall(SYS_write, ends[1], address, size) > 0)
        copied = syscall(SYS_read, ends[0], to, size);
    syscall(SYS_close, ends[0]);
    syscall(SYS_close, ends[1]);
    return copied > 0 ? (size_t)copied : 0;
}

/* With its NUL, if that comes within `most` bytes. */
static size_t read_text(unsigned char *to, uintptr_t address, size_t most)
{
    size_t length = 0;
    while (length < most) {
        const size_t to_page_end = PAGE_BYTES - (address + length) % PAGE_BYTES;
        const size_t end = length + read_memory(to + length, address + length, to_page_end < most - length ? to_page_end : most - length);
        if (end == length)
            break;
        while (length < end) {
            if (to[length++] == 0)
                return length;
        }
    }
    return length;
}

/* A count of zero asks for a string. */
static void add_block(struct snapshot *snapshot, uintptr_t address, unsigned shape, uint64_t count, unsigned depth, int is_sure)
{
    struct record *const record = snapshot->record;
    struct block *const block = (struct block *)((char *)record + record->size);
    const size_t item = objmock_recording.shapes[shape].size;
    unsigned index;
    if (address < PAGE_BYTES || item == 0 || depth > MOST_DEPTH || snapshot->count == MOST_BLOCKS)
        return;
    if (record->size + sizeof *block + MOST_BLOCK_BYTES > MOST_RECORD_BYTES)
        return;
    if (count > MOST_BLOCK_BYTES / item)
        count = MOST_BLOCK_BYTES / item;
    for (index = 0; index < snapshot->count; index++) {
        const struct block *const other = snapshot->blocks[index];
        if (other->address == address && other->shape == shape && other->size >= count * item)
            return;
    }
    block->address = address;
    block->shape = shape;
    block->size = (uint32_t)(count == 0 && item == 1 ? read_text((unsigned char *)(block + 1), address, MOST_BLOCK_BYTES)
                                                     : read_memory(block + 1, address, (size_t)count * item) / item * item);
    if (block->size == 0)
        return;
    /* The padding must hold nothing of an earlier record. */
    objmock_keep((char *)(block + 1) + block->size, NULL, -block->size % 8);
    record->size += (uint32_t)sizeof *block + (block->size + 7) / 8 * 8;
    snapshot->depths[snapshot->count] = (unsigned char)depth;
    snapshot->are_sure[snapshot->count] = (unsigned char)is_sure;
    snapshot->blocks[snapshot->count++] = block;
}

static uint64_t number_at(const unsigned char *bytes, size_t size)
{
    uint64_t number = 0;
    objmock_keep(&number, bytes, size < sizeof number ? size : sizeof number);
    return number;
}

static void follow_links(struct snapshot *snapshot, unsigned from, unsigned shape, const unsigned char *value)
{
    const struct objmock_link *link;
    for (link = objmock_recording.shapes[shape].links; link && link->kind != OBJMOCK_NO_LINK; link++) {
        const unsigned char *const part = value + link->offset;
        uint64_t count = link->kind == OBJMOCK_TO_TEXT && link->lengths[0].size == 0 ? 0 : link->count;
        uintptr_t address;
        unsigned index;
        if (link->kind == OBJMOCK_HOLDS) {
            for (index = 0; index < link->count; index++)
                follow_links(snapshot, from, link->target, part + index * objmock_recording.shapes[link->target].size);
            continue;
        }
        address = (uintptr_t)number_at(part, sizeof address);
        for (index = 0; index < 2 && link->lengths[index].size > 0; index++)
            count *= number_at(value + link->lengths[index].offset, link->lengths[index].size);
        if (link->kind == OBJMOCK_TO_FUNCTION && snapshot->comes_in)
            note_callback((objmock_code *)address, link->target, snapshot->are_sure[from]);
        else if (link->kind == OBJMOCK_TO_TEXT || (link->kind == OBJMOCK_TO_DATA && count > 0))
            add_block(snapshot, address, link->target, count, snapshot->depths[from] + 1u, link->is_constant && snapshot->are_sure[from]);
    }
}

static void follow_pointers(struct snapshot *snapshot)
{
    unsigned index;
    for (index = 0; index < snapshot->count; index++) {
        const struct block *const block = snapshot->blocks[index];
        const struct objmock_shape *const shape = &objmock_recording.shapes[block->shape];
        size_t offset;
        for (offset = 0; shape->links && offset < block->size; offset += shape->size)
            follow_links(snapshot, index, block->shape, (const unsigned char *)(block + 1) + offset);
    }
}
