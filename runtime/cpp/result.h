/* What a stub returns. */
#ifndef OBJMOCK_RESULT_H
#define OBJMOCK_RESULT_H

namespace objmock_cpp {

/* The result that nobody has set. */
template <class R, bool = can<bare<R>>::start_empty, bool = can<bare<R>>::be_copied_as_bytes> struct empty {
    static R result(const char *name)
    {
        objmock_cpp_fail("@ was called, and its result has no default constructor: give its mock a retval or a func", name);
    }
};

template <class R, bool IsPlain> struct empty<R, true, IsPlain> {
    static R result(const char *)
    {
        const exclusive scope;
        return bare<R>();
    }
};

template <class R> struct empty<R, false, true> {
    static R result(const char *) { return room<bare<R>>().object(); }
};

template <> struct empty<void, false, false> {
    static void result(const char *) {}
};

/* A reference needs an object that outlives the call. */
template <class R> struct empty_reference {
    static R result(const char *)
    {
        static room<bare<R>> object;
        static bool is_built;
        const exclusive scope;
        if (!is_built)
            build(object, flag<can<bare<R>>::start_empty>());
        is_built = true;
        return static_cast<R>(object.object());
    }

    template <class T> static void build(room<T> &object, yes) { ::new (place{object.bytes}) T(); }
    template <class T> static void build(room<T> &, no) {}
};

template <class R, bool = is_reference<R>::value> struct unset : empty<R> {};
template <class R> struct unset<R, true> : empty_reference<R> {};

template <class T> T copy_or_move(T &value, yes) { return T(const_cast<const T &>(value)); }
template <class T> T copy_or_move(T &value, no) { return T(static_cast<T &&>(value)); }

/* A result that the test may have set. One that cannot be copied serves a single call. */
template <class R, bool Copies, bool = is_reference<R>::value> struct slot {
    typedef bare<R> stored;
    room<stored> memory;
    bool is_set;

    void operator=(stored &&value) { set(static_cast<stored &&>(value)); }
    void operator=(const stored &value) { set(value); }
    stored &operator*() { return memory.object(); }
    stored *operator->() { return &memory.object(); }

    template <class U> void set(U &&value)
    {
        const exclusive scope;
        drop();
        ::new (place{memory.bytes}) stored(static_cast<U &&>(value));
        is_set = true;
    }

    R take() { return copy_or_move(memory.object(), may_copy<stored, Copies>()); }

    void drop()
    {
        if (is_set)
            drop_object(flag<is_storable<stored>::value>());
        is_set = false;
    }

    void drop_object(yes) { destroy(memory.object()); }
    void drop_object(no) {}
};

/* A reference is bound to the object that it is given. Of a temporary it keeps a copy. */
template <class R, bool Copies> struct slot<R, Copies, true> {
    typedef decltype(__builtin_addressof(some<R &>())) pointer;
    pointer target;
    bool is_set;
    slot<bare<R>, Copies> copy;

    template <class U> void operator=(U &&value) { set(static_cast<U &&>(value), preferred<1>()); }
    R &operator*() { return *target; }
    pointer operator->() { return target; }

    template <class U, class = only_if<__is_constructible(pointer, U *)>> void set(U &object, preferred<1>)
    {
        target = __builtin_addressof(object);
        is_set = true;
    }

    template <class U> void set(U &&value, preferred<0>)
    {
        copy.set(static_cast<U &&>(value));
        set(*copy, preferred<1>());
    }

    R take() { return static_cast<R>(*target); }

    void drop()
    {
        copy.drop();
        is_set = false;
    }
};

enum result_kind { NO_RETVAL, PLAIN_RETVAL, RETVAL_IN_SLOT };

template <class R> constexpr result_kind result_kind_for()
{
    return is_reference<R>::value ? RETVAL_IN_SLOT
         : !can<bare<R>>::be_moved ? NO_RETVAL
         : can<bare<R>>::start_empty && can<bare<R>>::be_assigned ? PLAIN_RETVAL : RETVAL_IN_SLOT;
}

/* The part of a mock that has `retval`. */
template <class R, bool Copies, result_kind = result_kind_for<R>()> struct retval_part {
    void objmock_start_retval(bool) {}
    bool objmock_has_retval() { return false; }
    R objmock_take_retval(const char *name) { return unset<R>::result(name); }
};

template <class R, bool Copies> struct retval_part<R, Copies, RETVAL_IN_SLOT> {
    slot<R, Copies> retval;

    void objmock_start_retval(bool) { retval.drop(); }
    bool objmock_has_retval() { return retval.is_set; }

    R objmock_take_retval(const char *name)
    {
        if (retval.is_set)
            return retval.take();
        return unset<R>::result(name);
    }
};

/* A mock that starts real must notice that the test has set its retval, even to zero. So that starts as a pattern. */
template <class R, bool Copies> struct retval_part<R, Copies, PLAIN_RETVAL> {
    typedef bare<R> stored;
    stored retval;
    unsigned char objmock_untouched[sizeof(stored)];
    bool objmock_is_built, objmock_has_pattern;

    void objmock_start_retval(bool starts_real)
    {
        if (objmock_is_built)
            destroy(retval);
        objmock_cpp_clear(objmock_bytes(), sizeof retval);
        ::new (place_of(retval)) stored();
        objmock_is_built = true;
        objmock_has_pattern = starts_real && !is_record<stored>::value;
        for (__SIZE_TYPE__ index = 0; index < sizeof retval; index++) {
            if (objmock_has_pattern)
                objmock_bytes()[index] = (unsigned char)(0xA5 + index);
            objmock_untouched[index] = objmock_bytes()[index];
        }
    }

    bool objmock_has_retval()
    {
        for (__SIZE_TYPE__ index = 0; index < sizeof retval; index++) {
            if (objmock_bytes()[index] != objmock_untouched[index])
                return true;
        }
        return false;
    }

    R objmock_take_retval(const char *)
    {
        if (objmock_has_pattern && !objmock_has_retval())
            return stored();
        return copy_or_move(retval, may_copy<stored, Copies>());
    }

    unsigned char *objmock_bytes() { return static_cast<unsigned char *>(place_of(retval).address); }
};

#ifndef OBJMOCK_HISTORY
#ifdef __unix__
#define OBJMOCK_HISTORY 32
#else
#define OBJMOCK_HISTORY 4
#endif
#endif

/* The results that objmock_returns has queued. */
template <class R, bool Copies, bool = result_kind_for<R>() != NO_RETVAL> struct queue {
    bool has_next() { return false; }
    R take(const char *name) { return unset<R>::result(name); }
    void clear() {}
};

template <class R, bool Copies> struct queue<R, Copies, true> {
    slot<R, Copies> results[OBJMOCK_HISTORY];
    unsigned added, taken;

    bool has_next() { return taken != added; }
    R take(const char *) { return results[taken++ % OBJMOCK_HISTORY].take(); }

    void add(const char *) {}

    template <class First, class... Rest> void add(const char *name, First &&first, Rest &&...rest)
    {
        if (added - taken >= OBJMOCK_HISTORY)
            objmock_cpp_fail("too many results are queued for @: compile with a larger -DOBJMOCK_HISTORY=N", name);
        results[added % OBJMOCK_HISTORY] = static_cast<First &&>(first);
        added++;
        add(name, static_cast<Rest &&>(rest)...);
    }

    void clear()
    {
        for (slot<R, Copies> &each : results)
            each.drop();
        added = taken = 0;
    }
};

}

#endif
