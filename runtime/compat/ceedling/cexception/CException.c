#include "CException.h"

volatile struct objmock_exceptions objmock_exceptions[CEXCEPTION_NUM_ID];

void Throw(CEXCEPTION_T id)
{
    OBJMOCK_EXCEPTIONS.thrown = id;
    if (OBJMOCK_EXCEPTIONS.innermost)
        longjmp(*OBJMOCK_EXCEPTIONS.innermost, 1);
    CEXCEPTION_NO_CATCH_HANDLER(id);
}
