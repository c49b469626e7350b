/* The one error convention. A function that can fail returns a KgsStatus and leaves a message. A
 * collective function returns the same status and message on every rank, so that no rank waits for
 * another that has given up. */
#pragma once

#include <kgs/kgs.h>

#define KGS_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define KGS_COUNT(array) ((int)(sizeof(array) / sizeof(array)[0]))

/* Returns from the caller if `call` fails. */
#define KGS_TRY(call)                                                                              \
  do {                                                                                             \
    KgsStatus tried = (call);                                                                      \
    if (tried != KGS_OK) return tried;                                                             \
  } while (0)

/* Each records a message and gives the status to return. */
#define KGS_FAIL(...) (kgs_set_message(__VA_ARGS__), KGS_FAILED)
#define KGS_REFUSE(...) (kgs_set_message(__VA_ARGS__), KGS_BAD_INPUT)

/* An argument may be kgs_error_message(), to add context to it. */
void kgs_set_message(const char *format, ...) KGS_PRINTF(1, 2);

/* Collective. The status and message of the lowest rank that failed, or KGS_OK. */
KgsStatus kgs_agree(MPI_Comm comm, KgsStatus status);

/* Collective. Evaluates `call` on rank 0 alone and shares how it went. */
#define KGS_ON_ROOT(comm, call) kgs_agree(comm, kgs_rank(comm) == 0 ? (call) : KGS_OK)

/* Collective. Whether it holds on any rank. */
bool kgs_any(MPI_Comm comm, bool holds);

/* Collective. Evaluates `condition` on rank 0 alone. */
#define KGS_ROOT_SAYS(comm, condition) kgs_any(comm, kgs_rank(comm) == 0 && (condition))

/* Collective. Replaces each value by its sum over the ranks, with the same bits on every rank and
 * at every call. Use it in place of MPI_SUM on doubles: MPICH changes the order of its additions
 * after the first few calls, so that a resumed run would differ from an unbroken one. */
void kgs_sum(MPI_Comm comm, double *values, int64_t count);

int kgs_rank(MPI_Comm comm);
int kgs_ranks(MPI_Comm comm);

/* One line on stdout, or a warning on stderr, from rank 0 alone. */
void kgs_say(MPI_Comm comm, const char *format, ...) KGS_PRINTF(2, 3);
void kgs_warn(MPI_Comm comm, const char *format, ...) KGS_PRINTF(2, 3);

/* A line on a terminal that the next one replaces, such as a progress bar. "" takes it away. */
void kgs_say_in_passing(const char *text);
