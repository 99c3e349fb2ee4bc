/* Puts the values of a failed check into words. The first form that compiles for a type is taken. */
namespace objmock_cpp {

template <class T> void show_digits(words &to, T number, unsigned base, int least = 1)
{
    if (number >= base || least > 1)
        show_digits(to, number / base, base, least - 1);
    to.add("0123456789abcdef"[number % base]);
}

inline void show_scalar(words &to, const objmock_value &scalar)
{
    const char *const text = (const char *)(__UINTPTR_TYPE__)scalar.integer;
    const bool is_negative = scalar.kind == OBJMOCK_REAL ? scalar.real < 0 : scalar.upper != 0;
    const long double magnitude = is_negative ? -scalar.real : scalar.real;
    if (scalar.kind == OBJMOCK_STRING || scalar.kind == OBJMOCK_POINTER) {
        to.add(!text ? "nullptr" : scalar.kind == OBJMOCK_STRING ? text : "0x");
        if (text && scalar.kind == OBJMOCK_POINTER)
            show_digits(to, scalar.integer, 16);
        return;
    }
    to.add(is_negative ? "-" : "");
    if (scalar.kind != OBJMOCK_REAL)
        return show_digits(to, is_negative ? 0 - scalar.integer : scalar.integer, 10);
    if (!(magnitude < 1e18L))
        return to.add(magnitude > 0 ? "huge" : "NaN");
    show_digits(to, (unsigned long long)magnitude, 10);
    to.add('.');
    show_digits(to, (unsigned long long)((magnitude - (unsigned long long)magnitude) * 1e9L), 10, 9);
}

template <class T> only_if<is_scalar<T>::value> show_as(words &to, const T &scalar, preferred<6>)
{
    show_scalar(to, value_of(scalar, preferred<2>()));
}

/* Such as std::string. */
template <class T, class = only_if<is_same<bare<decltype(*some<const T &>().data())>, char>::value>>
auto show_as(words &to, const T &text, preferred<5>) -> decltype(void(text.size()))
{
    for (decltype(text.size()) index = 0; index < text.size(); index++) {
        if (text.data()[index])
            to.add(text.data()[index]);
        else
            to.add("\\0");
    }
}

#ifdef OBJMOCK_HAS_STREAMS
template <class T> auto show_as(words &to, const T &object, preferred<4>) -> decltype(void(some<std::ostream &>() << object))
{
    std::ostringstream stream;
    static_cast<std::ostream &>(stream) << object;
    to.add(stream.str().c_str());
}
#endif

template <class T> auto show_as(words &to, const T &items, preferred<3>) -> decltype(void(items.begin() != items.end()))
{
    const char *separator = "";
    to.add('{');
    for (auto each = items.begin(); each != items.end(); ++each, separator = ", ") {
        to.add(separator);
        show(to, *each);
    }
    to.add('}');
}

template <class T> auto show_as(words &to, const T &pair, preferred<2>) -> decltype(void(pair.first), void(pair.second))
{
    to.add('{');
    show(to, pair.first);
    to.add(", ");
    show(to, pair.second);
    to.add('}');
}

template <class T> auto show_as(words &to, const T &optional, preferred<1>) -> decltype(void(optional.has_value()), void(*optional))
{
    if (optional.has_value())
        show(to, *optional);
    else
        to.add("no value");
}

template <class T> void show_as(words &to, const T &object, preferred<0>)
{
    to.add("an object with the bytes");
    for (__SIZE_TYPE__ index = 0; index < sizeof object; index++) {
        to.add(' ');
        show_digits(to, (unsigned)reinterpret_cast<const unsigned char *>(__builtin_addressof(object))[index], 16, 2);
    }
}

template <class T> void show(words &to, const T &given)
{
    show_as(to, given, preferred<6>());
}

}
