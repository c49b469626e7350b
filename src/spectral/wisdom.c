#include "spectral/wisdom.h"

#include "base/files.h"
#include "base/hash.h"

#include <fftw3.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static KgsPath cache_folder(void) {
  const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  if (cache && *cache) return kgs_path("%s/kgs", cache);
  return home && *home ? kgs_path("%s/.cache/kgs", home) : (KgsPath){""};
}

/* Tells FFTW builds and processors apart, since the nodes of a cluster share a home folder. */
static uint64_t machine_key(void) {
  char model[256] = "";
  FILE *file = fopen("/proc/cpuinfo", "r");
  while (file && fgets(model, sizeof model, file) && !kgs_starts_with(model, "model name")) {
  }
  if (file) fclose(file);
  uint64_t key = 0;
  for (const char *c = model; *c; c++) key = kgs_hash(key, (unsigned char)*c);
  for (const char *c = fftw_version; *c; c++) key = kgs_hash(key, (unsigned char)*c);
  return key;
}

/* One file for each set of plans, so that jobs never edit a file that another is using. */
static KgsPath cache_file(const KgsSpace *s) {
  const KgsLayout *l = &s->layout;
  KgsPath folder = cache_folder();
  if (!folder.text[0] || s->options.rigor == KGS_PLAN_ESTIMATE) return (KgsPath){""};
  uint64_t key = machine_key();
  int64_t shape[] = {l->width, l->planes_at_once, l->tiles_at_once, s->options.threads};
  for (int i = 0; i < KGS_COUNT(shape); i++) key = kgs_hash(key, (uint64_t)shape[i]);
  return kgs_path("%s/%s-%s-%016" PRIx64 ".wisdom", folder.text, kgs_show_points(&l->grid).text,
                  kgs_rigor_name((int)s->options.rigor), key);
}

char *kgs_wisdom_load(const KgsSpace *s) {
  KgsText text = {0};
  if (kgs_read_file(cache_file(s).text, 1 << 24, &text) == KGS_OK) return text.data;
  free(text.data);
  return NULL;
}

void kgs_space_cache_plans(const KgsSpace *s) {
  KgsPath path = cache_file(s);
  if (kgs_rank(s->comm) != 0 || !path.text[0] || s->options.wisdom) return;
  // FFTW exports in the order of its hash table, so only the length tells whether it learnt more.
  char *cached = kgs_wisdom_load(s);
  bool known = cached && strlen(cached) == strlen(kgs_space_wisdom(s));
  free(cached);
  if (known || kgs_make_folder(cache_folder().text) != KGS_OK) return;
  KgsPath own = kgs_path("%s.%ld", path.text, (long)getpid());
  if (kgs_replace_file(own.text, kgs_space_wisdom(s)) == KGS_OK) rename(own.text, path.text);
}
