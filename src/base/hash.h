/* 64-bit hashing, for checksums and reproducible random numbers. */
#pragma once

#include <stdint.h>

/* The finaliser of SplitMix64: a bijection in which each input bit affects each output bit. */
static inline uint64_t kgs_mix(uint64_t x) {
  x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
  return x ^ (x >> 31);
}

static inline uint64_t kgs_hash(uint64_t key, uint64_t value) {
  return kgs_mix((key + 1) * UINT64_C(0x9e3779b97f4a7c15) + value);
}

/* A number in [−1, 1) from the top 53 bits. */
static inline double kgs_uniform(uint64_t hash) { return (double)(hash >> 11) * 0x1p-52 - 1; }
