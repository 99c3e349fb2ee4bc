/* What the mocks must know of a type. They use no header of the C++ library, which a board may not have, and whose
   names could clash with the unit's. */
#ifndef OBJMOCK_TRAITS_H
#define OBJMOCK_TRAITS_H

namespace objmock_cpp {
struct place {
    void *address;
};
}

inline void *operator new(__SIZE_TYPE__, objmock_cpp::place where) { return where.address; }
inline void operator delete(void *, objmock_cpp::place) {}

namespace objmock_cpp {

/* Only for use in decltype. */
template <class T> T &&some() noexcept;

/* It lets any type stand before a name, as in `type<void (*)(int)> handler`. */
template <class T> using type = T;

template <bool Value> struct flag { static constexpr bool value = Value; };
typedef flag<true> yes;
typedef flag<false> no;

template <int Rank> struct preferred : preferred<Rank - 1> {};
template <> struct preferred<0> {};

template <bool Condition, class T = void> struct only_if_ {};
template <class T> struct only_if_<true, T> { typedef T result; };
template <bool Condition, class T = void> using only_if = typename only_if_<Condition, T>::result;

template <class A, class B> struct is_same : no {};
template <class A> struct is_same<A, A> : yes {};

template <class T> struct bare_ { typedef T result; };
template <class T> struct bare_<const T> : bare_<T> {};
template <class T> struct bare_<T &> : bare_<T> {};
template <class T> struct bare_<T &&> : bare_<T> {};
template <class T> using bare = typename bare_<T>::result;

template <class T> struct is_reference : no {};
template <class T> struct is_reference<T &> : yes {};
template <class T> struct is_reference<T &&> : yes {};

/* The function may change the caller's object through it. */
template <class T> struct is_output : no {};
template <class T> struct is_output<T &> : yes {};
template <class T> struct is_output<const T &> : no {};

template <class T> struct is_record : flag<__is_class(T) || __is_union(T)> {};

/* A variable can have this type. That is not so of void, an array, a function, or an abstract or incomplete class. */
template <class T, __SIZE_TYPE__ = sizeof(T)> flag<!__is_abstract(T)> test_storable(int);
template <class T> no test_storable(...);
template <class T> struct is_storable : decltype(test_storable<T>(0)) {};
template <class T> struct is_storable<volatile T> : no {};
template <class T, __SIZE_TYPE__ Length> struct is_storable<T[Length]> : no {};
template <class R, class... P> struct is_storable<R(P...)> : no {};
template <> struct is_storable<void> : no {};

/* The generated code says this of classes whose copy constructor is private. */
template <class T> struct forbids_copies : no {};

template <class T, bool = is_storable<T>::value> struct can {
    static constexpr bool start_empty = false, be_moved = false, be_copied = false, be_assigned = false;
    static constexpr bool be_copied_as_bytes = false, be_sliced = false;
};

template <class T> struct can<T, true> {
    static constexpr bool start_empty = __is_constructible(T);
    static constexpr bool be_moved = __is_constructible(T, T &&) && !forbids_copies<T>::value;
    static constexpr bool be_copied = __is_constructible(T, const T &) && !forbids_copies<T>::value;
    static constexpr bool be_assigned = __is_assignable(T &, T &&);
    static constexpr bool be_copied_as_bytes = __is_trivially_copyable(T) && be_copied;
    static constexpr bool be_sliced = __is_polymorphic(T);
};

/* A container claims to have a copy constructor even if its items have none. A mock that meets one gets no `Copies`. */
template <class T, bool Copies> struct may_copy : flag<Copies ? can<T>::be_copied : can<T>::be_copied_as_bytes> {};

template <class T> void destroy(T &object) { object.~T(); }
template <class T> place place_of(T &object) { return place{(void *)__builtin_addressof(object)}; }

/* Room for a T, which starts as zero bytes. */
template <class T, bool = is_storable<T>::value> struct room {
    alignas(T) unsigned char bytes[sizeof(T)];
    T &object() { return *reinterpret_cast<T *>(bytes); }
};

template <class T> struct room<T, false> {
    alignas(__BIGGEST_ALIGNMENT__) unsigned char bytes[256];
    T &object() { return *(T *)(void *)bytes; }
};

template <class T> T as_passed(T);

/* A va_list, as a parameter has it. On some CPUs that is an array. */
typedef decltype(as_passed(some<__builtin_va_list &>())) rest;

/* The parts of a function's type. */
template <int Index, class... P> struct nth;
template <class First, class... Rest> struct nth<0, First, Rest...> { typedef First result; };
template <int Index, class First, class... Rest> struct nth<Index, First, Rest...> : nth<Index - 1, Rest...> {};

template <bool IsVariadic, class R, class... P> struct parts {
    typedef R result;
    template <int Index> using parameter = typename nth<Index, P...>::result;
    static constexpr int count = sizeof...(P), is_variadic = IsVariadic;
};

template <class R, class... P> parts<false, R, P...> parts_of(R (*)(P...));
template <class R, class... P> parts<true, R, P...> parts_of(R (*)(P..., ...));

}

#endif
