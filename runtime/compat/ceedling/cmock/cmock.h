/* The memory in which mocks queue their calls, with CMock's names, for a project that has no copy of CMock. */
#ifndef CMOCK_FRAMEWORK_H
#define CMOCK_FRAMEWORK_H

#include <stddef.h>

/* Mocks follow the rules of this version. */
#define CMOCK_VERSION_MAJOR 2
#ifndef CMOCK_VERSION_MINOR
#define CMOCK_VERSION_MINOR 7
#endif

#define CMOCK_MEM_INDEX_TYPE size_t
#define CMOCK_GUTS_NONE 0

CMOCK_MEM_INDEX_TYPE CMock_Guts_MemNew(CMOCK_MEM_INDEX_TYPE);
CMOCK_MEM_INDEX_TYPE CMock_Guts_MemChain(CMOCK_MEM_INDEX_TYPE, CMOCK_MEM_INDEX_TYPE);
CMOCK_MEM_INDEX_TYPE CMock_Guts_MemNext(CMOCK_MEM_INDEX_TYPE);
void *CMock_Guts_GetAddressFor(CMOCK_MEM_INDEX_TYPE);
void CMock_Guts_MemFreeAll(void);
void CMock_Guts_MemFreeFinal(void);

#endif
