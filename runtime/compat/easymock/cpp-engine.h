/* Lets the expectations of runtime/expect serve C++. Those hold only bytes, so each argument and the result is a pointer
   there, to an object that is kept here. */
#include <deque>
#include <memory>
#include <vector>

namespace objmock_easymock_cpp {
namespace {

using namespace objmock_cpp;

/* An expectation points into these, and they last as long as the program. */
template <class T> T *keep(T *object)
{
    static std::deque<std::shared_ptr<void>> kept;
    const exclusive scope;
    kept.emplace_back(object);
    return object;
}

/* A reference is copied if it can be, since it may be to a temporary. */
template <class P, bool Copies> struct stored_ {
    static constexpr bool is_copied = may_copy<bare<P>, Copies>::value && !can<bare<P>>::be_sliced;
    typedef typename std::conditional<!is_reference<P>::value || is_copied, bare<P>, P &>::type result;
};

template <class P, bool Copies> struct expected_value {
    typename stored_<P, Copies>::result value;
    EasyMock::EasyMock_Matcher_Cpp<bare<P>> matcher;

    static int match(const void *actual, const void *expected, const char *name, char *message)
    {
        const expected_value &wanted = **static_cast<const expected_value *const *>(expected);
        std::ostringstream note;
        if (wanted.matcher(**static_cast<const bare<P> *const *>(actual), wanted.value, name, note))
            return 0;
        message[note.str().copy(message, EASYMOCK_MAX_CMP_ERR - 1)] = 0;
        return 1;
    }
};

template <class R> struct result_holder {
    R value;
    R take() { return static_cast<R &&>(value); }
};

template <> struct result_holder<void> {
    void take() {}
};

/* What a call does once it has met its expectation. */
struct answer {
    void *result;
    std::vector<std::function<void(const void *const *)>> outputs;
};

/* The engine's description of one function. It lasts as long as the program. */
inline objmock_function *describe(const char *name, std::vector<const char *> names)
{
    std::vector<objmock_parameter> &parameters = *keep(new std::vector<objmock_parameter>);
    for (const char *each : names)
        parameters.push_back({each, parameters.size() * sizeof(void *), sizeof(void *), OBJMOCK_AS_POINTER, nullptr, 0});
    return keep(new objmock_function{name, parameters.data(), int(names.size()), (names.size() + 1) * sizeof(void *), sizeof(answer *),
                                     OBJMOCK_FORBID, 0, 0, 0, nullptr});
}

template <class F, bool Copies> class draft {
public:
    explicit draft(objmock_function *function) : given(keep(new answer())), drafted(objmock_draft(function, OBJMOCK_ANSWER, nullptr, &given, 0)) {}

    /* A null pointer accepts any object. */
    template <class T> void object(T *self)
    {
        if (self)
            argument<0>(self, is_same_object<T>);
    }

    template <int Index, class T> void argument(T &value, matcher<F, Index> matcher)
    {
        typedef expected_value<parameter<F, Index>, Copies> expected;
        typedef typename std::conditional<is_output<parameter<F, Index>>::value, T &, T &&>::type handed;
        if (!matcher)
            return;
        static_cast<void **>(drafted->arguments)[Index] = keep(new expected{hand_over<decltype(expected::value), handed>(value), matcher});
        drafted->rules[Index].matcher = expected::match;
    }

    template <class R> void returns(R &&value) { given->result = keep(new result_holder<result<F>>{static_cast<R &&>(value)}); }

    /* A null pointer leaves the caller's data alone. */
    template <int Index, class T> void gives(const T *value)
    {
        if (!value)
            return;
        const T *const copy = keep(new T(*value));
        given->outputs.push_back([copy](const void *const *arguments) {
            if (T *const target = target_of<T>(arguments[Index], is_reference<parameter<F, Index>>()))
                *target = *copy;
        });
    }

    template <int Index> void gives(const void *bytes, __SIZE_TYPE__ size)
    {
        const std::string copy = bytes ? std::string(static_cast<const char *>(bytes), size) : std::string();
        given->outputs.push_back([copy](const void *const *arguments) {
            if (char *const target = target_of<char>(arguments[Index], no()))
                copy.copy(target, copy.size());
        });
    }

    void publish() { objmock_publish(drafted, OBJMOCK_ONCE); }

private:
    answer *given;
    objmock_expectation *drafted;

    template <class Stored, class Handed, class T> static typename std::conditional<is_reference<Stored>::value, T &, Handed>::type hand_over(T &value)
    {
        return static_cast<typename std::conditional<is_reference<Stored>::value, T &, Handed>::type>(value);
    }

    template <class T> static T *target_of(const void *argument, yes) { return static_cast<T *>(const_cast<void *>(argument)); }
    template <class T> static T *target_of(const void *argument, no) { return *static_cast<T *const *>(argument); }

    template <class T> static bool is_same_object(T *const &actual, T *const &expected, std::string, std::ostringstream &message)
    {
        message << "It was called on the object at " << (const void *)actual << ", and not on that at " << (const void *)expected << ".";
        return actual == expected;
    }
};

/* The `func` of a mock. */
template <class F> struct dispatcher;

template <class R, class... P> struct dispatcher<R(P...)> {
    objmock_function *function;

    R operator()(P &&...arguments)
    {
        const void *addresses[] = {(const void *)__builtin_addressof(arguments)..., nullptr};
        const objmock_expectation *const met = objmock_meet(function, addresses, nullptr);
        if (!met->result)
            return unset<R>::result(function->name);
        const answer &given = **static_cast<answer *const *>(met->result);
        for (const auto &output : given.outputs)
            output(addresses);
        static result_holder<void> nothing;
        return static_cast<result_holder<R> *>(given.result ? given.result : &nothing)->take();
    }
};

}
}
