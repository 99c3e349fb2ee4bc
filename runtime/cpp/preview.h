/* For the preview of a test, which is compiled and never run. See src/suite/cpp/preview.ts. */
#pragma GCC system_header

#include "../test/objmock.h"

namespace objmock_cpp {

struct anything {
    template <class T> const anything &operator=(T &&) const { return *this; }
    template <class T> operator T() const { __builtin_trap(); }
    template <class... T> anything operator()(T &&...) const { return *this; }
    template <class T> anything operator[](T) const { return *this; }
    anything operator*() const;
    bool operator!() const;
};

#define OBJMOCK_ANY_OPERATOR(sign)                                   \
    template <class T> int operator sign(const anything &, T &&);    \
    template <class T> int operator sign(const T &, anything &&);
OBJMOCK_ANY_OPERATOR(+)
OBJMOCK_ANY_OPERATOR(-)
OBJMOCK_ANY_OPERATOR(<)
OBJMOCK_ANY_OPERATOR(>)
OBJMOCK_ANY_OPERATOR(==)
OBJMOCK_ANY_OPERATOR(!=)

template <class... T> void use(const T &...) {}

}

#undef assert_eq
#define assert_eq(...) objmock_cpp::use(__VA_ARGS__)
#define MAIN(...) main(__VA_ARGS__)
