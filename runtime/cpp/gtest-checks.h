/* A test may use GoogleTest's checks, which would otherwise only print their failures. */
namespace objmock_cpp {

struct gtest_listener : testing::EmptyTestEventListener {
    void OnTestPartResult(const testing::TestPartResult &result) override
    {
        const char *const file = result.file_name() ? result.file_name() : "";
        const objmock_place place = {file, result.line_number(), "GoogleTest's check", result.summary()};
        if (result.failed())
            objmock_report_failure(&place, nullptr, nullptr);
    }
};

static __attribute__((__constructor__)) void listen_to_gtest()
{
    testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new gtest_listener);
}

}
