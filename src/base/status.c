#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char message[8192];

const char *kgs_error_message(void) { return message; }

const char *kgs_version(void) { return KGS_VERSION; }

void kgs_set_message(const char *format, ...) {
  char next[sizeof message] = "";
  va_list args;
  va_start(args, format);
  vsnprintf(next, sizeof next, format, args);
  va_end(args);
  memcpy(message, next, sizeof message);
}

int kgs_rank(MPI_Comm comm) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int kgs_ranks(MPI_Comm comm) {
  int ranks;
  MPI_Comm_size(comm, &ranks);
  return ranks;
}

bool kgs_any(MPI_Comm comm, bool holds) {
  MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_C_BOOL, MPI_LOR, comm);
  return holds;
}

/* Neighbours add up in pairs, then the pairs in pairs, and so on towards rank 0. */
void kgs_sum(MPI_Comm comm, double *values, int64_t count) {
  enum { AT_ONCE = 1024, TAG = 2 };
  int rank = kgs_rank(comm), ranks = kgs_ranks(comm);
  for (int64_t first = 0; ranks > 1 && first < count; first += AT_ONCE) {
    double *own = values + first;
    int size = count - first < AT_ONCE ? (int)(count - first) : AT_ONCE, distance = 1;
    for (; !(rank & distance) && distance < ranks; distance *= 2) {
      if (rank + distance >= ranks) continue;
      double theirs[AT_ONCE];
      MPI_Recv(theirs, size, MPI_DOUBLE, rank + distance, TAG, comm, MPI_STATUS_IGNORE);
      for (int i = 0; i < size; i++) own[i] += theirs[i];
    }
    if (rank > 0) MPI_Send(own, size, MPI_DOUBLE, rank - distance, TAG, comm);
    MPI_Bcast(own, size, MPI_DOUBLE, 0, comm);
  }
}

KgsStatus kgs_agree(MPI_Comm comm, KgsStatus status) {
  int nobody = kgs_ranks(comm), first = status == KGS_OK ? nobody : kgs_rank(comm);
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == nobody) return KGS_OK;
  int code = (int)status;
  MPI_Bcast(&code, 1, MPI_INT, first, comm);
  MPI_Bcast(message, sizeof message, MPI_CHAR, first, comm);
  return (KgsStatus)code;
}

static bool line_is_transient;

void kgs_say_in_passing(const char *text) {
  if (*text || line_is_transient) printf("\r%s\033[K", text);
  fflush(stdout);
  line_is_transient = *text;
}

KGS_PRINTF(3, 0)
static void print_line(FILE *stream, const char *prefix, const char *format, va_list args) {
  kgs_say_in_passing("");
  fputs(prefix, stream);
  vfprintf(stream, format, args);
  fputc('\n', stream);
  fflush(stream);
}

void kgs_say(MPI_Comm comm, const char *format, ...) {
  va_list args;
  va_start(args, format);
  if (kgs_rank(comm) == 0) print_line(stdout, "", format, args);
  va_end(args);
}

static void (*warning_listener)(const char *message, void *context);
static void *warning_context;

void kgs_on_warning(void (*listener)(const char *message, void *context), void *context) {
  warning_listener = listener;
  warning_context = context;
}

void kgs_warn(MPI_Comm comm, const char *format, ...) {
  if (kgs_rank(comm) != 0) return;
  va_list args;
  va_start(args, format);
  if (warning_listener) {
    char text[sizeof message];
    vsnprintf(text, sizeof text, format, args);
    warning_listener(text, warning_context);
  } else {
    print_line(stderr, "kgs: warning: ", format, args);
  }
  va_end(args);
}
