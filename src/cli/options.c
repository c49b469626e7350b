#include "cli/options.h"

#include "model/observe.h"
#include "run/schedule.h"

#include <ctype.h>
#include <float.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

#define AT(member) offsetof(KgsValues, member)
#define SETTING(member) AT(settings.member)
#define POSITIVE .least = DBL_MIN, .most = DBL_MAX
#define CARTESIAN .rivals = {"-init_psi_abs", "-init_psi_arg"}
#define POLAR .rivals = {"-init_psi_re", "-init_psi_im"}

// clang-format off
const KgsOption kgs_options[] = {
  {"-grid", "N1[,N2[,N3]]", KGS_INTEGERS, KGS_SYSTEM, AT(points), "256",
   .help = "points per axis; their count sets the dimension", .least = 1, .most = KGS_MAX_AXIS},
  {"-length", "L1[,...]", KGS_NUMBERS, KGS_SYSTEM, AT(length), "2*pi",
   .help = "the size of the periodic box", POSITIVE},
  {"-origin", "X1[,...]", KGS_NUMBERS, KGS_SYSTEM, AT(origin), "0",
   .help = "the position of the first point"},
  {"-c", "C", KGS_NUMBER, KGS_SYSTEM, SETTING(setting.model.c), "1",
   .help = "the speed of light, 1e-3 to 1e8"},
  {"-dispersion", "ALPHA", KGS_NUMBER, KGS_SYSTEM, SETTING(setting.model.alpha), "0.5",
   .help = "the factor of the Laplacian of psi"},
  {"-dealias", "[BOOL]", KGS_FLAG, KGS_SYSTEM, SETTING(space.dealias), "false",
   .help = "apply the two-thirds rule"},

  {"-init", "NAME", KGS_CHOICE, KGS_INITIAL, AT(datum), "smooth",
   .help = "a built-in datum", .choice = kgs_datum_name, .rivals = {"-init_file"}},
  {"-init_regularity", "R", KGS_NUMBER, KGS_INITIAL, SETTING(setting.options.regularity), "2",
   .help = "the Sobolev index of rough", .least = -10, .most = 100},
  {"-init_seed", "N", KGS_INTEGER, KGS_INITIAL, SETTING(setting.options.seed), "1",
   .help = "the seed of rough"},
  {"-init_mode", "M1[,...]", KGS_INTEGERS, KGS_INITIAL, AT(mode), "1",
   .help = "mode numbers of the carrier of soliton and plane_wave"},
  {"-init_file", "FILE", KGS_PATH, KGS_INITIAL, SETTING(init_file), NULL,
   .help = "a snapshot, or an HDF5 file with z, z_t and psi", .rivals = {"-init"}},
  {"-init_z", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_Z]), NULL,
   .help = "z as a formula in x, y, z, c and pi"},
  {"-init_z_t", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_Z_T]), NULL,
   .help = "the time derivative of z"},
  {"-init_psi_re", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_PSI_RE]), NULL,
   .help = "the real part of psi", CARTESIAN},
  {"-init_psi_im", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_PSI_IM]), NULL,
   .help = "the imaginary part of psi", CARTESIAN},
  {"-init_psi_abs", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_PSI_ABS]), NULL,
   .help = "the modulus of psi", POLAR},
  {"-init_psi_arg", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_PSI_ARG]), NULL,
   .help = "the phase of psi", POLAR},

  {"-scheme", "NAME", KGS_CHOICE, KGS_STEPPING, AT(scheme), "filon4",
   .help = "the integrator", .choice = kgs_scheme_name},
  {"-filter", "[BOOL]", KGS_FLAG, KGS_STEPPING, SETTING(filter), "true",
   .help = "keep modes that the step cannot resolve from resonating; on unless false"},
  {"-t_end", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.t_end), "1",
   .help = "the final time", .least = -1e30, .most = 1e30},
  {"-dt", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.dt), "0.01",
   .help = "the longest step", POSITIVE, .rivals = {"-steps"}},
  {"-steps", "N", KGS_INTEGER, KGS_STEPPING, AT(steps), NULL,
   .help = "the number of steps to t_end, in place of -dt", .least = 1, .most = KGS_MAX_STEPS,
   .rivals = {"-dt"}},
  {"-snapshot_every", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.snapshot_every), NULL,
   .help = "simulated time between snapshots; else the first and last only", POSITIVE},
  {"-diagnostics_every", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.diagnostics_every), NULL,
   .help = "simulated time between rows of diagnostics; else about 100 rows", POSITIVE},

  {"-threads", "N", KGS_INTEGER, KGS_TUNING, AT(threads), "1",
   .help = "threads per rank", .least = 1, .most = KGS_MAX_THREADS},
  {"-fft_plan", "NAME", KGS_CHOICE, KGS_TUNING, AT(rigor), "measure",
   .help = "how hard FFTW plans", .choice = kgs_rigor_name},
  {"-checkpoint_every", "D", KGS_DURATION, KGS_TUNING, SETTING(limits.checkpoint_every), "30m",
   .help = "wall time between checkpoints", .least = 0, .most = DBL_MAX},

  {"-output", "DIR", KGS_PATH, KGS_PLACE, SETTING(output), "kgs-run",
   .help = "the run's folder"},

  {"-overwrite", "[BOOL]", KGS_FLAG, KGS_LAUNCH, SETTING(overwrite), NULL,
   .help = "replace the run in the folder, unless -resume is given"},
  {"-resume", "[BOOL]", KGS_FLAG, KGS_LAUNCH, SETTING(resume), NULL,
   .help = "go on from the folder's newest good checkpoint"},
  {"-wall_limit", "D", KGS_DURATION, KGS_LAUNCH, SETTING(limits.wall_limit), NULL,
   .help = "stop with a checkpoint, in time to exit within D", POSITIVE},
  {"-stop_after", "N", KGS_INTEGER, KGS_LAUNCH, SETTING(limits.stop_after), NULL,
   .help = "stop with a checkpoint after N steps of this launch", .least = 1, .most = KGS_MAX_STEPS},
  {"-dry_run", "[RANKS]", KGS_INTEGER, KGS_LAUNCH, AT(dry_run), NULL,
   .help = "check the options; print slabs, memory, steps and disk use", .least = 1, .most = 1e6},
  {"-log_view", "[:FILE]", KGS_PATH, KGS_LAUNCH, AT(log_view), NULL,
   .help = "print PETSc's profile at the end"},
  {"-options_file", "FILE", KGS_PATH, KGS_LAUNCH, AT(options_file), NULL,
   .help = "read options from a file; the command line wins over it"},
  {"-help", "[BOOL]", KGS_FLAG, KGS_LAUNCH, AT(help), NULL, .help = "print this text"},
  {"-version", "[BOOL]", KGS_FLAG, KGS_LAUNCH, AT(version), NULL, .help = "print the version"},
};
// clang-format on
_Static_assert(KGS_COUNT(kgs_options) == KGS_OPTIONS, "count the options in options.h");

