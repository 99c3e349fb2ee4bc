/* A project may keep its own copy of Nala's runner, which does not know objmock_on_failure.
   A mock then fails as FAIL does. objmock's runner sets a hook of its own before each test. */
static void objmock_fail_in_nala(const char *message) OBJMOCK_IF_LINKED("nala_fail");

static void objmock_report_to_nala(void)
{
    if (!objmock_on_failure)
        objmock_on_failure = objmock_fail_in_nala;
}
