/* CppUMock's C interface leads to the same mock() as its C++ one. */
#include <CppUTestExt/MockSupport_c.h>

/* andReturnValue(1) gives an int whatever the function returns, so any number is accepted for any other. */
OBJMOCK_HELPER long long objmock_as_integer(MockValue_c given)
{
    switch ((int)given.type) {
    case MOCKVALUETYPE_BOOL:
        return given.value.boolValue;
    case MOCKVALUETYPE_INTEGER:
        return given.value.intValue;
    case MOCKVALUETYPE_UNSIGNED_INTEGER:
        return given.value.unsignedIntValue;
    case MOCKVALUETYPE_LONG_INTEGER:
        return given.value.longIntValue;
    case MOCKVALUETYPE_UNSIGNED_LONG_INTEGER:
        return (long long)given.value.unsignedLongIntValue;
    case MOCKVALUETYPE_DOUBLE:
        return (long long)given.value.doubleValue;
    default:
        return given.value.longLongIntValue;
    }
}

OBJMOCK_HELPER double objmock_as_real(MockValue_c given)
{
    return given.type == MOCKVALUETYPE_DOUBLE ? given.value.doubleValue : (double)objmock_as_integer(given);
}

/* In C++, NULL is a number too. */
OBJMOCK_HELPER __UINTPTR_TYPE__ objmock_as_address(MockValue_c given)
{
    if (given.type == MOCKVALUETYPE_INTEGER || given.type == MOCKVALUETYPE_LONG_INTEGER)
        return (__UINTPTR_TYPE__)objmock_as_integer(given);
    return (__UINTPTR_TYPE__)given.value.constPointerValue;
}
