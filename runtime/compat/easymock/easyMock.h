/* EasyMock's C API, on objmock. Each generated easyMock_X.c has the code, so there is no library to link. */
#ifndef OBJMOCK_EASYMOCK_H
#define OBJMOCK_EASYMOCK_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#define EASYMOCK_MAX_CMP_ERR 256

/* The first two point at the arguments. It returns 0 for a match, and else may write a message. */
typedef int (*EasyMock_Matcher)(const void *actual, const void *expected, const char *paramName,
                                char *errorMessage);

/* Forgets all expectations and errors. */
void easyMock_init(void);

/* Returns 1 if every call was as expected, and none is missing. */
int easyMock_check(void);

/* The errors so far, as one text or one by one. Both are NULL if there are none. */
const char *easyMock_getErrorStr(void);
const char **easyMock_getErrorArr(unsigned int *size);

/* The setting is remembered, but errors have no call stack. */
void easyMock_setPrintCallStack(bool on);
bool easyMock_printCallStack(void);

/* If it is on, calls must come in the expected order across functions too. */
void easyMock_setCheckCallsOrder(bool on);
bool easyMock_checkCallsOrder(void);

#define EASYMOCK_DECLARE_MATCHER(name) \
    int name(const void *actual, const void *expected, const char *paramName, char *errorMessage)

EASYMOCK_DECLARE_MATCHER(cmp_char);
EASYMOCK_DECLARE_MATCHER(cmp_u_char);
EASYMOCK_DECLARE_MATCHER(cmp_short);
EASYMOCK_DECLARE_MATCHER(cmp_u_short);
EASYMOCK_DECLARE_MATCHER(cmp_int);
EASYMOCK_DECLARE_MATCHER(cmp_u_int);
EASYMOCK_DECLARE_MATCHER(cmp_long);
EASYMOCK_DECLARE_MATCHER(cmp_u_long);
EASYMOCK_DECLARE_MATCHER(cmp_long_long);
EASYMOCK_DECLARE_MATCHER(cmp_u_long_long);
EASYMOCK_DECLARE_MATCHER(cmp_float);
EASYMOCK_DECLARE_MATCHER(cmp_double);
EASYMOCK_DECLARE_MATCHER(cmp_long_double);
EASYMOCK_DECLARE_MATCHER(cmp_pointer);
EASYMOCK_DECLARE_MATCHER(cmp_str);
EASYMOCK_DECLARE_MATCHER(cmp_int128);
EASYMOCK_DECLARE_MATCHER(cmp_uint128);

#ifdef __cplusplus
}
#endif

#endif
