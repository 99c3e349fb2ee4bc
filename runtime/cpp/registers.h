/* The parts of objmock_registers.h that C++ must say in another way. */
#ifndef OBJMOCK_CPP_REGISTERS_H
#define OBJMOCK_CPP_REGISTERS_H

namespace objmock_cpp {

template <__SIZE_TYPE__ Bytes> struct unsigned_with { typedef __UINT64_TYPE__ result; };
template <> struct unsigned_with<1> { typedef __UINT8_TYPE__ result; };
template <> struct unsigned_with<2> { typedef __UINT16_TYPE__ result; };
template <> struct unsigned_with<4> { typedef __UINT32_TYPE__ result; };

/* The register's own type if that is an integer, and otherwise an unsigned one of its width. */
template <class T, class = only_if<!is_record<T>::value && !__is_enum(T)>, class = decltype(T() % 1)>
T number_like(const volatile T *, preferred<1>);
template <class T> typename unsigned_with<sizeof(T)>::result number_like(const volatile T *, preferred<0>);

template <class T> yes is_to_real(const volatile T *, only_if<is_real<T>::value, int>);
no is_to_real(const volatile void *, long);

template <bool Condition> constexpr int require()
{
    static_assert(Condition, "this needs the address of one integer register of 8 to 64 bits");
    return 0;
}

template <class... Values> void script_register(const volatile void *address, __SIZE_TYPE__ size, Values... given)
{
    const unsigned long long values[] = {(unsigned long long)given...};
    objmock_script_register(address, size, values, sizeof...(given));
}

template <class T, class F> auto run_hook(F &hook, T value, T before, preferred<2>) -> decltype(hook(value, before)) { return hook(value, before); }
template <class T, class F> auto run_hook(F &hook, T value, T, preferred<1>) -> decltype(hook(value)) { return hook(value); }
template <class T, class F> void run_hook(F &hook, T, T, preferred<0>) { hook(); }

/* A lambda is kept by its type, and so each place in the test has one. */
template <class T, class F> struct lambda_hook {
    static closure<void(T, T)> &kept()
    {
        static closure<void(T, T)> only;
        return only;
    }

    static void run(T value, T before) { kept().run(kept().callable, T(value), T(before)); }

    F hook;
    void operator()(T value, T before) { run_hook<T>(hook, value, before, preferred<2>()); }
};

template <class T, class F> objmock_register_hook *as_hook(F hook, yes /* is a lambda */)
{
    if (__is_empty(F) || !lambda_hook<T, F>::kept().callable)
        lambda_hook<T, F>::kept().set(lambda_hook<T, F>{hook});
    else
        objmock_assert_failed(OBJMOCK_HERE("a lambda that captures serves as one hook in a test", "write it again for each"));
    return reinterpret_cast<objmock_register_hook *>(lambda_hook<T, F>::run);
}

template <class T, class... P> objmock_register_hook *as_hook(void (*hook)(P...), no)
{
    static_assert(sizeof...(P) <= 2 && sizeof(typename nth<0, P..., T>::result) == sizeof(T),
                  "a hook's parameters must be as wide as the register");
    return reinterpret_cast<objmock_register_hook *>(hook);
}

template <class T> objmock_register_hook *as_hook(decltype(nullptr), no) { return nullptr; }
template <class T> objmock_register_hook *as_hook(decltype(+__null), no) { return nullptr; }
template <class T, class F> objmock_register_hook *as_hook(F hook) { return as_hook<T>(hook, flag<is_record<F>::value>()); }

}

#undef OBJMOCK_REGISTER
#define OBJMOCK_REGISTER(text, pointer)                                        \
    objmock_register_at(pointer, sizeof *(pointer), __FILE__, __LINE__, text), \
    sizeof *(pointer) + objmock_cpp::require<sizeof *(pointer) <= 8>()

#undef OBJMOCK_NOT_REAL
#define OBJMOCK_NOT_REAL(pointer) objmock_cpp::require<!decltype(objmock_cpp::is_to_real(pointer, 0))::value>()

#undef OBJMOCK_NUMBER_LIKE
#define OBJMOCK_NUMBER_LIKE(pointer) decltype(objmock_cpp::number_like(pointer, objmock_cpp::preferred<1>()))

#undef objmock_register_reads
#define objmock_register_reads(pointer, ...)                                                        \
    objmock_cpp::script_register(OBJMOCK_REGISTER("objmock_register_reads(" #pointer ")", pointer) \
                                     + OBJMOCK_NOT_REAL(pointer), __VA_ARGS__)

/* A lambda may have commas of its own. */
#define OBJMOCK_HOOK_REGISTER(text, is_write, pointer, ...)                                  \
    objmock_hook_register(OBJMOCK_REGISTER(text, pointer) + OBJMOCK_NOT_REAL(pointer), is_write, \
                          objmock_cpp::as_hook<OBJMOCK_NUMBER_LIKE(pointer)>(__VA_ARGS__))
#undef objmock_register_on_read
#undef objmock_register_on_write
#define objmock_register_on_read(pointer, ...) \
    OBJMOCK_HOOK_REGISTER("objmock_register_on_read(" #pointer ")", 0, pointer, __VA_ARGS__)
#define objmock_register_on_write(pointer, ...) \
    OBJMOCK_HOOK_REGISTER("objmock_register_on_write(" #pointer ")", 1, pointer, __VA_ARGS__)

#endif
