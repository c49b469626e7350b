#include "spectral/resample.h"

#include "base/memory.h"

#include <string.h>

/* The indices on the new axis that a mode goes to, each with the same weight. */
typedef struct {
  int count;
  int64_t index[2];
  double weight;
} Images;

static Images images(int64_t mode, int64_t from, int64_t to) {
  if (2 * llabs(mode) > to) return (Images){0};
  if (2 * mode == from && to > from) return (Images){2, {mode, to - mode}, 0.5};
  return (Images){1, {(mode + to) % to}, 1};
}

/* On the first axis −m is implied by +m. */
static Images half_images(int64_t mode, int64_t from, int64_t to) {
  Images all = images(mode, from, to);
  if (all.count == 2) all.count = 1;
  if (2 * mode == to && to < from) all.weight = 2;
  return all;
}

static Images column_images(const KgsLayout *from, const KgsLayout *to, int64_t column) {
  const int64_t *n = from->grid.points, *m = to->grid.points;
  int64_t mode[3];
  kgs_mode_at(from, column, 0, mode);
  Images first = half_images(mode[0], n[0], m[0]);
  if (first.count == 0 || from->grid.dim < 3) return first;
  Images both = images(mode[1], n[1], m[1]);
  for (int i = 0; i < both.count; i++)
    both.index[i] = both.index[i] * (m[0] / 2 + 1) + first.index[0];
  both.weight *= first.weight;
  return both;
}

/* A message is a new column's number, then its rows as complex numbers. */
typedef struct {
  int64_t length;
  int *counts, *starts; /* in messages, for each rank */
  double *messages;
  int total;
} Mail;

static KgsStatus make_room(Mail *mail, int ranks) {
  for (int r = 0; r < ranks; r++) {
    mail->starts[r] = mail->total;
    mail->total += mail->counts[r];
  }
  return kgs_alloc_doubles(mail->total * mail->length, &mail->messages);
}

static void resample_column(const KgsLayout *from, const double *spectrum, int64_t column,
                            double weight, int64_t new_rows, double *values) {
  for (int64_t row = 0; row < from->planes.total; row++) {
    const double *value = spectrum + kgs_mode_offset(from, column, row);
    Images rows = images(kgs_mode_number(row, from->planes.total), from->planes.total, new_rows);
    for (int i = 0; i < rows.count; i++)
      for (int part = 0; part < 2; part++)
        values[2 * rows.index[i] + part] += weight * rows.weight * value[part];
  }
}

/* Counts the messages for each rank, and writes them too once there is room. */
static void address(const KgsLayout *from, const double *spectrum, const KgsLayout *to, Mail *out) {
  KgsShare own = kgs_column_share(from), theirs = kgs_column_share(to);
  memset(out->counts, 0, (size_t)theirs.owners * sizeof(int));
  for (int64_t column = own.start; column < own.start + own.count; column++) {
    Images all = column_images(from, to, column);
    for (int i = 0; i < all.count; i++) {
      int64_t rank = kgs_column_owner(to, all.index[i]), place = out->counts[rank]++;
      if (!out->messages) continue;
      double *message = out->messages + (out->starts[rank] + place) * out->length;
      message[0] = (double)all.index[i];
      resample_column(from, spectrum, column, all.weight, to->planes.total, message + 1);
    }
  }
}

static void unpack(const Mail *in, const KgsLayout *to, double *spectrum) {
  memset(spectrum, 0, (size_t)to->array_size * sizeof(double));
  for (int m = 0; m < in->total; m++) {
    const double *message = in->messages + m * in->length;
    for (int64_t row = 0; row < to->planes.total; row++)
      for (int part = 0; part < 2; part++)
        spectrum[kgs_mode_offset(to, (int64_t)message[0], row) + part] +=
            message[1 + 2 * row + part];
  }
}

static void deliver(MPI_Comm comm, const Mail *out, Mail *in) {
  MPI_Datatype message;
  MPI_Type_contiguous((int)out->length, MPI_DOUBLE, &message);
  MPI_Type_commit(&message);
  MPI_Alltoallv(out->messages, out->counts, out->starts, message, in->messages, in->counts,
                in->starts, message, comm);
  MPI_Type_free(&message);
}

KgsStatus kgs_resample(const KgsSpace *source, KgsRealSpectrum from, KgsSpace *target,
                       KgsRealSpectrum to) {
  int ranks = kgs_ranks(target->comm);
  int64_t length = 1 + 2 * target->layout.planes.total, n = ranks;
  int *numbers = kgs_zeroed(4 * (size_t)ranks * sizeof(int));
  Mail out = {.length = length, .counts = numbers, .starts = numbers + n};
  Mail in = {.length = length, .counts = numbers + 2 * n, .starts = numbers + 3 * n};
  address(&source->layout, kgs_coefficients(source, from), &target->layout, &out);
  MPI_Alltoall(out.counts, 1, MPI_INT, in.counts, 1, MPI_INT, target->comm);
  KgsStatus status = make_room(&out, ranks);
  status = kgs_agree(target->comm, status == KGS_OK ? make_room(&in, ranks) : status);
  if (status == KGS_OK) {
    address(&source->layout, kgs_coefficients(source, from), &target->layout, &out);
    deliver(target->comm, &out, &in);
    unpack(&in, &target->layout, kgs_coefficients(target, to));
  }
  free(out.messages);
  free(in.messages);
  free(numbers);
  return status;
}
