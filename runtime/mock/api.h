#ifndef OBJMOCK_API_H
#define OBJMOCK_API_H

/* Makes every mock a stub that returns zero, and forgets all calls. This is the state at start. */
void objmock_reset(void);

/* Makes every mock call its real function. Calls are still recorded. */
void objmock_passthrough(void);

/* Fails if a call that was expected has not come. `objmock test` does this after each test. */
void objmock_verify(void);

/* The real F, even if it is static: objmock.clamp.func = objmock_real(clamp); */
#define objmock_real(function) \
    ((OBJMOCK_JOIN(objmock_type_of_, function) *)objmock_find_real(&OBJMOCK_JOIN(objmock_real_of_, function)))

/* One recorded call of F, with its args, retval and order. 0 is the first call, and -1 the latest. */
#define objmock_call(function, index) \
    ((const struct OBJMOCK_JOIN(objmock_call_of_, function) *)objmock_find_record(&OBJMOCK_JOIN(objmock_mock_of_, function), index))

/* The number of calls to all mocks, and the name of the function that one of them called. */
int objmock_total_calls(void);
const char *objmock_called(int index);

/* Results for the next calls of F, in order. After them it returns retval again. */
#define objmock_returns(function, ...)                                                   \
    do {                                                                                 \
        const OBJMOCK_JOIN(objmock_result_of_, function) objmock_list[] = {__VA_ARGS__}; \
        objmock_queue_results(&OBJMOCK_JOIN(objmock_mock_of_, function), objmock_list,   \
                              sizeof objmock_list / sizeof objmock_list[0]);             \
    } while (0)

/* Runs a statement that may call a noreturn function, such as exit. Its mock ends the statement,
   and leaves its name in objmock_stopped_by. That is NULL if the statement ran to its end. */
#define objmock_catch(...)                                     \
    do {                                                       \
        struct objmock_landing objmock_here;                   \
        objmock_enter_catch(&objmock_here);                    \
        if (!OBJMOCK_SETJMP(OBJMOCK_PLACE_OF(objmock_here))) { \
            __VA_ARGS__;                                       \
        }                                                      \
        objmock_leave_catch(&objmock_here);                    \
    } while (0)

/* The mock of F does not return from that call, counting from now. It ends the objmock_catch around it, as one of a
   noreturn function does. That is the way out of a main loop. */
#define objmock_stop_after(function, calls) ((void)(objmock.function.objmock_calls_left = (calls)))

extern const char *objmock_stopped_by;

/* Gets the message when a mock cannot go on. If it is NULL the program stops, and also
   if it returns, unless only an expectation was not met. */
extern void (*objmock_on_failure)(const char *message);

/* The rest of this part serves the macros above. */

#define OBJMOCK_JOIN(prefix, name) prefix##name

struct objmock_landing {
    OBJMOCK_JMP_BUF place;
    struct objmock_landing *outer;
};

/* The first member, without its name, which may be one of the project's macros where objmock_catch is used. */
#define OBJMOCK_PLACE_OF(landing) (*(OBJMOCK_JMP_BUF *)(void *)&(landing))

void objmock_enter_catch(struct objmock_landing *landing);
void objmock_leave_catch(struct objmock_landing *landing);

/* How many results objmock_returns has queued, and how many of them were used. */
struct objmock_queue {
    unsigned added, taken;
};

#endif
