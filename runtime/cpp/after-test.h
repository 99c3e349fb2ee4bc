/* `objmock test` puts this after a C++ test, where it can tell which headers of the library the test has. */
#pragma GCC system_header

#if defined _GLIBCXX_OSTREAM || defined _LIBCPP_OSTREAM
#include <sstream>
#define OBJMOCK_HAS_STREAMS
#endif

#if defined __cpp_exceptions && defined __has_include
#if __has_include(<exception>)
#include <exception>
#define OBJMOCK_HAS_EXCEPTIONS
#endif
#endif

#include "shown.h"

#ifdef OBJMOCK_HAS_EXCEPTIONS
#include "exceptions.h"
#endif

#ifdef GTEST_TEST
#include "gtest-checks.h"
#endif
