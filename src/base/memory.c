#include "base/memory.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

KgsStatus kgs_alloc_doubles(int64_t count, double **array) {
  size_t bytes = (size_t)(count > 0 ? count : 1) * sizeof(double);
  bool huge = bytes >= HUGE_PAGE;
  void *block = NULL;
  if (posix_memalign(&block, huge ? HUGE_PAGE : CACHE_LINE, bytes) != 0)
    return KGS_FAIL("out of memory while allocating %.3g GB; use more nodes or a smaller -grid",
                    1e-9 * (double)bytes);
#ifdef MADV_HUGEPAGE
  if (huge) madvise(block, bytes, MADV_HUGEPAGE); // strided passes would miss the TLB otherwise
#endif
  *array = memset(block, 0, bytes);
  return KGS_OK;
}

void *kgs_resize(void *block, size_t bytes) {
  void *resized = realloc(block, bytes > 0 ? bytes : 1);
  if (resized) return resized;
  fputs("kgs: error: out of memory\n", stderr);
  MPI_Abort(MPI_COMM_WORLD, KGS_FAILED);
  abort();
}

void *kgs_zeroed(size_t bytes) { return memset(kgs_resize(NULL, bytes), 0, bytes); }
