/* The assertions of objmock.h in C++. Numbers, pointers and C strings follow the rules of C. */
#ifndef OBJMOCK_CPP_ASSERTIONS_H
#define OBJMOCK_CPP_ASSERTIONS_H

#ifdef __unix__
#define OBJMOCK_TEXT_BYTES 16384
#else
#define OBJMOCK_TEXT_BYTES 256
#endif

/* The mocks of a C unit do not have these. */
extern "C" int objmock_cpp_enter() __attribute__((__weak__));
extern "C" void objmock_cpp_leave(int) __attribute__((__weak__));

namespace objmock_cpp {

/* For the life of this, calls reach the real functions. */
struct unmocked {
    const int entered;
    unmocked() : entered(objmock_cpp_enter ? objmock_cpp_enter() : 0) {}

    ~unmocked()
    {
        if (objmock_cpp_leave)
            objmock_cpp_leave(entered);
    }
};

/* A value in words. A long one is cut short. */
struct words {
    char text[OBJMOCK_TEXT_BYTES];
    __SIZE_TYPE__ length;

    void add(char character)
    {
        if (length < sizeof text - 1)
            text[length++] = character;
        text[length] = 0;
    }

    void add(const char *more)
    {
        while (*more)
            add(*more++);
    }

    objmock_value value() const
    {
        return value_with(OBJMOCK_STRING, (__UINTPTR_TYPE__)text, sizeof(char *));
    }
};

/* It is in shown.h, after the test, where all the test's headers are known. */
template <class T> void show(words &, const T &);

inline const objmock_place *address_of(const objmock_place &place) { return &place; }

/* A number goes by value, so that a bit field or a constant without storage may be given. */
template <class T, class = only_if<!is_record<T>::value>> T held_value(T value) { return value; }
template <class T, class = only_if<is_record<T>::value>> const T &held_value(const T &value) { return value; }

template <class T> bool is_null_text(const T &) { return false; }
inline bool is_null_text(const char *text) { return !text; }
inline bool is_null_text(char *text) { return !text; }

template <class E, class A> void report_unequal(const objmock_place *place, const E &expected, const A &actual)
{
    static words left, right;
    const unmocked scope;
    left.length = right.length = 0;
    left.text[0] = right.text[0] = 0;
    show(left, expected);
    show(right, actual);
    const objmock_value values[] = {left.value(), right.value()};
    objmock_report_failure(place, &values[0], &values[1]);
}

template <int Number, class E, class A>
only_if<is_scalar<E>::value && is_scalar<A>::value> compare(const objmock_place *place, const E &expected, const A &actual, preferred<2>)
{
    objmock_check_equal(place, Number, value_of(expected, preferred<2>()), value_of(actual, preferred<2>()));
}

/* Two objects that only convert to numbers, as to bool, would be equal whenever those are. */
template <class E, class A, class = decltype(some<const E &>().operator==(some<const A &>()))> yes has_equals(preferred<2>);
template <class E, class A, class = decltype(operator==(some<const E &>(), some<const A &>()))> yes has_equals(preferred<1>);
template <class E, class A> flag<!is_same<E, A>::value || !is_record<E>::value> has_equals(preferred<0>);

/* A mock must not decide a check, so the functions that operator== calls are real. */
template <int Number, class E, class A, class = only_if<decltype(has_equals<E, A>(preferred<2>()))::value>,
          class = decltype(static_cast<bool>(some<const E &>() == some<const A &>()))>
void compare(const objmock_place *place, const E &expected, const A &actual, preferred<1>)
{
    const unmocked scope;
    if (is_null_text(expected) || is_null_text(actual) || !static_cast<bool>(expected == actual))
        report_unequal(place, expected, actual);
}

/* `objmock test` finds the struct's members in the debug information, by this variable and this function's name. */
template <int Number, class T> void compare_by_member(const objmock_place *place, const T &expected, const T &actual)
{
    const T *volatile objmock_compared = &expected;
    objmock_check_members(place, Number, objmock_value{OBJMOCK_MEMORY, 0, 0, objmock_compared, sizeof(T), 0},
                          objmock_value{OBJMOCK_MEMORY, 0, 0, &actual, sizeof(T), 0});
}

template <int Number, class E, class A> void compare(const objmock_place *place, const E &expected, const A &actual, preferred<0>)
{
    static_assert(is_same<E, A>::value && __is_trivially_copyable(E), "assert_eq needs an operator== for these values");
    compare_by_member<Number>(place, expected, actual);
}

/* Braces evaluate their items in order, which the arguments of a function need not be. */
template <int Number> struct equal {
    template <class E, class A> equal(const objmock_place *place, const E &expected, const A &actual)
    {
        compare<Number>(place, expected, actual, preferred<2>());
    }
};

struct near {
    template <class E, class A> near(const objmock_place *place, E expected, A actual, long double tolerance, int is_relative)
    {
        static_assert(sizeof(static_cast<long double>(expected) - static_cast<long double>(actual)) > 0, "");
        objmock_check_near(place, value_of(expected, preferred<2>()), value_of(actual, preferred<2>()), tolerance, is_relative);
    }
};

}

#undef OBJMOCK_HERE
#define OBJMOCK_HERE(check, message) objmock_cpp::address_of(objmock_place{__FILE__, __LINE__, check, message})

#undef OBJMOCK_EQUAL
#define OBJMOCK_EQUAL(text, expected, actual, message) \
    (void)objmock_cpp::equal<__COUNTER__>{OBJMOCK_HERE(text, message), objmock_cpp::held_value(expected), objmock_cpp::held_value(actual)};

#undef OBJMOCK_NEAR
#define OBJMOCK_NEAR(text, expected, actual, tolerance, is_relative) \
    ((void)objmock_cpp::near{OBJMOCK_HERE(text, 0), expected, actual, static_cast<long double>(tolerance), is_relative})

/* With C's linkage, two tests of one name are an error even in two namespaces. */
#undef OBJMOCK_CASE_AT
#define OBJMOCK_CASE_AT(function, name, line, passes_through)                                              \
    extern "C" void function();                                                                            \
    static const objmock_case function##_case = {name, __FILE__, line, passes_through, function};          \
    static const objmock_case *function##_at_line_##line __asm__(#function "_at_line_" #line)              \
        OBJMOCK_IN_CASE_LIST = &function##_case;                                                           \
    extern "C" void function()

#endif
