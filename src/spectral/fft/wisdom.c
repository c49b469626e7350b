#include "spectral/fft/wisdom.h"

#include "base/hash.h"

#include <fftw3.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static KgsPath cache_folder(void) {
  const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  if (cache && *cache) return kgs_path("%s/kgs", cache);
  return home && *home ? kgs_path("%s/.cache/kgs", home) : (KgsPath){""};
}

static uint64_t hash_text(uint64_t key, const char *text) {
  for (const char *c = text; *c; c++) key = kgs_hash(key, (unsigned char)*c);
  return key;
}

/* Tells FFTW builds and processors apart, since the nodes of a cluster share a home folder. */
static uint64_t machine_key(void) {
  char model[256] = "";
  FILE *file = fopen("/proc/cpuinfo", "r");
  while (file && fgets(model, sizeof model, file) && !kgs_starts_with(model, "model name")) {
  }
  if (file) fclose(file);
  return hash_text(hash_text(0, model), fftw_version);
}

KgsPath kgs_wisdom_file(const KgsLayout *l, const char *rigor) {
  KgsPath folder = cache_folder();
  if (!folder.text[0]) return folder;
  uint64_t key = machine_key();
  int64_t shape[] = {l->width,         l->planes_at_once, l->plane_step,
                     l->plane_threads, l->plain,          l->far_plane_step};
  for (int i = 0; i < KGS_COUNT(shape); i++) key = kgs_hash(key, (uint64_t)shape[i]);
  return kgs_path("%s/%s-%s-%016" PRIx64 ".wisdom", folder.text, kgs_show_points(&l->grid).text,
                  rigor, key);
}

/* The file's last line. FFTW trusts any wisdom that it can parse, and aborts if that misleads it.
 */
static KgsLabel last_line(const char *wisdom) {
  return kgs_label("checksum %016" PRIx64 "\n", hash_text(0, wisdom));
}

static bool cut_last_line(KgsText *text) {
  size_t length = strlen(last_line("").text);
  if (text->length <= length) return false;
  char *end = text->data + text->length - length;
  KgsLabel found = kgs_label("%s", end);
  *end = '\0';
  return strcmp(found.text, last_line(text->data).text) == 0;
}

char *kgs_wisdom_load(const char *file) {
  KgsText text = {0};
  if (kgs_read_file(file, 1 << 24, &text) == KGS_OK && cut_last_line(&text)) return text.data;
  free(text.data);
  return NULL;
}

void kgs_wisdom_save(const char *file, const char *wisdom) {
  // FFTW exports in the order of its hash table, so only the length tells whether it learnt more.
  char *cached = kgs_wisdom_load(file);
  bool known = cached && strlen(cached) == strlen(wisdom);
  free(cached);
  if (known || !*file || kgs_make_folder(cache_folder().text) != KGS_OK) return;
  char *content = kgs_format("%s%s", wisdom, last_line(wisdom).text);
  kgs_replace_file(file, content);
  free(content);
}
