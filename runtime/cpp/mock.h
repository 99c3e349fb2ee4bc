/* The mock of a C++ function. A member function is one whose first parameter is the object. */
#ifndef OBJMOCK_CPP_MOCK_H
#define OBJMOCK_CPP_MOCK_H

#ifndef OBJMOCK_TRACE_CALL
#define OBJMOCK_TRACE_CALL(function, site, arguments)
#endif

namespace objmock_cpp {

typedef const objmock_cpp_function &function;

/* A mock that the test does not name is a stub or the real function, and only counts among all calls. */
template <class Signature> struct plain;

template <class R, class... P> struct plain<R(P...)> {
    static R call(function called, void *site, P &...arguments)
    {
        if (objmock_cpp_is_unseen(site))
            return run(objmock_cpp_unseen_call(&called, site), called, arguments...);
        OBJMOCK_TRACE_CALL(called, site, arguments);
        return run(objmock_cpp_plain_call(&called), called, arguments...);
    }

    static R run(objmock_cpp_code *real, function called, P &...arguments)
    {
        if (real)
            return reinterpret_cast<R (*)(P...)>(real)(static_cast<P &&>(arguments)...);
        if (called.traits & OBJMOCK_NEVER_RETURNS)
            objmock_cpp_never_return(called.name);
        return unset<R>::result(called.name);
    }
};

/* `First` is SELF for a member function, and otherwise 0. */
template <class Signature, int First = 0, bool Copies = true> struct mock;

template <class R, class... P, int First, bool Copies> struct mock<R(P...), First, Copies> : retval_part<R, Copies> {
    typedef R signature(P...);
    typedef flag<is_reference<R>::value || may_copy<bare<R>, Copies>::value> keeps_results;

    struct record : kept_result<R, Copies, keeps_results::value> {
        int order;
        arguments<First, Copies, P...> args;
    };

    int call_count;
    arguments<First, Copies, P...> args;
    replacement<signature> func;
    int set_errno;

    /* The rest serves the macros and the generated code. */

    int objmock_calls_left;
    bool objmock_is_real_by_default;
    const objmock_cpp_function *objmock_function;
    queue<R, Copies> objmock_queue;
    record objmock_calls[OBJMOCK_HISTORY];

    /* A copy would take the test's settings away from the mock. Write `auto &`. */
    mock(const mock &) = delete;

    /* As for one of several overloads, so that a test need not know whether there are others. */
    template <class Wanted> mock &as()
    {
        static_assert(is_same<Wanted, signature>::value, "the function has another type");
        return *this;
    }

    void objmock_reset(function mocked, bool passes_through)
    {
        objmock_function = &mocked;
        objmock_is_real_by_default = !passes_through && objmock_cpp_starts_real(&mocked);
        func = passes_through || objmock_is_real_by_default ? objmock_real_function() : nullptr;
        if (passes_through)
            return;
        call_count = set_errno = objmock_calls_left = 0;
        args.objmock_drop();
        objmock_queue.clear();
        for (record &each : objmock_calls) {
            each.objmock_drop();
            each.args.objmock_drop();
        }
        this->objmock_start_retval(objmock_is_real_by_default);
    }

    signature *objmock_real_function() const
    {
        objmock_cpp_code *const real = objmock_cpp_find_real(objmock_function);
        return real ? reinterpret_cast<signature *>(real) : objmock_absent;
    }

    static R objmock_absent(P...)
    {
        objmock_cpp_fail("a mock's real function was called, but the program has none: link its code", "");
    }

    const record *objmock_history(int index)
    {
        return &objmock_calls[objmock_cpp_find_call(objmock_function->name, index, call_count, OBJMOCK_HISTORY)];
    }

    template <class... Results> void objmock_add_results(Results &&...results)
    {
        const exclusive scope;
        objmock_queue.add(objmock_function->name, static_cast<Results &&>(results)...);
    }

    enum way { TO_STUB, TO_FUNC, TO_REAL };

    /* Several symbols may share a mock, as the two forms of a constructor do, so each call brings its own real one. */
    R objmock_take_call(function called, void *site, P &...arguments)
    {
        if (objmock_cpp_is_unseen(site))
            return plain<signature>::run(objmock_cpp_unseen_call(&called, site), called, arguments...);
        OBJMOCK_TRACE_CALL(called, site, arguments);
        const ticket call = objmock_record(called, arguments...);
        objmock_cpp_count_down(&objmock_calls_left, called.name);
        if (called.traits & OBJMOCK_NEVER_RETURNS) {
            if (call.chosen != TO_STUB)
                objmock_answer(call, called, arguments...);
            objmock_cpp_never_return(called.name);
        }
        const errno_setter at_end = {called.name, set_errno};
        return objmock_answer_and_keep(keeps_results(), call, called, arguments...);
    }

    struct ticket {
        record *entry;
        int order;
        way chosen;
    };

    struct errno_setter {
        const char *name;
        const int &value;
        ~errno_setter() { objmock_cpp_set_errno(name, value); }
    };

    ticket objmock_record(function called, P &...arguments)
    {
        const exclusive scope;
        const bool has_result = objmock_queue.has_next() || (objmock_is_real_by_default && this->objmock_has_retval());
        const bool is_real = func == objmock_real_function();
        const way chosen = !func || (is_real && objmock_is_real_by_default && has_result) ? TO_STUB
                         : is_real ? TO_REAL : TO_FUNC;
        record &entry = objmock_calls[(unsigned)call_count++ % OBJMOCK_HISTORY];
        entry.objmock_drop();
        entry.order = objmock_cpp_note_call(called.name);
        entry.args.objmock_keep(false, arguments...);
        args.objmock_keep(chosen == TO_STUB, arguments...);
        return ticket{&entry, entry.order, chosen};
    }

    R objmock_answer(const ticket &call, function called, P &...arguments)
    {
        if (call.chosen == TO_REAL)
            return plain<signature>::run(objmock_cpp_need_real(&called), called, arguments...);
        if (call.chosen == TO_FUNC)
            return func.call(arguments...);
        const exclusive scope;
        if (objmock_queue.has_next())
            return objmock_queue.take(called.name);
        return this->objmock_take_retval(called.name);
    }

    R objmock_answer_and_keep(no, const ticket &call, function called, P &...arguments)
    {
        return objmock_answer(call, called, arguments...);
    }

    template <class Result = R> Result objmock_answer_and_keep(yes, const ticket &call, function called, P &...arguments)
    {
        Result result = objmock_answer(call, called, arguments...);
        objmock_keep_result(call, result);
        return static_cast<Result &&>(result);
    }

    template <class T> void objmock_keep_result(const ticket &call, T &result)
    {
        const exclusive scope;
        /* Calls that came in the meantime may have used the entry again. */
        if (call.entry->order == call.order)
            call.entry->objmock_keep(result, false);
    }
};

/* The functions that share a name. `as<void(Motor *, int)>()` gives the one whose func has that type. */
template <class... Mocks> struct overloads {
    template <class Wanted> void as() { static_assert(!is_same<Wanted, Wanted>::value, "no overload has this type"); }
};

template <class First, class... Rest> struct overloads<First, Rest...> {
    First objmock_first;
    overloads<Rest...> objmock_rest;

    /* The compiler's complaint then has the cure in it. */
    static const struct choose_an_overload_with_as_and_its_type {} call_count, args, retval, func;

    template <class Wanted> only_if<is_same<Wanted, typename First::signature>::value, First &> as() { return objmock_first; }

    template <class Wanted, class = only_if<!is_same<Wanted, typename First::signature>::value>>
    auto as() -> decltype(objmock_rest.template as<Wanted>())
    {
        return objmock_rest.template as<Wanted>();
    }
};

/* It is all zero before any code runs, and so serves calls from the constructors of the unit's globals. */
template <class Controls> union never_built {
    char nothing;
    Controls controls;
    constexpr never_built() : nothing() {}
    ~never_built() {}
};

/* A constructor that is mocked, or that the program lacks, leaves zero bytes. An empty base has none of its own. */
template <class T> void clear_object(T *object)
{
    objmock_cpp_clear(object, __is_empty(T) ? 0 : sizeof(T));
}

/* The test cannot see its class. */
inline void clear_object(void *)
{
}

}

#undef objmock_real
#undef objmock_call
#undef objmock_returns
#define objmock_real(...) (objmock.__VA_ARGS__.objmock_real_function())
#define objmock_call(function, index) (objmock.function.objmock_history(index))
#define objmock_returns(function, ...) (objmock.function.objmock_add_results(__VA_ARGS__))

#endif
