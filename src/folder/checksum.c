#include "folder/checksum.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

KGS_KERNEL static uint64_t sum_words(const char *bytes, int64_t words, int64_t first) {
  uint64_t sum = 0;
  for (int64_t w = 0; w < words; w++) {
    uint64_t word;
    memcpy(&word, bytes + 8 * w, 8);
    sum += kgs_hash((uint64_t)(first + w), word);
  }
  return sum;
}

uint64_t kgs_checksum(const void *bytes, int64_t count, int64_t offset) {
  int64_t words = count / 8;
  char last[8] = {0};
  memcpy(last, (const char *)bytes + 8 * words, (size_t)(count % 8));
  return sum_words(bytes, words, offset / 8) + sum_words(last, count % 8 > 0, offset / 8 + words);
}

KgsStatus kgs_add_file_checksum(const KgsFile *f, int64_t start, int64_t end, uint64_t *sum) {
  enum { CHUNK = 1 << 20 };
  if (start >= end) return KGS_OK;
  int file = open(f->path.text, O_RDONLY | O_CLOEXEC), error = 0;
  if (file < 0) return kgs_file_error("read", f->shown.text, errno);
  kgs_forget_pages(file, start, end);
  char *chunk = kgs_resize(NULL, CHUNK);
  for (int64_t at = start; at < end && !error; at += CHUNK) {
    int64_t count = kgs_min(CHUNK, end - at);
    error = kgs_read_at(file, chunk, count, at);
    if (!error) *sum += kgs_checksum(chunk, count, at);
  }
  free(chunk);
  close(file);
  return error ? kgs_file_error("read", f->shown.text, error) : KGS_OK;
}
