#include "input/lzf_filter.h"

#ifdef KGS_HAVE_LZF
#include <hdf5.h>
#include <lzf.h>
#include <stdlib.h>

enum { LZF_FILTER = 32000, CHUNK_BYTES = 2 }; // h5py's number, and its parameter for that size

static size_t expand(unsigned flags, size_t parameters, const unsigned parameter[], size_t bytes,
                     size_t *capacity, void **buffer) {
  if (!(flags & H5Z_FLAG_REVERSE) || parameters <= CHUNK_BYTES) return 0;
  void *chunk = malloc(parameter[CHUNK_BYTES]);
  size_t size = chunk ? lzf_decompress(*buffer, (unsigned)bytes, chunk, parameter[CHUNK_BYTES]) : 0;
  free(size > 0 ? *buffer : chunk);
  if (size > 0) {
    *buffer = chunk;
    *capacity = parameter[CHUNK_BYTES];
  }
  return size;
}

void kgs_register_lzf(void) {
  static const H5Z_class2_t filter = {.version = H5Z_CLASS_T_VERS,
                                      .id = LZF_FILTER,
                                      .decoder_present = 1,
                                      .name = "lzf",
                                      .filter = expand};
  H5Zregister(&filter);
}
#else
void kgs_register_lzf(void) {}
#endif
