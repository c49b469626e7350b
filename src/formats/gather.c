#include "formats/gather.h"

#include "base/files.h"
#include "base/memory.h"

int kgs_write_gathered(MPI_Comm comm, const void *bytes, int64_t count, int file, int64_t offset) {
  int ranks = kgs_ranks(comm), own = (int)count, total = 0;
  if (ranks == 1) return kgs_write_at(file, bytes, count, offset);
  bool root = kgs_rank(comm) == 0;
  int *counts = kgs_zeroed(2 * (size_t)ranks * sizeof *counts), *starts = counts + ranks;
  MPI_Gather(&own, 1, MPI_INT, counts, 1, MPI_INT, 0, comm);
  for (int rank = 0; rank < ranks; total += counts[rank++]) starts[rank] = total;
  char *all = kgs_resize(NULL, (size_t)total + 1);
  MPI_Gatherv(bytes, own, MPI_BYTE, all, counts, starts, MPI_BYTE, 0, comm);
  int error = root ? kgs_write_at(file, all, total, offset) : 0;
  free(all);
  free(counts);
  return error;
}
