/* What the user chose, as text in a private PETSc options database. Being private, it sees nothing
 * of .petscrc or PETSC_OPTIONS. */
#pragma once

#include "cli/options.h"

#include <petscsys.h>

typedef struct {
  MPI_Comm comm;
  PetscOptions database;
  char *place[KGS_OPTIONS]; /* "FILE, line N: " or "", to start a message with */
  int source[KGS_OPTIONS];  /* counts the files and the command line */
  int sources;
} KgsChoices;

KgsChoices kgs_choices(MPI_Comm comm);
void kgs_choices_clear(KgsChoices *choices);

/* These three are collective. Each adds its options over those of the files that it names. */
KgsStatus kgs_choose_from_arguments(KgsChoices *choices, int count, char *const *arguments);
KgsStatus kgs_choose_from_file(KgsChoices *choices, const char *path);
KgsStatus kgs_choose_from_text(KgsChoices *choices, const char *name, const char *text);

/* The text of an option by its name, or NULL. */
const char *kgs_chosen(const KgsChoices *choices, const char *name);

/* Sets an option unless it or a rival is set. */
void kgs_choose_default(KgsChoices *choices, const char *name, const char *text);

/* Parses every option that is set. */
KgsStatus kgs_parse_choices(const KgsChoices *choices, KgsValues *values);

/* "FILE, line N: " if the option came from a file, else "". */
const char *kgs_place_of(const KgsChoices *choices, const KgsOption *option);
