/* `objmock test` puts this before a C++ test and its unit, where none of their macros can change it. */
#ifndef OBJMOCK_BEFORE_TEST_H
#define OBJMOCK_BEFORE_TEST_H

#pragma GCC system_header

#if __cplusplus < 201103L
#error "objmock needs C++11 or later for a test in C++"
#endif

extern "C" {
#include "../test/objmock_assertions.h"
#include "../test/objmock_registers.h"
void objmock_report_stop(const char *, const char *, void *const *, int);
void objmock_leave(void) __attribute__((__weak__));
}

/* Each uses those before it. */
#include "traits.h"
#include "func.h"
#include "values.h"
#include "assertions.h"
#include "registers.h"

#ifdef OBJMOCK_UNIT_IS_CPP
#include "../mock/platform.h"
extern "C" {
#include "../mock/api.h"
#include "bridge.h"
}
#include "kept.h"
#include "result.h"
#include "mock.h"
#include "../mock/basics.h"
#include "../mock/pass-on.c"
#include "variadic.h"
#endif

#endif
