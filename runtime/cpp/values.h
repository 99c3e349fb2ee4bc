/* From the values of C++ to those that the runner compares and shows. */
#ifndef OBJMOCK_VALUES_H
#define OBJMOCK_VALUES_H

namespace objmock_cpp {

inline objmock_value value_with(objmock_kind kind, unsigned long long integer, __SIZE_TYPE__ size)
{
    return objmock_value{kind, integer, 0, nullptr, size, 0};
}

template <class T> struct is_real : flag<is_same<T, float>::value || is_same<T, double>::value || is_same<T, long double>::value> {};

inline objmock_value value_of(decltype(nullptr), preferred<2>) { return value_with(OBJMOCK_POINTER, 0, sizeof(void *)); }

template <class T> objmock_value value_of(T *pointer, preferred<2>)
{
    return value_with(is_same<bare<T>, char>::value ? OBJMOCK_STRING : OBJMOCK_POINTER, (__UINTPTR_TYPE__)pointer, sizeof pointer);
}

template <class T> only_if<is_real<T>::value, objmock_value> value_of(T real, preferred<1>)
{
    return objmock_value{OBJMOCK_REAL, 0, real, nullptr, sizeof real, 0};
}

template <class T, bool = __is_enum(T)> struct number_for { typedef T result; };
template <class T> struct number_for<T, true> { typedef __underlying_type(T) result; };

/* Integers, characters and enumerations. */
template <class T, class = only_if<!is_record<T>::value>, class Number = typename number_for<T>::result,
          class = decltype(some<Number>() % 1)>
objmock_value value_of(const T &given, preferred<0>)
{
    const Number number = static_cast<Number>(given);
    const objmock_kind kind = is_same<T, char>::value ? OBJMOCK_CHARACTER : Number(-1) < Number(1) ? OBJMOCK_SIGNED : OBJMOCK_UNSIGNED;
    const unsigned long long upper = static_cast<unsigned long long>((0LL + number) >> 32 >> 32);
    return objmock_value{kind, static_cast<unsigned long long>(number), 0, nullptr, sizeof number, upper};
}

template <class T, class = only_if<!is_record<T>::value>, class = decltype(value_of(some<T>(), preferred<2>()))>
yes test_scalar(int);
template <class T> no test_scalar(...);
template <class T> struct is_scalar : decltype(test_scalar<T>(0)) {};

/* A trace never reads through a pointer or a reference, and shows an object by its address. */
template <class T> objmock_value traced(T &argument, yes) { return objmock_unread(value_of(argument, preferred<2>())); }
template <class T> objmock_value traced(T &argument, no) { return value_with(OBJMOCK_POINTER, (__UINTPTR_TYPE__)__builtin_addressof(argument), sizeof(void *)); }

template <class P> struct is_traced_as_value : is_scalar<P> {};
template <class P> struct is_traced_as_value<P &> : no {};
template <class P> struct is_traced_as_value<P &&> : no {};

template <class... P> void trace(const char *name, void *site, P &...arguments)
{
    const objmock_value values[] = {traced(arguments, is_traced_as_value<P>())..., objmock_value()};
    objmock_trace(name, site, values, sizeof...(P));
}

}

#define OBJMOCK_TRACE_CALL(function, site, arguments) objmock_cpp::trace<P...>(function.name, site, arguments...)

#endif
