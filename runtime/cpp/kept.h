/* How a mock keeps arguments and results for the test. No constructor of these structs ever runs: they start as zero
   bytes, and each builds and destroys its one value by hand. */
#ifndef OBJMOCK_KEPT_H
#define OBJMOCK_KEPT_H

namespace objmock_cpp {

/* Only a struct can give a value a name. */
template <int Index, class T> struct named;

#define OBJMOCK_NAMED(index, member)                                                   \
    template <class T> struct named<index, T> {                                        \
        T member;                                                                      \
        template <class U> named(int, U &&given) : member(static_cast<U &&>(given)) {} \
    };
#define OBJMOCK_ARGUMENTS(a, b, c, d) \
    OBJMOCK_NAMED(a, arg##a) OBJMOCK_NAMED(b, arg##b) OBJMOCK_NAMED(c, arg##c) OBJMOCK_NAMED(d, arg##d)

enum { RESULT = -2, SELF = -1 };
OBJMOCK_NAMED(RESULT, retval)
OBJMOCK_NAMED(SELF, self)
OBJMOCK_ARGUMENTS(0, 1, 2, 3)
OBJMOCK_ARGUMENTS(4, 5, 6, 7)
OBJMOCK_ARGUMENTS(8, 9, 10, 11)
OBJMOCK_ARGUMENTS(12, 13, 14, 15)
OBJMOCK_ARGUMENTS(16, 17, 18, 19)
OBJMOCK_ARGUMENTS(20, 21, 22, 23)
OBJMOCK_ARGUMENTS(24, 25, 26, 27)
OBJMOCK_ARGUMENTS(28, 29, 30, 31)

enum keeping { AS_COPY, BY_MOVING, AS_REFERENCE, NOT_AT_ALL };

/* A `const T &` is often a temporary that is gone when the test looks, so it is copied if it can be. */
template <class P, bool Copies> constexpr keeping keeping_for()
{
    return is_output<P>::value || (is_reference<P>::value && can<bare<P>>::be_sliced) ? AS_REFERENCE
         : may_copy<bare<P>, Copies>::value ? AS_COPY
         : is_same<P, const bare<P> &>::value || is_same<P, const bare<P> &&>::value ? AS_REFERENCE
         : can<bare<P>>::be_moved ? BY_MOVING
         : is_reference<P>::value ? AS_REFERENCE : NOT_AT_ALL;
}

template <int Index, class T> struct held : named<Index, T> {
    bool objmock_is_there;

    template <class U> void objmock_hold(U &&given)
    {
        objmock_drop();
        ::new (place{static_cast<named<Index, T> *>(this)}) named<Index, T>(0, static_cast<U &&>(given));
        objmock_is_there = true;
    }

    void objmock_drop()
    {
        named<Index, T> &value = *this;
        if (!objmock_is_there)
            return;
        objmock_is_there = false;
        destroy(value);
        objmock_cpp_clear(&value, sizeof value);
    }
};

/* `may_take` says that nothing else will use the value. */
template <int Index, class P, bool Copies, keeping = keeping_for<P, Copies>()> struct kept {
    template <class U> void objmock_keep(U &, bool) {}
    void objmock_drop() {}
};

template <int Index, class P, bool Copies> struct kept<Index, P, Copies, AS_COPY> : held<Index, bare<P>> {
    void objmock_keep(const bare<P> &value, bool) { this->objmock_hold(value); }
};

template <int Index, class P, bool Copies> struct kept<Index, P, Copies, AS_REFERENCE> : held<Index, P &> {
    void objmock_keep(P &value, bool) { this->objmock_hold(value); }
};

template <int Index, class P, bool Copies> struct kept<Index, P, Copies, BY_MOVING> : held<Index, bare<P>> {
    void objmock_keep(P &value, bool may_take)
    {
        if (may_take)
            this->objmock_hold(static_cast<bare<P> &&>(value));
        else
            this->objmock_drop();
    }
};

template <class R, bool Copies, bool IsKept> struct kept_result : kept<RESULT, R, Copies> {};
template <class R, bool Copies> struct kept_result<R, Copies, false> : kept<RESULT, int, Copies, NOT_AT_ALL> {};

template <int Index, bool Copies, class... P> struct arguments {
    void objmock_keep(bool) {}
    void objmock_drop() {}
};

template <int Index, bool Copies, class First, class... Rest>
struct arguments<Index, Copies, First, Rest...> : kept<Index, First, Copies>, arguments<Index + 1, Copies, Rest...> {
    void objmock_keep(bool may_take, First &first, Rest &...rest)
    {
        kept<Index, First, Copies>::objmock_keep(first, may_take);
        arguments<Index + 1, Copies, Rest...>::objmock_keep(may_take, rest...);
    }

    void objmock_drop()
    {
        kept<Index, First, Copies>::objmock_drop();
        arguments<Index + 1, Copies, Rest...>::objmock_drop();
    }
};

/* For the life of this, the mocks' records are ours alone. */
struct exclusive {
    const int entered;
    exclusive() : entered(objmock_cpp_enter()) {}
    ~exclusive() { objmock_cpp_leave(entered); }
};

}

#endif
