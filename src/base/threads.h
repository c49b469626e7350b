/* The one way in which work is spread over threads. */
#pragma once

#include "base/numbers.h"

#include <omp.h>

/* Runs `body` for each `item` below `count`, with `thread` the number of its thread. Each thread
 * gets a fixed, contiguous share, so sums repeat bit for bit. One thread bypasses OpenMP, whose
 * runtime would allocate a team each time. */
#define KGS_ON_THREADS(threads, count, ...)                                                        \
  do {                                                                                             \
    int team = (threads);                                                                          \
    int64_t items = (count);                                                                       \
    if (team == 1 || items == 1) {                                                                 \
      __attribute__((unused)) const int thread = 0;                                                \
      for (int64_t item = 0; item < items; item++) __VA_ARGS__                                     \
    } else {                                                                                       \
      KGS_PRAGMA(omp parallel for schedule(static) num_threads(team))                              \
      for (int64_t item = 0; item < items; item++) {                                               \
        __attribute__((unused)) const int thread = omp_get_thread_num();                           \
        __VA_ARGS__                                                                                \
      }                                                                                            \
    }                                                                                              \
  } while (0)
