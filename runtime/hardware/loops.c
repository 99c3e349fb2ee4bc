/* Ends a loop that cannot end. It must never end one that could, so it takes a proof, and not a count of turns.

   Only loops that run nothing but the unit's own code and mocks report their turns. There are two proofs:

   - The loop has no way out, and no mock or hook is set up that could give it one.
   - After some turns, every place that the loop stores to holds what it held before, and meanwhile no scripted read,
     hook or function of the test has had a say. The next turns can only do the same again.

   Either holds only if no thread, signal handler or other process can step in. Other loops meet the time limit. */
#include <stdarg.h>
#ifdef __GLIBC__
#include <execinfo.h>
#endif

/* As in src/hardware/loops/edits.ts. */
enum trait { HAS_NO_EXIT = 1, HAS_CALLS = 2, SHOWS_WRITES = 4, HAS_SIZED_LOCALS = 8 };

/* A loop is looked at each time that its turns have doubled, so one that does end loses little time. */
#define FIRST_LOOK 16
#define TURNS_OF_TRIAL 64
/* After this many turns an inner loop takes the trial away from an outer one. */
#define TURNS_TO_TAKE_OVER (1ul << 16)
/* Code may do something that a test looks for only after a while, so a loop without an exit gets to run that long. */
#define LEAST_TURNS_IN_ALL (1ul << 18)

/* From the suite's mocks. The second returns only if there is no objmock_catch to go to. */
int objmock_mocks_may_end_loops(void) __attribute__((__weak__));
void objmock_leave_loop(void) __attribute__((__weak__));

static OBJMOCK_PER_THREAD unsigned long turns_in_all;

static void report_endless(void *site)
{
    void *addresses[32] = {site};
    int count = 1, first = 0;
#ifdef __GLIBC__
    count = backtrace(addresses, sizeof addresses / sizeof addresses[0]);
    while (first < count - 1 && addresses[first] != site)
        first++;
#endif
    /* The first address is to be one inside the loop's condition, and not the one after it. */
    addresses[first] = (char *)site - 2;
    if (trial.loop && trial.polled) {
        const unsigned long long numbers[] = {trial.polled, (uintptr_t)trial.polled_at};
        objmock_report_numbers("poll", numbers, 2);
    }
    objmock_report_stop("endless", "", addresses + first, count - first);
}

static void end_loop(void *site)
{
    if (objmock_leave_loop)
        objmock_leave_loop();
    report_endless(site);
    objmock_leave();
}

static int nothing_can_end(int traits)
{
    if (!(traits & HAS_NO_EXIT) || turns_in_all < LEAST_TURNS_IN_ALL || has_any_hook())
        return 0;
    return !(traits & HAS_CALLS) || (objmock_mocks_may_end_loops && !objmock_mocks_may_end_loops());
}

static void start_trial(const unsigned long *turns)
{
    trial.loop = turns;
    trial.next_turn = *turns + 1;
    trial.last_turn = *turns + TURNS_OF_TRIAL;
    trial.count = 0;
    trial.has_new_place = 1;
    trial.began_alone = 0;
    trial.polled = 0;
}

/* A thread may have changed what the loop reads and then ended, just after the loop's latest read. So only a trial that
   began when the loop was alone already is a proof. */
static void judge_repetition(const unsigned long *turns, void *site)
{
    if (!is_alone()) {
        end_trial();
    } else if (trial.began_alone) {
        end_loop(site);
    } else {
        start_trial(turns);
        trial.began_alone = 1;
    }
}

/* A count that does not follow on is that of a later run of the loop, or of another loop at that place in the stack. */
static int has_repeated_itself(unsigned long turn, const unsigned char *frame)
{
    if (turn != trial.next_turn++ || turn > trial.last_turn)
        end_trial();
    else if (trial.has_new_place)
        take_values(frame);
    else
        return values_are_as_before(frame);
    return 0;
}

/* Each has an address and a size, and NULL ends them. */
static void note_locals(va_list locals)
{
    const char *address;
    while ((address = va_arg(locals, const char *)) != NULL) {
        const size_t size = va_arg(locals, size_t);
        size_t done;
        for (done = 0; done < size && trial.loop; done += MOST_CHANGED_BYTES)
            note_store(address + done, size - done < MOST_CHANGED_BYTES ? size - done : MOST_CHANGED_BYTES);
    }
}

/* The further arguments are the addresses of the loop's local variables. That makes gcc report the stores to those.
   clang still leaves out the stores to their members, so there each counts as written in every turn. */
void objmock_loop_turn(unsigned long *turns, int traits, ...)
{
    const unsigned long turn = ++*turns;
    finish_access();
    turns_in_all += turns_in_all < LEAST_TURNS_IN_ALL;
    if (trial.loop == turns && (traits & HAS_SIZED_LOCALS)) {
        va_list locals;
        va_start(locals, traits);
        note_locals(locals);
        va_end(locals);
    }
    if (trial.loop == turns && has_repeated_itself(turn, __builtin_frame_address(0)))
        judge_repetition(turns, CALLER);
    if (turn < FIRST_LOOK || (turn & (turn - 1)) != 0)
        return;
    if (nothing_can_end(traits)) {
        /* What it reads makes no difference to it. */
        end_trial();
        if (is_alone())
            end_loop(CALLER);
    }
    if ((traits & SHOWS_WRITES) && trial.loop != turns && (!trial.loop || turn >= TURNS_TO_TAKE_OVER))
        start_trial(turns);
}
