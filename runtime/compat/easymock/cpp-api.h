/* EasyMock's C++ API, on objmock. */
#ifndef OBJMOCK_EASYMOCK_CPP_H
#define OBJMOCK_EASYMOCK_CPP_H

#include <functional>
#include <sstream>
#include <string>

namespace EasyMock {

/* It gets the actual value, the expected one and the parameter's name, and says whether they match. */
template <class T> struct EasyMock_Matcher_Cpp : std::function<bool(const T &, const T &, std::string, std::ostringstream &)> {
    typedef bool signature(const T &, const T &, std::string, std::ostringstream &);
    EasyMock_Matcher_Cpp(signature *function = nullptr) : std::function<signature>(function) {}
    template <class F, class = decltype(&F::operator())> EasyMock_Matcher_Cpp(F lambda) : std::function<signature>(lambda) {}
};

template <class T> bool cmp(const T &actual, const T &expected, std::string paramName, std::ostringstream &errorMessage)
{
    if (actual == expected)
        return true;
    errorMessage << "Parameter '" << paramName << "' has value '" << actual << "', was expecting '" << expected << "'";
    return false;
}

}

namespace objmock_easymock_cpp {

/* Inside EasyMock's namespaces the project's names mean those namespaces, so a type goes by its place in its function's. */
template <class F> using parts = decltype(objmock_cpp::parts_of(static_cast<F *>(nullptr)));
template <class F> using result = typename parts<F>::result;
template <class F, int Index> using parameter = typename parts<F>::template parameter<Index>;
template <class F, int Index> using matcher = EasyMock::EasyMock_Matcher_Cpp<objmock_cpp::bare<parameter<F, Index>>>;
template <class F, int Index> using output = const typename std::remove_pointer<objmock_cpp::bare<parameter<F, Index>>>::type *;

}

#endif
