/* 128-bit integer types, provided by gcc and clang on 64-bit targets. */
#ifndef BASE_NUMBERS_INT128_H
#define BASE_NUMBERS_INT128_H

#include <pdist/pdist.h>

__extension__ typedef __int128 int128_t;
__extension__ typedef unsigned __int128 uint128_t;

_Static_assert(GMP_NUMB_BITS == 64 && sizeof(unsigned long) == 8, "pdist needs a 64-bit target");

#endif
