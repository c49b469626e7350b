#include "formats/checkpoint.h"

#include "folder/names.h"
#include "folder/publish.h"
#include "formats/header.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

static const char *const spectra[KGS_STATE_END] = {"psi_re_hat", "psi_im_hat", "u_re_hat",
                                                   "u_im_hat"};

static int arrays_of(const KgsSpace *space) {
  return KGS_STATE_END - __builtin_popcountll(space->options.absent);
}

/* A long double is stored as three doubles that add up to it, which is exact on every processor. */
typedef enum { INTEGER, REAL, BASELINE, EXTENDED, NAME } Kind;

#define AT(member) .offset = offsetof(KgsCheckpointFigures, member)
#define CONTROL(kind, member)                                                                      \
  { "control_" #member, kind, AT(control.member), .since = 3 }
static const struct {
  const char *name;
  Kind kind;
  int since; /* the format version that brought it, if not the first; older files give 0 */
  size_t offset;
} attributes[] = {
    {"t_start", REAL, AT(clock.t_start)},
    {"step", INTEGER, AT(clock.step)},
    {"snapshots", INTEGER, AT(clock.snapshots)},
    {"leg_start", EXTENDED, AT(clock.leg_start)},
    {"leg_end", REAL, AT(clock.leg_end)},
    {"leg_dt", REAL, AT(clock.leg_dt)},
    {"leg_first_step", INTEGER, AT(clock.leg_first_step)},
    {"leg_steps", INTEGER, AT(clock.leg_steps)},
    {"pending_tau", EXTENDED, AT(pending_tau)},
    {"pending_filter", INTEGER, AT(pending_filter), .since = 2},
    {"first_mass", REAL, AT(first_mass)},
    {"first_energy", REAL, AT(first_energy)},
    {"write_seconds", REAL, AT(write_seconds)},
    {"unabsorbed", REAL, AT(unabsorbed), .since = 3},
    /* The control of version 2 had another memory. It is passed over, so the choice begins anew. */
    CONTROL(REAL, tolerance),
    CONTROL(INTEGER, first_step),
    CONTROL(INTEGER, step),
    CONTROL(NAME, scheme),
    CONTROL(REAL, dt),
    CONTROL(INTEGER, in_halves),
    CONTROL(REAL, rate),
    CONTROL(REAL, t),
    CONTROL(REAL, tau),
    CONTROL(REAL, allowed),
    CONTROL(REAL, level),
    CONTROL(REAL, round_off),
    CONTROL(REAL, dealiasing),
    CONTROL(INTEGER, plateau_is_low),
    CONTROL(REAL, next_dt),
    CONTROL(REAL, too_long),
    CONTROL(INTEGER, next_trial),
    CONTROL(INTEGER, interval),
    CONTROL(INTEGER, next_review),
    CONTROL(INTEGER, next_plateau),
    CONTROL(INTEGER, next_retry),
    CONTROL(REAL, reviewed_dt),
    CONTROL(INTEGER, watch_every),
    CONTROL(BASELINE, baseline),
    CONTROL(REAL, bend),
    CONTROL(INTEGER, jumps),
};

enum { IN_BASELINE = sizeof(KgsBaseline) / sizeof(double) };

static bool put_figure(hid_t file, const char *name, Kind kind, const void *value) {
  if (kind == INTEGER) return kgs_h5_put_integer(file, name, *(const int64_t *)value);
  if (kind == NAME) return kgs_h5_put_string(file, name, value);
  if (kind != EXTENDED) return kgs_h5_put_reals(file, name, value, kind == REAL ? 0 : IN_BASELINE);
  long double rest = *(const long double *)value;
  double parts[3];
  for (int i = 0; i < 3; i++) {
    parts[i] = (double)rest;
    rest -= parts[i];
  }
  return kgs_h5_put_reals(file, name, parts, 3);
}

static bool get_figure(hid_t file, const char *name, Kind kind, void *value) {
  if (kind == INTEGER) return kgs_h5_get_integer(file, name, value);
  if (kind == NAME) return kgs_h5_get_string(file, name, value, KGS_SCHEME_NAME_ROOM);
  if (kind != EXTENDED) return kgs_h5_get_reals(file, name, value, kind == REAL ? 1 : IN_BASELINE);
  double parts[3];
  if (!kgs_h5_get_reals(file, name, parts, 3)) return false;
  *(long double *)value = (long double)parts[2] + parts[1] + parts[0];
  return true;
}

static bool describe(hid_t file, const KgsCheckpoint *c) {
  bool ok = kgs_h5_put_integer(file, "format_version", KGS_CHECKPOINT_VERSION) &&
            kgs_h5_put_string(file, "kgs_version", kgs_version()) &&
            kgs_h5_put_text(file, "pending_scheme", c->pending_scheme) &&
            kgs_h5_put_text(file, "options", c->options) &&
            kgs_h5_put_text(file, "views", c->views) &&
            kgs_h5_put_text(file, "fftw_wisdom", c->wisdom);
  for (int a = 0; a < KGS_COUNT(attributes) && ok; a++)
    ok = put_figure(file, attributes[a].name, attributes[a].kind,
                    (const char *)&c->figures + attributes[a].offset);
  return ok;
}

static KgsRange column_range(const KgsLayout *layout) {
  KgsShare columns = kgs_column_share(layout);
  return (KgsRange){0, columns.start, columns.count};
}

static KgsStatus make_room(KgsFolder *folder) {
  KGS_TRY(kgs_flush_folder(folder));
  kgs_folder_refresh(folder);
  if (!kgs_folder_has(folder, KGS_CHECKPOINT_FILE)) return KGS_OK;
  return kgs_move(folder, KGS_CHECKPOINT_FILE, KGS_PREVIOUS_FILE);
}

KgsStatus kgs_checkpoint_write(KgsFolder *folder, const KgsSpace *space,
                               const KgsCheckpoint *checkpoint) {
  const KgsLayout *layout = &space->layout;
  KgsStore store = {.folder = folder,
                    .name = KGS_CHECKPOINT_FILE,
                    .header_bytes = KGS_HEADER_BYTES,
                    .extra_bytes =
                        (int64_t)(strlen(checkpoint->options) + strlen(checkpoint->wisdom) +
                                  strlen(checkpoint->views)),
                    .rank = 3,
                    .shape = {(hsize_t)layout->columns, (hsize_t)layout->planes.total, 2},
                    .range = column_range(layout),
                    .arrays = arrays_of(space),
                    .names = spectra};
  for (int part = 0; part < arrays_of(space); part++)
    store.values[part] = kgs_coefficients(space, (KgsRealSpectrum){part});
  KGS_TRY(kgs_store_begin(&store));
  KGS_TRY(kgs_store_write(&store, store.file < 0 || describe(store.file, checkpoint)));
  KGS_TRY(kgs_write_header(&store, checkpoint->figures.clock.step));
  KGS_TRY(kgs_store_agree(&store, kgs_rank(space->comm) == 0 ? make_room(folder) : KGS_OK));
  return kgs_store_publish(&store);
}

/* Safe on a damaged file, because HDF5 checks the metadata that holds the version. */
static KgsStatus check_version(const KgsFile *f) {
  hid_t file = kgs_h5_open(f->path.text);
  KgsStatus status = kgs_h5_check_version(file, f->shown.text, KGS_CHECKPOINT_VERSION);
  kgs_h5_close(file);
  return status;
}

static KgsStatus read_description(const KgsFile *f, KgsCheckpoint *c) {
  hid_t file = kgs_h5_open(f->path.text);
  c->pending_scheme = kgs_h5_get_text(file, "pending_scheme");
  c->options = kgs_h5_get_text(file, "options");
  c->wisdom = kgs_h5_get_text(file, "fftw_wisdom");
  int64_t version = 0;
  bool ok = c->pending_scheme && c->options && c->wisdom &&
            kgs_h5_get_integer(file, "format_version", &version);
  c->views = version < 2 ? kgs_format("%s", "") : kgs_h5_get_text(file, "views");
  ok = ok && c->views;
  for (int a = 0; a < KGS_COUNT(attributes) && ok; a++)
    ok = attributes[a].since > version || get_figure(file, attributes[a].name, attributes[a].kind,
                                                     (char *)&c->figures + attributes[a].offset);
  kgs_h5_close(file);
  if (!ok) kgs_checkpoint_clear(c);
  return ok ? KGS_OK : KGS_FAIL("HDF5 cannot read %s", f->shown.text);
}

KgsStatus kgs_checkpoint_open(const KgsFolder *folder, const char *name, KgsCheckpoint *c,
                              bool *damaged) {
  MPI_Comm comm = folder->comm;
  KgsFile file = kgs_in_folder(folder, name);
  *c = (KgsCheckpoint){0};
  *damaged = false;
  KGS_TRY(KGS_ON_ROOT(comm, check_version(&file)));
  KGS_TRY(kgs_check_header(folder, name, damaged));
  KGS_TRY(KGS_ON_ROOT(comm, read_description(&file, c)));
  MPI_Bcast(&c->figures, sizeof c->figures, MPI_BYTE, 0, comm);
  kgs_share_string(comm, &c->pending_scheme);
  kgs_share_string(comm, &c->options);
  kgs_share_string(comm, &c->wisdom);
  kgs_share_string(comm, &c->views);
  return KGS_OK;
}

KgsStatus kgs_checkpoint_load(const KgsFolder *folder, const char *name, KgsSpace *space) {
  KgsFile f = kgs_in_folder(folder, name);
  hid_t file = kgs_h5_open(f.path.text);
  bool ok = true;
  for (int part = 0; part < arrays_of(space) && ok; part++)
    ok = kgs_h5_read(file, spectra[part], H5T_NATIVE_DOUBLE, column_range(&space->layout),
                     kgs_coefficients(space, (KgsRealSpectrum){part}));
  kgs_h5_close(file);
  return kgs_agree(space->comm,
                   ok ? KGS_OK : KGS_FAIL("cannot read the state in %s", f.shown.text));
}

void kgs_checkpoint_clear(KgsCheckpoint *c) {
  free(c->pending_scheme);
  free(c->options);
  free(c->wisdom);
  free(c->views);
  *c = (KgsCheckpoint){0};
}
