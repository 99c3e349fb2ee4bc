/* What the unit has read and written. A test asks afterwards, and with a width of its own, so accesses are kept by
   their own address and size, and a question is about all that overlap the register. */

#define WINDOW_BYTES 8
#define TRAIL_LENGTH 8

/* The bytes around a write, just after it. They give a whole register's value even if only a part was written. */
struct window {
    uintptr_t start;
    unsigned char bytes[WINDOW_BYTES];
};

struct place {
    uintptr_t address; /* 0 if it is free */
    size_t size;
    unsigned long reads, writes, kept_writes;
    unsigned long long latest_number; /* among all writes */
    struct window latest;
};

struct write {
    const struct place *place;
    struct window window;
};

TABLE(struct place, places, MOST_PLACES)
TABLE(struct write, writes, MOST_WRITES)
TABLE(unsigned, used_places, MOST_PLACES)
static unsigned place_count, kept_write_count;
static unsigned long long write_number;
static int has_lost_places;

static int overlaps(uintptr_t first, size_t first_size, uintptr_t second, size_t second_size)
{
    return first - second < second_size || second - first < first_size;
}

/* NULL if there is no room for a new one. A quarter stays free, to keep the search short. */
static struct place *place_for(uintptr_t address, size_t size)
{
    unsigned slot = (uint32_t)(address * 2654435761u) / (UINT32_MAX / MOST_PLACES + 1);
    for (; places[slot].address != 0; slot = (slot + 1) % MOST_PLACES) {
        if (places[slot].address == address && places[slot].size == size)
            return &places[slot];
    }
    if (place_count >= MOST_PLACES / 4 * 3) {
        has_lost_places = 1;
        return NULL;
    }
    used_places[place_count++] = slot;
    places[slot].address = address;
    places[slot].size = size;
    return &places[slot];
}

static void keep_write(struct place *place)
{
    const uintptr_t aligned = place->address - place->address % WINDOW_BYTES;
    const int fits = place->address + place->size <= aligned + WINDOW_BYTES;
    place->writes++;
    place->latest_number = ++write_number;
    place->latest.start = fits ? aligned : place->address;
    if (fits)
        copy_bytes(place->latest.bytes, (const void *)aligned, WINDOW_BYTES);
    else
        copy_bytes(place->latest.bytes, (const void *)place->address, place->size);
    if (kept_write_count < MOST_WRITES && place->kept_writes < MOST_WRITES_OF_PLACE) {
        place->kept_writes++;
        writes[kept_write_count].place = place;
        writes[kept_write_count++].window = place->latest;
    }
}

/* A larger access, such as the copy of a struct, counts as one for each word. */
static void keep_access(uintptr_t address, size_t size, int is_write)
{
    const size_t step = size <= WINDOW_BYTES ? size : sizeof(uint32_t);
    size_t offset;
    for (offset = 0; offset < size; offset += step) {
        struct place *place = place_for(address + offset, size - offset < step ? size - offset : step);
        if (place && is_write)
            keep_write(place);
        else if (place)
            place->reads++;
    }
}

/* Any size up to 8 bytes, in the CPU's own order. */
static unsigned long long value_at(const void *bytes, size_t size)
{
    const size_t skipped = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof(long long) - size : 0;
    unsigned long long value = 0;
    copy_bytes((char *)&value + skipped, bytes, size);
    return value;
}

static void store_value(void *bytes, size_t size, unsigned long long value)
{
    const size_t skipped = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof(long long) - size : 0;
    copy_bytes(bytes, (const char *)&value + skipped, size);
}

/* The latest accesses, for the report of a test that fails. Equal ones in a row are one entry. */
struct step {
    unsigned long long is_write, address, size, value, site, times;
};

static struct step trail[TRAIL_LENGTH];
static unsigned long trail_count;

static void add_to_trail(uintptr_t address, size_t size, int is_write, void *site)
{
    const size_t shown = size < WINDOW_BYTES ? size : WINDOW_BYTES;
    const unsigned long long value = value_at((const void *)address, shown);
    struct step *latest = &trail[(trail_count + TRAIL_LENGTH - 1) % TRAIL_LENGTH];
    if (latest->site == (uintptr_t)site && latest->address == address && latest->value == value)
        latest->times++;
    else
        trail[trail_count++ % TRAIL_LENGTH] = (struct step){(unsigned)is_write, address, shown, value, (uintptr_t)site, 1};
}
