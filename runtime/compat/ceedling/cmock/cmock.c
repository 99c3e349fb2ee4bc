#include "cmock.h"

#ifdef __unix__
#define POOL_BYTES (64 << 20)
#else
#define POOL_BYTES (64 << 10)
#endif

/* An index counts these. The one before an item holds the index of the next item. */
union cell {
    CMOCK_MEM_INDEX_TYPE next;
    long double alignment;
};

static union cell pool[POOL_BYTES / sizeof(union cell)];
static CMOCK_MEM_INDEX_TYPE used;

CMOCK_MEM_INDEX_TYPE CMock_Guts_MemNew(CMOCK_MEM_INDEX_TYPE bytes)
{
    const CMOCK_MEM_INDEX_TYPE item = used + 1, cells = (bytes + sizeof *pool - 1) / sizeof *pool;
    if (item + cells > sizeof pool / sizeof *pool)
        return CMOCK_GUTS_NONE;
    pool[used].next = CMOCK_GUTS_NONE;
    used = item + cells;
    return item;
}

CMOCK_MEM_INDEX_TYPE CMock_Guts_MemNext(CMOCK_MEM_INDEX_TYPE item)
{
    return item == CMOCK_GUTS_NONE ? CMOCK_GUTS_NONE : pool[item - 1].next;
}

CMOCK_MEM_INDEX_TYPE CMock_Guts_MemChain(CMOCK_MEM_INDEX_TYPE first, CMOCK_MEM_INDEX_TYPE item)
{
    CMOCK_MEM_INDEX_TYPE last = first;
    if (first == CMOCK_GUTS_NONE)
        return item;
    while (CMock_Guts_MemNext(last) != CMOCK_GUTS_NONE)
        last = CMock_Guts_MemNext(last);
    pool[last - 1].next = item;
    return first;
}

void *CMock_Guts_GetAddressFor(CMOCK_MEM_INDEX_TYPE item)
{
    return item == CMOCK_GUTS_NONE ? NULL : &pool[item];
}

void CMock_Guts_MemFreeAll(void)
{
    used = 0;
}

void CMock_Guts_MemFreeFinal(void)
{
    used = 0;
}
