/* What lets firmware run without its hardware. `objmock test` links this only if a suite needs it.
   src/hardware compiles the unit so that it calls the functions here. docs/firmware.md describes the result. */
#undef _GNU_SOURCE
#define _GNU_SOURCE
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "../compare/bytes.h"
#include "../mock/threads.h"
#include "../runner/runner.h"
#include "../test/objmock_registers.h"

/* Where the function that this stands in was called from. */
#define CALLER __builtin_return_address(0)

/* Not memcpy, in which a sanitizer would object to the bytes beside a register, or to a variable that is out of scope. */
static inline void copy_bytes(void *to, const void *from, size_t size)
{
    while (size-- > 0)
        ((volatile char *)to)[size] = ((const char *)from)[size];
}

/* Each part uses those before it. */
#ifdef __unix__
#include "host.c"
#else
#include "board.c"
#endif
#include "changes.c"
#include "history.c"
#include "models.c"
#include "accesses.c"
#include "hooks.c"
#include "api.c"
#include "assembly.c"
#include "loops.c"

void objmock_forget_hardware(void)
{
    finish_access();
    end_trial();
    zero_devices();
    while (place_count > 0)
        memset(&places[used_places[--place_count]], 0, sizeof *places);
    memset(models, 0, sizeof models);
    memset(statements, 0, sizeof statements);
    kept_write_count = scripted_count = 0;
    model_count = has_lost_places = has_lost_texts = 0;
    trail_count = turns_in_all = 0;
    uses_bit_fields = 0;
}
