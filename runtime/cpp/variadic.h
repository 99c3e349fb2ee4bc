/* The mock of a variadic function takes the rest of its arguments as a va_list. */
#ifndef OBJMOCK_CPP_VARIADIC_H
#define OBJMOCK_CPP_VARIADIC_H

namespace objmock_cpp {

template <class Signature> struct variadic;

template <class R, class... P> struct variadic<R(P...)> {
    static R call_real(function called, rest more, P &...arguments)
    {
        __builtin_va_list copy;
        objmock_rest all;
        __builtin_va_copy(copy, more);
        objmock_take_rest(&all, &copy);
        __builtin_va_end(copy);
        objmock_cpp_code *const real = called.original ? called.original : called.linked;
        return reinterpret_cast<R (*)(P..., ...)>(real)(static_cast<P &&>(arguments)..., OBJMOCK_REST(all));
    }
};

}

#endif
