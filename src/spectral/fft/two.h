/* Two complex numbers in a vector, for loops that compilers do not vectorise well: those that run
 * backwards, or mix real and imaginary parts. Private to src/spectral. */
#pragma once

#include "base/numbers.h"

typedef double KgsTwo __attribute__((vector_size(32)));
typedef double KgsTwoInMemory __attribute__((vector_size(32), aligned(8), may_alias));

/* The four doubles at an address, to read or to assign. */
#define KGS_TWO(address) (*(KgsTwoInMemory *)(address))

/* Likewise one number, and two of them joined. */
typedef double KgsOne __attribute__((vector_size(16)));
typedef double KgsOneInMemory __attribute__((vector_size(16), aligned(8), may_alias));
#define KGS_ONE(address) (*(KgsOneInMemory *)(address))
#if defined __clang__ || __GNUC__ >= 12
#define KGS_JOIN(a, b) __builtin_shufflevector((KgsOne)(a), (KgsOne)(b), 0, 1, 2, 3)
#else
#define KGS_JOIN(a, b) ((KgsTwo){(a)[0], (a)[1], (b)[0], (b)[1]})
#endif

#define KGS_SWAP_PARTS(v) ((KgsTwo){(v)[1], (v)[0], (v)[3], (v)[2]})
#define KGS_SWAP_NUMBERS(v) ((KgsTwo){(v)[2], (v)[3], (v)[0], (v)[1]})

/* Flipping a sign bit is quicker than multiplying by −1. */
typedef int64_t KgsTwoAsBits __attribute__((vector_size(32)));
#define KGS_CONJ(v) ((KgsTwo)((KgsTwoAsBits)(v) ^ (KgsTwoAsBits){0, INT64_MIN, 0, INT64_MIN}))
#define KGS_TIMES_I(v) KGS_SWAP_PARTS(KGS_CONJ(v))

/* For a few complex numbers, this is faster than a call of memcpy. */
KGS_INLINE void kgs_copy_numbers(double *restrict to, const double *restrict from, int64_t count) {
  int64_t j = 0;
  for (; j + 4 <= count; j += 4, to += 8, from += 8) {
    KGS_TWO(to) = KGS_TWO(from);
    KGS_TWO(to + 4) = KGS_TWO(from + 4);
    __asm__(""); // or the compiler makes the loop such a call
  }
  for (int64_t i = 0; i < 6 && j < count; i += 2, j++) to[i] = from[i], to[i + 1] = from[i + 1];
}
