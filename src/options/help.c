#include "options/help.h"

#include <ctype.h>
#include <string.h>

/* Edits that turn `typed` into `name`, where swapping two neighbours is one. Letters left off the
 * end count a quarter, so that an abbreviation finds its option. */
static double distance(const char *typed, const char *name) {
  enum { LONGEST = 32 };
  int m = (int)strnlen(typed, LONGEST), n = (int)strnlen(name, LONGEST);
  double d[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= m; i++) {
    for (int j = 0; j <= n; j++) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      d[i][j] = fmin(d[i - 1][j] + 1, d[i][j - 1] + (i == m && m > 3 ? 0.25 : 1));
      d[i][j] =
          fmin(d[i][j], d[i - 1][j - 1] + (tolower((unsigned char)typed[i - 1]) != name[j - 1]));
      if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
        d[i][j] = fmin(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[m][n];
}

const KgsOption *kgs_nearest_option(const char *name) {
  const KgsOption *nearest = kgs_options;
  KGS_EACH_OPTION (o)
    if (distance(name, o->name) < distance(name, nearest->name)) nearest = o;
  return distance(name, nearest->name) <= fmax(1, (double)strlen(name) / 3) ? nearest : NULL;
}

KgsLabel kgs_list_choices(const KgsOption *option) {
  KgsLabel list = kgs_label("%s", option->choice(0));
  for (int c = 1; option->choice(c); c++) list = kgs_label("%s, %s", list.text, option->choice(c));
  return list;
}

void kgs_print_help(MPI_Comm comm) {
  static const char *const headings[] = {
      [KGS_SYSTEM] = "The system",  [KGS_INITIAL] = "The initial state",
      [KGS_STEPPING] = "Time",      [KGS_WATCHING] = "Watching a run",
      [KGS_TUNING] = "The machine", [KGS_PLACE] = "Output",
      [KGS_LAUNCH] = "This launch"};
  kgs_say(comm, "Usage: [mpirun -np N] kgs [OPTIONS]\n\n"
                "Solves the Klein-Gordon-Schrodinger system on a periodic box:\n"
                "  z_tt / c^2 - Lap z + c^2 z = |psi|^2,   i psi_t + ALPHA Lap psi + z psi = 0");
  KGS_EACH_OPTION (o) {
    if (o == kgs_options || o->role != o[-1].role) kgs_say(comm, "\n%s", headings[o->role]);
    KgsLabel usage = kgs_label("%s %s", o->name, o->kind == KGS_FLAG ? "" : o->argument);
    bool has_default = o->fallback && o->kind != KGS_FLAG;
    kgs_say(comm, "  %-22s %s%s", usage.text, o->help,
            has_default ? kgs_label(" [%s]", o->fallback).text : "");
    if (o->choice) kgs_say(comm, "  %-22s   %s", "", kgs_list_choices(o).text);
  }
  kgs_say(comm,
          "\nA number may be an expression: 2*pi, 2^-9. A duration D is 0.5s, 30m, 12h or\n"
          "[DAYS-]HH:MM:SS. Exit codes: 0 done, 75 stopped with a checkpoint, 2 bad input,\n"
          "1 failure.\n\n"
          "Example: kgs -grid 128,128 -length 32 -origin -16 -init gaussian -c 100 -output run");
}
