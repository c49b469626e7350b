/* Arithmetic that every layer shares, and the marks that make a loop fast. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stdint.h>

#ifndef CMPLX // glibc hides it from clang
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#define KGS_PRAGMA(text) _Pragma(#text)

/* Marks a function with pointwise loops. On x86-64 it is compiled for three vector widths, and the
 * loader picks the widest that the node has. No two may share a name, even if they are static:
 * clang 14 would not link them. */
#ifdef KGS_HAVE_TARGET_CLONES
#define KGS_KERNEL __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define KGS_KERNEL
#endif

/* A helper of kernels, which must take the vector width of its caller. */
#define KGS_INLINE static inline __attribute__((always_inline))

KGS_INLINE int64_t kgs_min(int64_t a, int64_t b) { return a < b ? a : b; }
KGS_INLINE int64_t kgs_max(int64_t a, int64_t b) { return a > b ? a : b; }
KGS_INLINE int64_t kgs_ceil_div(int64_t a, int64_t b) { return (a + b - 1) / b; }
KGS_INLINE int64_t kgs_round_up(int64_t a, int64_t b) { return kgs_ceil_div(a, b) * b; }

KGS_INLINE double kgs_square(double x) { return x * x; }
KGS_INLINE double kgs_abs2(double complex f) { return kgs_square(creal(f)) + kgs_square(cimag(f)); }
KGS_INLINE double complex kgs_times_i(double complex f) { return CMPLX(-cimag(f), creal(f)); }

/* e^{ix} */
static inline double complex kgs_cis(double x) { return CMPLX(cos(x), sin(x)); }
