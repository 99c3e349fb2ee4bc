/* Expectations. Each F_mock function notes where it was called, for the message if it is not met. */
void objmock_expect_at(const char *file, int line);
#define OBJMOCK_AT_THIS_LINE(call) (objmock_expect_at(__FILE__, __LINE__), call)

/* If it is on, calls that are expected once must also come in that order across functions. */
void objmock_strict_order(int on);

/* While suspended, every function with expectations runs for real. These nest. */
void objmock_suspend(void);
void objmock_resume(void);
