/* Under Unix, a fixed address gets a page of zeros when it is first used as a register. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef MAP_FIXED_NOREPLACE
#define MAP_FIXED_NOREPLACE 0x100000
#endif

/* How much is remembered. */
enum { MOST_PLACES = 1 << 16, MOST_WRITES = 1 << 20, MOST_WRITES_OF_PLACE = 1 << 16, MOST_SCRIPTED = 1 << 16 };

/* Below this, an address is a null pointer with an offset. */
#define LOWEST_REGISTER 0x10000u
#define PAGE_BITS 12
#define PAGE_COUNT (1u << (32 - PAGE_BITS))

enum page { UNKNOWN_PAGE, DEVICE_PAGE, PLAIN_PAGE };
static unsigned char *pages;

/* Memory that costs nothing until it is used. */
static void *map_zeros(void *address, size_t size, int flags)
{
    return mmap(address, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
}

#define TABLE(type, name, count)                                                     \
    static type *name;                                                               \
    static __attribute__((__constructor__(101))) void make_##name(void)              \
    {                                                                                \
        name = map_zeros(NULL, (count) * sizeof(type), 0);                           \
    }

/* AddressSanitizer keeps a byte for each eight of the program's, from SHADOW_START on. It reserves all from GAP_START
   on, where a Cortex-M has its core's registers, and has no such bytes for that. So they are added here. */
#ifdef __x86_64__
extern void __asan_init(void) __attribute__((__weak__));
#define HAS_SHADOW_GAP (__asan_init != NULL)
#else
#define HAS_SHADOW_GAP 0
#endif
#define SHADOW_START 0x7fff8000u
#define GAP_START 0xA0000000u
#define SHADOW_OF(address) ((uintptr_t)((address) / 8 + SHADOW_START))

static __attribute__((__constructor__(101))) void prepare_pages(void)
{
    pages = map_zeros(NULL, PAGE_COUNT, 0);
    if (HAS_SHADOW_GAP)
        map_zeros((void *)SHADOW_OF(GAP_START), SHADOW_OF(1ULL << 32) - SHADOW_OF(GAP_START), MAP_FIXED);
}

static int may_be_fixed(uintptr_t address)
{
    return address >= LOWEST_REGISTER && address <= UINT32_MAX && pages;
}

/* It is in a page that stands for hardware. */
static int is_device(uintptr_t address)
{
    return may_be_fixed(address) && pages[address >> PAGE_BITS] == DEVICE_PAGE;
}

static void map_page(uintptr_t address)
{
    const uintptr_t size = (uintptr_t)getpagesize(), start = address - address % size;
    const int is_in_gap = HAS_SHADOW_GAP && address >= GAP_START, old_errno = errno;
    void *const mapped = map_zeros((void *)start, size, is_in_gap ? MAP_FIXED : MAP_FIXED_NOREPLACE);
    /* An old kernel takes the address only for a hint. */
    if (mapped != MAP_FAILED && mapped != (void *)start)
        munmap(mapped, size);
    memset(&pages[start >> PAGE_BITS], mapped == (void *)start ? DEVICE_PAGE : PLAIN_PAGE, size >> PAGE_BITS);
    errno = old_errno;
}

/* Gives the address memory, if it can be that of a register. Otherwise the access is left to crash. */
static void provide_memory(uintptr_t address, size_t size)
{
    const uintptr_t last = address + size - 1;
    uintptr_t page;
    if (!may_be_fixed(address) || !may_be_fixed(last) || size == 0)
        return;
    for (page = address >> PAGE_BITS; page <= last >> PAGE_BITS; page++) {
        const uintptr_t first = page << PAGE_BITS < address ? address : page << PAGE_BITS;
        if (pages[page] != UNKNOWN_PAGE)
            continue;
        /* A sanitizer would take the crash away from the runner, so the reason is given beforehand. */
        if (objmock_is_cut_pointer(first))
            objmock_report_fault((const void *)first);
        else
            map_page(first);
    }
}

static void zero_devices(void)
{
    const unsigned char *page = pages;
    for (; (page = memchr(page, DEVICE_PAGE, (size_t)(pages + PAGE_COUNT - page))) != NULL; page++)
        memset((void *)((uintptr_t)(page - pages) << PAGE_BITS), 0, 1 << PAGE_BITS);
}

/* The runtime may read and write it, and only the program changes it. */
static int is_memory(uintptr_t address)
{
    return address >= LOWEST_REGISTER && !(may_be_fixed(address) && pages[address >> PAGE_BITS] == UNKNOWN_PAGE);
}

static const char NO_MEMORY[] = "its pointer is null, or leads to no memory";

static int has_signal_handler(void)
{
    int number;
    for (number = 1; number < NSIG; number++) {
        struct sigaction action;
        /* These are the runner's or a sanitizer's, and end the test. */
        const int is_ours = number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL
                         || number == SIGTRAP || number == SIGABRT || number == SIGXCPU;
        if (!is_ours && sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN)
            return 1;
    }
    return 0;
}

/* What the C library and valgrind share is none of the unit's. */
static int shares_memory(void)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512];
    int is_shared = maps == NULL;
    while (!is_shared && fgets(line, sizeof line, maps))
        is_shared = (strstr(line, " rw-s ") || strstr(line, " r--s ")) && !strstr(line, "/gconv") && !strstr(line, "/vgdb-");
    if (maps)
        fclose(maps);
    return is_shared;
}

/* No other thread, process or signal handler can change what this thread sees, or end it. */
static int is_alone(void)
{
    enum { LINKS_OF_ONE_THREAD = 3 };
    struct stat threads;
    siginfo_t child;
    if (objmock_is_forked() || waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) == 0)
        return 0;
    return stat("/proc/self/task", &threads) == 0 && threads.st_nlink == LINKS_OF_ONE_THREAD && !has_signal_handler()
        && !shares_memory();
}

static int tables_are_locked;
static __thread char has_lock;

/* Says whether it took the lock. A signal handler must not wait for the code that it has interrupted. */
static int lock_tables(void)
{
    if (has_lock)
        return 0;
    has_lock = 1;
    while (__atomic_exchange_n(&tables_are_locked, 1, __ATOMIC_ACQUIRE))
        continue;
    return 1;
}

static void unlock_tables(void)
{
    __atomic_store_n(&tables_are_locked, 0, __ATOMIC_RELEASE);
    has_lock = 0;
}
