/* Typed names for the arrays of a KgsSpace. The type says whether the values are real or complex,
 * and in which space they live.
 *
 * Every array holds one real function, and a complex function takes two in a row: its real and its
 * imaginary part. A spectrum holds the half spectrum F f / points as doubles. Up to a factor these
 * are the coefficients of cos k·x and sin k·x. That basis is real, so
 *
 *   - a real function has real coefficients, and a complex function complex ones;
 *   - the conjugate of a function has the conjugate coefficients, and no rank needs the mode −k;
 *   - a symbol that is even in k multiplies each coefficient, as it does in a formula. */
#pragma once

#include <stdint.h>

/* Values at the points of this rank's slab. */
typedef struct {
  int array;
} KgsRealField;
typedef struct {
  int array;
} KgsComplexField;

/* Coefficients of this rank's modes. */
typedef struct {
  int array;
} KgsRealSpectrum;
typedef struct {
  int array;
} KgsComplexSpectrum;

/* A set of arrays, one bit each. The upper half is for gradient.h. */
typedef uint64_t KgsLanes;

/* A channel carries a function from one space to the other: one sweep sends values into it, and a
 * sweep over the other space receives their transform. */
typedef struct {
  int array;
  KgsLanes lanes;
} KgsRealChannel;
typedef struct {
  int array;
  KgsLanes lanes;
} KgsComplexChannel;

// clang-format off
#define KGS_REAL_CHANNEL(array) {(array), UINT64_C(1) << (array)}
#define KGS_COMPLEX_CHANNEL(array) {(array), UINT64_C(3) << (array)}
// clang-format on

/* A tabulated function of |k|². Tables are numbered apart from the arrays. */
typedef struct {
  int table;
} KgsRealSymbol;
typedef struct {
  int table;
} KgsComplexSymbol;

/* The symbol a e^{ib|k|²}, which needs no table. Chirps too are numbered apart. */
typedef struct {
  int chirp;
} KgsChirp;
