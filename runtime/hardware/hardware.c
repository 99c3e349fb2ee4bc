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
