/* Fails the test when nothing catches an exception. The stack is then still as it was at the throw. */
namespace objmock_cpp {

/* By their symbols, since their headers have names that the unit may use for something else. */
int backtrace(void **, int) __asm__("backtrace") __attribute__((__weak__));
const char *const *current_exception_type() __asm__("__cxa_current_exception_type");
char *demangle(const char *, char *, __SIZE_TYPE__ *, int *) __asm__("__cxa_demangle") __attribute__((__weak__));

/* A type_info is a pointer to its virtual table, and then its name. A star marks an internal type. */
static void describe_exception(words &to, const char *const *type)
{
    const char *const symbol = type[1] + (type[1][0] == '*');
    const char *const readable = demangle ? demangle(symbol, nullptr, nullptr, nullptr) : nullptr;
    to.add("nothing caught the exception ");
    to.add(readable ? readable : symbol);
    try {
        throw;
    } catch (const std::exception &error) {
        to.add(": ");
        to.add(error.what());
    } catch (const char *text) {
        to.add(": ");
        to.add(text ? text : "");
    } catch (...) {
    }
}

static void on_terminate()
{
    static words message;
    const unmocked scope;
    void *addresses[32] = {};
    const int count = backtrace ? backtrace(addresses, 32) : 0;
    if (current_exception_type())
        describe_exception(message, current_exception_type());
    else
        message.add("std::terminate was called");
    objmock_report_stop("exception", message.text, addresses, count);
    if (objmock_leave)
        objmock_leave();
    __builtin_trap();
}

static __attribute__((__constructor__(101))) void watch_exceptions()
{
    std::set_terminate(on_terminate);
}

}
