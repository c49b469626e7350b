/* Ranks: 1. */
#include "support.h"

#include "base/files.h"
#include "base/node.h"

#include <libgen.h>

static void put(const char *root, const char *name, const char *content) {
  KgsPath path = kgs_path("%s/%s", root, name), folder = path;
  assert_ok(kgs_make_folder(dirname(folder.text)));
  assert_ok(kgs_replace_file(path.text, content));
}

static void check(const char *root, double bytes, const char *limit) {
  const char *limited_by;
  assert_near(kgs_available_bytes(root, &limited_by), bytes, 0);
  assert_string_equal(limited_by, limit);
}

TEST(the_tightest_cgroup_above_the_process_sets_the_limit) {
  put("v2", "proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    1000 kB\n");
  put("v2", "proc/self/cgroup", "0::/job/step\n");
  put("v2", "sys/fs/cgroup/job/step/memory.max", "max\n");
  put("v2", "sys/fs/cgroup/job/memory.max", "2000000\n");
  put("v2", "sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 400000\nanon_thp 7\n");
  check("v2", 1024000, "the node");
  put("v2", "sys/fs/cgroup/job/memory.max", "500000\n");
  check("v2", 499000, "the job's cgroup");
}

TEST(cgroups_of_version_one_count_too) {
  put("v1", "proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n0::/\n");
  put("v1", "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  put("v1", "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "300000\n");
  put("v1", "sys/fs/cgroup/memory/job/memory.stat", "rss 1\ntotal_rss 100000\n");
  check("v1", 200000, "the job's cgroup");
}

TESTS(cmocka_unit_test(the_tightest_cgroup_above_the_process_sets_the_limit),
      cmocka_unit_test(cgroups_of_version_one_count_too))
