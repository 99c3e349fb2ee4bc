/* CException's API, for a project that has no copy of it. */
#ifndef _CEXCEPTION_H
#define _CEXCEPTION_H

#include <setjmp.h>

#ifdef CEXCEPTION_USE_CONFIG_FILE
#include "CExceptionConfig.h"
#endif

#pragma GCC system_header

#ifndef CEXCEPTION_T
#define CEXCEPTION_T unsigned int
#endif
#ifndef CEXCEPTION_NONE
#define CEXCEPTION_NONE (0x5A5A5A5A)
#endif
#ifndef CEXCEPTION_NUM_ID
#define CEXCEPTION_NUM_ID 1
#endif
#ifndef CEXCEPTION_GET_ID
#define CEXCEPTION_GET_ID 0
#endif
#ifndef CEXCEPTION_NO_CATCH_HANDLER
#define CEXCEPTION_NO_CATCH_HANDLER(id)
#endif

/* One for each task. */
struct objmock_exceptions {
    jmp_buf *innermost;
    CEXCEPTION_T thrown;
};
extern volatile struct objmock_exceptions objmock_exceptions[CEXCEPTION_NUM_ID];
#define OBJMOCK_EXCEPTIONS (objmock_exceptions[CEXCEPTION_GET_ID])

/* Try opens two blocks that Catch closes. */
#define Try                                                          \
    {                                                                \
        jmp_buf objmock_try;                                         \
        jmp_buf *const objmock_outer = OBJMOCK_EXCEPTIONS.innermost; \
        OBJMOCK_EXCEPTIONS.innermost = &objmock_try;                 \
        if (setjmp(objmock_try) == 0) {

#define Catch(caught)                                                \
            OBJMOCK_EXCEPTIONS.thrown = CEXCEPTION_NONE;             \
        } else {                                                     \
            (caught) = OBJMOCK_EXCEPTIONS.thrown;                    \
            (void)(caught);                                          \
        }                                                            \
        OBJMOCK_EXCEPTIONS.innermost = objmock_outer;                \
    }                                                                \
    if (OBJMOCK_EXCEPTIONS.thrown != (CEXCEPTION_T)CEXCEPTION_NONE)

#define ExitTry() Throw(CEXCEPTION_NONE)

/* It returns if no Try is open. */
void Throw(CEXCEPTION_T);

#endif
