/* How a mock fails in a Nala suite. The project may keep its own copy of Nala's runner, which knows nothing of
   these mocks. objmock's runner sets objmock_on_failure before each test, and writes the traceback itself. */

static void objmock_nala_test_failure(const char *text) OBJMOCK_IF_LINKED("nala_test_failure");
static const char *objmock_nala_format(const char *format, ...) OBJMOCK_IF_LINKED("nala_format");

static char objmock_has_reported;

/* Goes on with the message that was just handed to a hook. A long one is cut, to leave room for the diff. */
static void objmock_reopen_message(void)
{
    const __SIZE_TYPE__ length = objmock_text_length(objmock_thread.message), most = OBJMOCK_MESSAGE_BYTES / 2;
    objmock_thread.message_length = length < most ? length : most;
}

static const char *objmock_close_message(void)
{
    objmock_thread.message[objmock_thread.message_length] = 0;
    objmock_thread.message_length = 0;
    return objmock_thread.message;
}

/* A mock's complaint, followed by a diff if it is about strings or buffers. */
const char *objmock_with_diff(const char *complaint);
const char *objmock_with_diff(const char *complaint)
{
    if (!objmock_thread.difference.actual)
        return complaint;
    objmock_reopen_message();
    objmock_say_diff(&objmock_thread.difference);
    return objmock_close_message();
}

static const char *objmock_mock_traceback(void)
{
    objmock_say("\n");
    if (objmock_thread.checking.file) {
        objmock_say("\nMock traceback (most recent call first):\n  at ");
        objmock_say(objmock_thread.checking.file);
        objmock_say(":");
        objmock_say_number(objmock_thread.checking.line);
        objmock_say("\n");
    }
    return objmock_close_message();
}

/* Not through nala_fail, which takes a % in the message for the start of a format. */
static void objmock_fail_in_nala(const char *complaint)
{
    const char *text;
    objmock_has_reported = 1;
    objmock_thread.suspended++;
    text = objmock_nala_format("%s", objmock_with_diff(complaint));
    objmock_nala_test_failure(objmock_nala_format("%s%s", text, objmock_mock_traceback()));
}

/* An assertion in a test's own hook fails in Nala's runner, which cannot tell whose argument it was about. */
static __attribute__((__destructor__)) void objmock_name_failed_hook(void)
{
    if (objmock_on_failure != objmock_fail_in_nala || objmock_has_reported || !objmock_thread.checking.parameter)
        return;
    objmock_thread.suspended++;
    objmock_say("\n");
    objmock_say_subject();
    objmock_say("the assertion above was about this argument.");
    objmock_mock_traceback();
    if (objmock_flush)
        objmock_flush(0);
    if (objmock_write)
        objmock_write(1, objmock_thread.message, objmock_text_length(objmock_thread.message));
}

static void objmock_report_to_nala(void)
{
    if (!objmock_on_failure && objmock_nala_test_failure && objmock_nala_format)
        objmock_on_failure = objmock_fail_in_nala;
}
