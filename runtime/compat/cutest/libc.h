/* The headers that CUTest gives every suite. They also declare what a unit calls without a prototype. */
#ifndef _XOPEN_SOURCE
#define _XOPEN_SOURCE
#endif
#include <stdlib.h>
#include <stdio.h>
#include <string.h>
