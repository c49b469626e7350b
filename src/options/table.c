#include "options/table.h"

#include "spectral/tally.h"
#include "stepping/clock.h"

#include <float.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

#define AT(member) offsetof(KgsParsedOptions, member)
#define SETTING(member) AT(settings.member)
#define POSITIVE .least = DBL_MIN, .most = DBL_MAX
#define NOT_NEGATIVE .least = 0, .most = DBL_MAX
#define EITHER_SIGN .least = -1e30, .most = 1e30
#define POWER .least = DBL_MIN, .most = 2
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
  {"-c", "C", KGS_NUMBER, KGS_SYSTEM, SETTING(model.c), "1",
   .help = "the speed of light, 1e-3 to 1e8, or inf", .may_be_infinite = true, .attribute = KGS_BASIC},
  {"-dispersion", "ALPHA", KGS_NUMBER, KGS_SYSTEM, SETTING(model.alpha), "0.5",
   .help = "the factor of the Laplacian of psi", .attribute = KGS_BASIC},
  {"-z_mass", "M", KGS_NUMBER, KGS_SYSTEM, SETTING(model.m), NULL,
   .help = "the mass of z; else c", .least = 0, .most = 1e8, .attribute = KGS_WIDER},
  {"-coupling", "G", KGS_NUMBER, KGS_SYSTEM, SETTING(model.g), "1",
   .help = "the strength with which |psi|^2 drives z", EITHER_SIGN, .attribute = KGS_WIDER},
  {"-coupling_gradient", "G1", KGS_NUMBER, KGS_SYSTEM, SETTING(model.g_gradient), "0",
   .help = "the same for -Lap |psi|^2, as in Zakharov's system", EITHER_SIGN, .attribute = KGS_WIDER},
  {"-cubic", "B", KGS_NUMBER, KGS_SYSTEM, SETTING(model.beta), "0",
   .help = "the factor of the cubic term; a positive one repels", EITHER_SIGN, .attribute = KGS_WIDER},
  {"-potential", "V", KGS_FORMULA, KGS_SYSTEM, AT(potential), "0",
   .help = "a formula in x, y, z, r and t, such as r^2/2", .attribute = KGS_WIDER},
  {"-power_z", "R", KGS_NUMBER, KGS_SYSTEM, SETTING(model.r), "1",
   .help = "the power of -Lap for z, up to 2", POWER, .attribute = KGS_WIDER},
  {"-power_psi", "S", KGS_NUMBER, KGS_SYSTEM, SETTING(model.s), "1",
   .help = "the power of -Lap for psi, up to 2", POWER, .attribute = KGS_WIDER},
  {"-isolated", "[BOOL]", KGS_FLAG, KGS_SYSTEM, AT(isolated), "false",
   .help = "give z the field of free space, for -c inf -z_mass 0", .attribute = KGS_WIDER},
  {"-damping_psi", "NU", KGS_NUMBER, KGS_SYSTEM, SETTING(model.nu), "0",
   .help = "adds i NU psi to the equation of psi", NOT_NEGATIVE, .attribute = KGS_LOSS},
  {"-damping_z", "GAMMA", KGS_NUMBER, KGS_SYSTEM, SETTING(model.gamma), "0",
   .help = "adds GAMMA z_t to z_tt", NOT_NEGATIVE, .attribute = KGS_LOSS},
  {"-absorb", "W1[,...]", KGS_NUMBERS, KGS_SYSTEM, AT(absorb), "0",
   .help = "the width of an absorbing layer at both ends of each axis", NOT_NEGATIVE,
   .attribute = KGS_LOSS},
  {"-absorb_rate", "S", KGS_NUMBER, KGS_SYSTEM, AT(absorb_rate), NULL,
   .help = "its largest rate; else 20/W", POSITIVE},
  {"-dealias", "[BOOL]", KGS_FLAG, KGS_SYSTEM, SETTING(space.dealias), "false",
   .help = "apply the two-thirds rule"},

  {"-init", "NAME", KGS_CHOICE, KGS_INITIAL, AT(datum), "smooth",
   .help = "a built-in datum", .choice = kgs_datum_name,
   .rivals = {"-init_file", "-init_waves", "-init_ground"}},
  {"-init_regularity", "R", KGS_NUMBER, KGS_INITIAL, SETTING(datum_options.regularity), "2",
   .help = "the Sobolev index of rough", .least = -10, .most = 100},
  {"-init_seed", "N", KGS_INTEGER, KGS_INITIAL, SETTING(datum_options.seed), "1",
   .help = "the seed of rough"},
  {"-init_mode", "M1[,...]", KGS_INTEGERS, KGS_INITIAL, AT(mode), "1",
   .help = "mode numbers of the carrier of soliton and plane_wave"},
  {"-init_file", "FILE", KGS_PATH, KGS_INITIAL, SETTING(init_file), NULL,
   .help = "a snapshot, or an HDF5 file with z, z_t and psi",
   .rivals = {"-init", "-init_waves", "-init_ground"}},
  {"-init_waves", "LIST", KGS_ENTRIES, KGS_INITIAL, SETTING(init_waves), NULL,
   .help = "solitary waves: 'frequency=0.5 at=-9 velocity=0.4; mass=3 at=9 phase=pi'",
   .rivals = {"-init", "-init_file", "-init_ground"}},
  {"-init_ground", "MASS", KGS_NUMBER, KGS_INITIAL, SETTING(init_ground), NULL,
   .help = "the ground state of that mass", .least = DBL_MIN, .most = 1e30,
   .rivals = {"-init", "-init_file", "-init_waves"}},
  {"-init_z", "FORMULA", KGS_FORMULA, KGS_INITIAL, SETTING(formulas[KGS_Z]), NULL,
   .help = "z as a formula in x, y, z, r, c, noise(SEED), z_field, psi_abs, ..."},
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
  {"-define", "LIST", KGS_ENTRIES, KGS_INITIAL, AT(definitions), NULL,
   .help = "constants for formulas, lists and numbers: 'a=2; k=a*pi/4'"},

  {"-scheme", "NAME", KGS_CHOICE, KGS_STEPPING, AT(scheme), "filon4",
   .help = "the integrator", .choice = kgs_scheme_name},
  {"-filter", "[BOOL]", KGS_FLAG, KGS_STEPPING, SETTING(filter), "true",
   .help = "keep modes that the step cannot resolve from resonating; on unless false"},
  {"-t_end", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.t_end), "1",
   .help = "the final time", .least = -1e30, .most = 1e30},
  {"-tolerance", "E", KGS_NUMBER, KGS_STEPPING, SETTING(tolerance), NULL,
   .help = "choose the step, for a relative error of about E per unit of time", .least = 1e-14, .most = 1,
   .rivals = {"-steps"}},
  {"-dt", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.dt), "0.01",
   .help = "the longest step", POSITIVE, .rivals = {"-steps"}},
  {"-steps", "N", KGS_INTEGER, KGS_STEPPING, AT(steps), NULL,
   .help = "the number of steps to t_end, in place of -dt", .least = 1, .most = KGS_MAX_STEPS,
   .rivals = {"-dt", "-tolerance"}},
  {"-snapshot_every", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.snapshot_every), NULL,
   .help = "simulated time between snapshots; else the first and last only", POSITIVE},
  {"-diagnostics_every", "T", KGS_NUMBER, KGS_STEPPING, SETTING(timing.diagnostics_every), NULL,
   .help = "simulated time between rows of diagnostics; else about 100 rows", POSITIVE,
   .of_program = true},

  {"-views", "LIST", KGS_ENTRIES, KGS_WATCHING, SETTING(reduced.views), NULL,
   .help = "slices and thinned volumes: 'mid: x3=0 every=0.1 fields=density; all: stride=4'",
   .of_program = true},
  {"-probes", "LIST", KGS_ENTRIES, KGS_WATCHING, SETTING(reduced.probes), NULL,
   .help = "points whose fields go into series.csv: '0,0; 1.5,2'", .of_program = true},
  {"-integrals", "LIST", KGS_ENTRIES, KGS_WATCHING, SETTING(reduced.integrals), NULL,
   .help = "formulas whose integrals go there too: 'left: density*(x<0)'", .of_program = true},
  {"-series_every", "T", KGS_NUMBER, KGS_WATCHING, SETTING(reduced.series_every), NULL,
   .help = "simulated time between rows of series.csv; else every step", NOT_NEGATIVE,
   .of_program = true},
  {"-spectra_every", "T", KGS_NUMBER, KGS_WATCHING, SETTING(reduced.spectra_every), NULL,
   .help = "simulated time between shell spectra in spectra.csv; else none", NOT_NEGATIVE,
   .of_program = true},

  {"-threads", "N", KGS_INTEGER, KGS_TUNING, AT(threads), "1",
   .help = "threads per rank", .least = 1, .most = KGS_MAX_THREADS},
  {"-fft_plan", "NAME", KGS_CHOICE, KGS_TUNING, AT(rigor), "measure",
   .help = "how hard FFTW plans", .choice = kgs_rigor_name},
  {"-exchange", "NAME", KGS_CHOICE, KGS_TUNING, AT(exchange), "auto",
   .help = "how ranks swap data; auto is fftw on one node, else overlap", .choice = kgs_exchange_name},
  {"-checkpoint_every", "D", KGS_DURATION, KGS_TUNING, SETTING(limits.checkpoint_every), "30m",
   .help = "wall time between checkpoints", NOT_NEGATIVE, .of_program = true},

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
const int kgs_option_count = KGS_COUNT(kgs_options);
_Static_assert(KGS_COUNT(kgs_options) <= KGS_MAX_OPTIONS, "raise KGS_MAX_OPTIONS");

const KgsOption *kgs_option(const char *name) {
  if (strcmp(name, "-h") == 0) name = "-help";
  KGS_EACH_OPTION (o)
    if (strcasecmp(name, o->name) == 0) return o;
  return NULL;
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
                "  z_tt / c^2 - Lap z + c^2 z = |psi|^2,   i psi_t + ALPHA Lap psi + z psi = 0\n"
                "and the wider system that includes it:\n"
                "  z_tt / c^2 + (-Lap)^R z + M^2 z = (G - G1 Lap) |psi|^2\n"
                "  i psi_t - ALPHA (-Lap)^S psi + (z - V - B |psi|^2) psi = 0");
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
