#include "base/node.h"

#include "base/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_FILE = 1 << 20 };

KgsLabel kgs_host(void) {
  KgsLabel host = {""};
  return gethostname(host.text, sizeof host.text - 1) == 0 ? host : kgs_label("this node");
}

/* The number after `key` at the start of a line of the file, or `otherwise`. */
static double read_figure(const char *path, const char *key, double otherwise) {
  KgsText text = {0};
  kgs_append(&text, "\n");
  KgsLabel start = kgs_label("\n%s", key);
  const char *line =
      kgs_read_file(path, LONGEST_FILE, &text) == KGS_OK ? strstr(text.data, start.text) : NULL;
  double figure = otherwise;
  if (line) {
    char *end;
    const char *digits = line + strlen(start.text);
    double number = strtod(digits, &end);
    if (end != digits) figure = number;
  }
  free(text.data);
  return figure;
}

KgsProcess kgs_process(long id) {
  KgsProcess process = {
      (long)read_figure(kgs_label("/proc/%ld/status", id).text, "PPid:", 0), {""}, {""}};
  KgsText name = {0};
  if (kgs_read_file(kgs_label("/proc/%ld/comm", id).text, LONGEST_FILE, &name) == KGS_OK &&
      name.data)
    process.name = kgs_label("%.*s", (int)strcspn(name.data, "\n"), name.data);
  free(name.data);
  char *output = process.output.text;
  if (readlink(kgs_label("/proc/%ld/fd/1", id).text, output, sizeof process.output.text - 1) < 0)
    *output = '\0';
  return process;
}

double kgs_resident_bytes(void) { return 1024 * read_figure("/proc/self/status", "VmRSS:", 0); }

/* Where a version of cgroups keeps its figures. The file cache is left out of what is in use,
 * because the kernel gives it up on demand. */
typedef struct {
  const char *line, *mount, *limit, *in_use;
} Cgroups;

static const Cgroups versions[] = {
    {"\n0::", "/sys/fs/cgroup", "memory.max", "anon "},
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
};

/* The least room in this process's group and the groups above it. */
static double cgroup_room(const char *root, const Cgroups *version, const char *membership) {
  const char *line = strstr(membership, version->line);
  if (!line) return INFINITY;
  line += strlen(version->line);
  KgsPath group = kgs_path("%.*s", (int)strcspn(line, "\n"), line);
  for (double room = INFINITY;;) {
    KgsPath folder = kgs_path("%s%s%s", root, version->mount, group.text);
    double limit = read_figure(kgs_path("%s/%s", folder.text, version->limit).text, "", INFINITY);
    double used = read_figure(kgs_path("%s/memory.stat", folder.text).text, version->in_use, 0);
    room = fmin(room, limit - used);
    char *slash = strrchr(group.text, '/');
    if (!slash) return room;
    *slash = '\0';
  }
}

double kgs_available_bytes(const char *root, const char **limited_by) {
  double room =
      1024 * read_figure(kgs_path("%s/proc/meminfo", root).text, "MemAvailable:", INFINITY);
  *limited_by = "the node";
  KgsText membership = {0};
  kgs_append(&membership, "\n");
  if (kgs_read_file(kgs_path("%s/proc/self/cgroup", root).text, LONGEST_FILE, &membership) ==
      KGS_OK) {
    for (int v = 0; v < KGS_COUNT(versions); v++) {
      double in_group = cgroup_room(root, &versions[v], membership.data);
      if (in_group < room) *limited_by = "the job's cgroup";
      room = fmin(room, in_group);
    }
  }
  free(membership.data);
  return room;
}

KgsStatus kgs_require_memory(MPI_Comm comm, double bytes) {
  MPI_Comm node;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, node);
  MPI_Comm_free(&node);
  const char *limited_by;
  double room = kgs_available_bytes("", &limited_by);
  KgsStatus status = KGS_OK;
  if (bytes > room)
    status = KGS_FAIL("this run needs %s of memory on %s, but %s has only %s free; use more "
                      "nodes or a smaller -grid (-dry_run RANKS gives the figures)",
                      kgs_show_bytes(bytes).text, kgs_host().text, limited_by,
                      kgs_show_bytes(room).text);
  return kgs_agree(comm, status);
}
