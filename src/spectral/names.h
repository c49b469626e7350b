/* Declares arrays and tables by name, and places them. A list says what is needed:
 *
 *     #define WORK(NEW, REUSE)                \
 *       NEW(ComplexChannel, V)                \
 *       NEW(RealField, THETA)                 \
 *       REUSE(RealChannel, RHO, V)
 *     KGS_DECLARE(WORK, 0);
 *
 * This defines the constants V, THETA and RHO, with the types of field.h, and WORK_END, the number
 * of arrays up to the last. A further list may start there.
 *
 * A name that reuses another takes its place at other times, or that of its imaginary part, V_IM.
 * The compiler checks that it fits, and every sweep checks that it is free; see sweep.h. */
#pragma once

#include "spectral/field.h"

#define KGS_DECLARE(LIST, first)                                                                   \
  enum { LIST##_BEFORE = -1 + (first), LIST(KGS_PLACE, KGS_SKIP) LIST##_END };                     \
  LIST(KGS_DEFINE, KGS_DEFINE_REUSE) _Static_assert(LIST##_END > 0, "an empty list")

/* The number of arrays up to and including this one. */
#define KGS_UP_TO(name) (name##_LAST + 1)

/* The rest is how. */

enum {
  KGS_SLOTS_RealField = 1,
  KGS_SLOTS_RealSpectrum = 1,
  KGS_SLOTS_RealChannel = 1,
  KGS_SLOTS_RealSymbol = 1,
  KGS_SLOTS_Chirp = 1,
  KGS_SLOTS_ComplexField = 2,
  KGS_SLOTS_ComplexSpectrum = 2,
  KGS_SLOTS_ComplexChannel = 2,
  KGS_SLOTS_ComplexSymbol = 2,
};

// clang-format off
#define KGS_MAKE_RealField(at) {at}
#define KGS_MAKE_RealSpectrum(at) {at}
#define KGS_MAKE_RealChannel KGS_REAL_CHANNEL
#define KGS_MAKE_RealSymbol(at) {at}
#define KGS_MAKE_Chirp(at) {at}
#define KGS_MAKE_ComplexField(at) {at}
#define KGS_MAKE_ComplexSpectrum(at) {at}
#define KGS_MAKE_ComplexChannel KGS_COMPLEX_CHANNEL
#define KGS_MAKE_ComplexSymbol(at) {at}
// clang-format on

#define KGS_SKIP(type, name, other)
#define KGS_EXTENT(type, name)                                                                     \
  name##_LAST = name##_AT + KGS_SLOTS_##type - 1, name##_IM_AT = name##_LAST,                      \
  name##_IM_LAST = name##_LAST,
#define KGS_PLACE(type, name) name##_AT, KGS_EXTENT(type, name)
#define KGS_DEFINE(type, name)                                                                     \
  __attribute__((unused)) static const Kgs##type name = KGS_MAKE_##type(name##_AT);
#define KGS_DEFINE_REUSE(type, name, other)                                                        \
  enum { name##_AT = other##_AT, KGS_EXTENT(type, name) };                                         \
  _Static_assert((int)name##_LAST <= (int)other##_LAST, #name " does not fit into " #other);       \
  KGS_DEFINE(type, name)
