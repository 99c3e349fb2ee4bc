/* The core of the mocks, for a C++ unit under `objmock test`. */
#include "../mock/platform.h"
#include "../runner/runner.h"

#include "../mock/api.h"
#include "bridge.h"

/* The controls are in C++, and so the core gets an empty set. */
#define objmock objmock_no_controls
struct objmock_controls {
    int nothing;
};

#define OBJMOCK_TEST_HAS_ENDED (objmock_result->has_ended)

/* Each uses those before it. */
#include "../mock/basics.h"
#include "../mock/threads.h"
#include "../mock/lock.c"
#include "../mock/core.c"
#include "bridge.c"

static void objmock_prepare(void)
{
}

void objmock_verify(void)
{
}

/* A call of this keeps clang from seeing that a function cannot throw, as its mock may. */
void objmock_may_throw(void)
{
}
