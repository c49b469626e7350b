/* Options come in layers. From the top: the command line, its options files, the run that is
 * resumed, the snapshot of -init_file, and the defaults. */
#include "cli/program.h"

#include "base/launcher.h"
#include "base/profile.h"
#include "cli/resume.h"
#include "options/from_input.h"
#include "options/to_settings.h"
#include "options/value_text.h"
#include "run/job.h"
#include "run/summary.h"

#include <petscviewer.h>

typedef struct {
  KgsOptionDatabase options;
  KgsParsedOptions parsed;
  KgsClaim claim;
  bool stopped;
} Program;

static KgsStatus take_from_input(Program *p) {
  const KgsSettings *s = &p->parsed.settings;
  KGS_TRY(kgs_take_from_input(&p->options, &p->parsed));
  if (kgs_given(&p->options, "-t_end") || s->input.t < 1) return KGS_OK;
  return KGS_REFUSE("-init_file %s is at t = %g, so the default -t_end 1 leaves nothing to do; "
                    "give a later -t_end",
                    s->init_file, s->input.t);
}

static KgsStatus configure(Program *p) {
  KgsSettings *s = &p->parsed.settings;
  KGS_TRY(kgs_claim_folder(&p->claim, s->output, !p->parsed.dry_run));
  if (s->resume) KGS_TRY(kgs_inherit_options(&p->options, &p->claim, s->output));
  KGS_TRY(kgs_parse_given(&p->options, &p->parsed));
  bool starting = !p->claim.checkpoint_name;
  s->timing.t_start = p->claim.checkpoint.figures.clock.t_start;
  if (starting && s->init_file) KGS_TRY(take_from_input(p));
  KGS_TRY(kgs_parse_with_defaults(&p->options, &p->parsed));
  return kgs_to_settings(&p->options, &p->parsed, starting);
}

/* If PETSc failed to open the file, it would do so on rank 0 alone. */
static void view_log(MPI_Comm comm, const char *option) {
  const char *file = *option ? option + 1 : "stdout";
  bool is_stream = strcmp(file, "stdout") == 0 || strcmp(file, "stderr") == 0;
  FILE *writable = NULL;
  if (!is_stream && KGS_ROOT_SAYS(comm, !(writable = fopen(file, "a")))) {
    kgs_warn(comm, "-log_view: cannot write %s, so here it is", file);
    file = "stdout";
  }
  PetscViewer viewer;
  PetscCallAbort(comm, PetscViewerASCIIOpen(comm, file, &viewer));
  PetscCallAbort(comm, PetscLogView(viewer));
  PetscCallAbort(comm, PetscViewerDestroy(&viewer));
  if (writable) fclose(writable);
}

static KgsStatus launch(Program *p, int count, char *const *arguments) {
  MPI_Comm comm = p->claim.comm;
  const KgsParsedOptions *v = &p->parsed;
  KGS_TRY(kgs_take_arguments(&p->options, count, arguments));
  kgs_give_default(&p->options, "-output", kgs_option("-output")->fallback);
  KgsStatus parsed = kgs_parse_given(&p->options, &p->parsed);
  if (parsed != KGS_OK && kgs_given(&p->options, "-resume")) // the run may define what is missing
    parsed = kgs_parse_from_role(&p->options, KGS_PLACE, &p->parsed);
  KGS_TRY(parsed);
  if (v->version) kgs_say(comm, "kgs %s", kgs_version());
  if (v->help) kgs_print_help(comm);
  if (v->help || v->version) return KGS_OK;
  if (v->log_view && v->log_view[0] && (v->log_view[0] != ':' || strchr(v->log_view + 1, ':')))
    return KGS_REFUSE("-log_view takes no value, or a colon and a file, as in :profile.txt");
  if (v->log_view) kgs_profile_start();

  if (!v->dry_run) KGS_TRY(kgs_check_launcher(comm));
  KGS_TRY(configure(p));
  if (v->dry_run)
    return kgs_dry_run(&v->settings, &p->claim, v->dry_run > 0 ? (int)v->dry_run : kgs_ranks(comm));
  KGS_TRY(kgs_run_job(&v->settings, &p->claim, &p->stopped));
  if (v->log_view) view_log(comm, v->log_view);
  return KGS_OK;
}

int kgs_program(MPI_Comm comm, int count, char *const *arguments) {
  Program p = {.options = kgs_database(comm), .claim.comm = comm};
  KgsStatus status = launch(&p, count, arguments);
  if (status != KGS_OK && kgs_rank(comm) == 0)
    fprintf(stderr, "kgs: error: %s\n", kgs_error_message());
  kgs_claim_release(&p.claim);
  kgs_parsed_clear(&p.parsed);
  kgs_database_clear(&p.options);
  return status == KGS_OK && p.stopped ? KGS_EXIT_STOPPED : (int)status;
}
