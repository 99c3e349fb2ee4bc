/* The `func` of a mock: a function, or a lambda that may capture. All of these start as zero bytes. */
#ifndef OBJMOCK_FUNC_H
#define OBJMOCK_FUNC_H

namespace objmock_cpp {

template <class Signature> struct closure;

template <class R, class... P> struct closure<R(P...)> {
    R (*run)(void *, P &&...);
    void (*discard)(void *);
    void *callable;
    alignas(__BIGGEST_ALIGNMENT__) unsigned char small[8 * sizeof(void *)];

    template <class F> void set(F &&given)
    {
        typedef bare<F> held;
        typedef flag<sizeof(held) <= sizeof small> is_small;
        clear();
        callable = ::new (place{allocate(sizeof(held), is_small())}) held(static_cast<F &&>(given));
        run = run_as<held>;
        discard = discard_as<held, is_small>;
    }

    void clear()
    {
        if (callable)
            discard(callable);
        callable = nullptr;
    }

    template <class F> static R run_as(void *held, P &&...arguments)
    {
        return static_cast<R>((*static_cast<F *>(held))(static_cast<P &&>(arguments)...));
    }

    template <class F, class IsSmall> static void discard_as(void *held)
    {
        destroy(*static_cast<F *>(held));
        release(held, IsSmall());
    }

    /* A board may have no heap, so a program only needs one if a lambda is large. */
    void *allocate(__SIZE_TYPE__, yes) { return small; }
    void *allocate(__SIZE_TYPE__ size, no) { return __builtin_malloc(size); }
    static void release(void *, yes) {}
    static void release(void *held, no) { __builtin_free(held); }
};

template <class F> using only_if_object = only_if<is_record<bare<F>>::value>;

template <class Signature> struct replacement;

template <class R, class... P> struct replacement<R(P...)> {
    R (*pointer)(P...);
    closure<R(P...)> lambda;

    /* A copy would share the lambda. */
    replacement(const replacement &) = delete;

    void operator=(R (*function)(P...))
    {
        lambda.clear();
        pointer = function;
    }

    template <class F, class = only_if_object<F>> void operator=(F &&callable)
    {
        lambda.set(static_cast<F &&>(callable));
        pointer = nullptr;
    }

    explicit operator bool() const { return pointer || lambda.callable; }
    bool operator==(R (*function)(P...)) const { return !lambda.callable && pointer == function; }
    bool operator!=(R (*function)(P...)) const { return !(*this == function); }

    R operator()(P... arguments) { return call(arguments...); }

    R call(P &...arguments)
    {
        if (pointer)
            return pointer(static_cast<P &&>(arguments)...);
        return lambda.run(lambda.callable, static_cast<P &&>(arguments)...);
    }
};

/* For the mock of a C function, whose C code sees a plain pointer. `Owner` gives each mock a lambda of its own. */
template <class Signature, class Owner> struct c_replacement {
    Signature *pointer;
    void operator=(Signature *function) { pointer = function; }
    operator Signature *() const { return pointer; }
};

template <class R, class... P, class Owner> struct c_replacement<R(P...), Owner> {
    typedef R signature(P...);
    signature *pointer;

    void operator=(signature *function) { pointer = function; }
    operator signature *() const { return pointer; }

    template <class F, class = only_if_object<F>, class = only_if<!is_same<bare<F>, c_replacement>::value>>
    void operator=(F &&callable)
    {
        lambda().set(static_cast<F &&>(callable));
        pointer = run_lambda;
    }

    static closure<signature> &lambda()
    {
        static closure<signature> only;
        return only;
    }

    static R run_lambda(P... arguments) { return lambda().run(lambda().callable, static_cast<P &&>(arguments)...); }
};

}

#endif
