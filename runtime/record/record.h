/* What a recorded unit's wrappers and the recorder know of each other. */

typedef void objmock_code(void);

enum objmock_link_kind { OBJMOCK_NO_LINK, OBJMOCK_HOLDS, OBJMOCK_TO_DATA, OBJMOCK_TO_TEXT, OBJMOCK_TO_FUNCTION };

/* A part of a value that is a pointer, or that holds some. */
struct objmock_link {
    enum objmock_link_kind kind;
    unsigned long offset;
    unsigned target; /* a shape, or for a function a crossing */
    unsigned long count;
    int is_constant;
    /* The integers beside a pointer whose product is the number of its items. */
    struct {
        unsigned long offset, size;
    } lengths[2];
};

struct objmock_shape {
    unsigned long size;
    const struct objmock_link *links;
};

enum objmock_role { OBJMOCK_ENTRY, OBJMOCK_EXTERNAL, OBJMOCK_ALLOCATOR, OBJMOCK_CALLBACK };

struct objmock_crossing {
    enum objmock_role role;
    unsigned shape; /* of its arguments and its result */
    int parameter_count; /* or -1 for any */
    objmock_code *function, *wrapper;
    objmock_code *const *slots; /* a callback's wrappers, and then NULL */
};

struct objmock_recording {
    const char *trace_name, *header;
    const struct objmock_shape *shapes;
    const struct objmock_crossing *crossings;
    unsigned crossing_count;
    const void *variables;
    unsigned shape_of_variables;
    void (*measure)(long long *);
    unsigned measure_count;
};

extern const struct objmock_recording objmock_recording;

/* The first gives what the second needs. */
int objmock_note_call(unsigned crossing, const void *call, objmock_code *target);
void objmock_note_return(unsigned crossing, const void *call, int level);

objmock_code *objmock_target_of(unsigned crossing, unsigned slot);

/* Copies, or with NULL clears. The unit may have a memcpy of its own. */
void objmock_keep(const volatile void *to, const volatile void *from, unsigned long size);

/* Where a bit-field is, from a struct in which only its bits are set. */
long long objmock_first_bit(const volatile void *mask, unsigned long size);
long long objmock_count_bits(const volatile void *mask, unsigned long size);