const KgsOption *kgs_option(const char *name) {
  if (strcmp(name, "-h") == 0) name = "-help";
  for (int o = 0; o < KGS_OPTIONS; o++)
    if (strcasecmp(name, kgs_options[o].name) == 0) return &kgs_options[o];
  return NULL;
}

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
  for (const KgsOption *o = kgs_options; o < kgs_options + KGS_OPTIONS; o++)
    if (distance(name, o->name) < distance(name, nearest->name)) nearest = o;
  return nearest;
}

KgsLabel kgs_list_choices(const KgsOption *option) {
  KgsLabel list = kgs_label("%s", option->choice(0));
  for (int c = 1; option->choice(c); c++) list = kgs_label("%s, %s", list.text, option->choice(c));
  return list;
}

void kgs_print_help(MPI_Comm comm) {
  static const char *const headings[] = {
      [KGS_SYSTEM] = "The system", [KGS_INITIAL] = "The initial state",
      [KGS_STEPPING] = "Time",     [KGS_TUNING] = "The machine",
      [KGS_PLACE] = "Output",      [KGS_LAUNCH] = "This launch"};
  kgs_say(comm, "Usage: [mpirun -np N] kgs [OPTIONS]\n\n"
                "Solves the Klein-Gordon-Schrodinger system on a periodic box:\n"
                "  z_tt / c^2 - Lap z + c^2 z = |psi|^2,   i psi_t + ALPHA Lap psi + z psi = 0");
  for (const KgsOption *o = kgs_options; o < kgs_options + KGS_OPTIONS; o++) {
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
