/* What the user chose, as text in a private PETSc options database. Being private, it sees nothing
 * of .petscrc or PETSC_OPTIONS. */
#pragma once

#include "options/table.h"

#include <petscsys.h>

typedef struct {
  MPI_Comm comm;
  PetscOptions database;
  char *place[KGS_MAX_OPTIONS]; /* "FILE, line N: " or "", to start a message with */
  int source[KGS_MAX_OPTIONS];  /* counts the files and the command line */
  int sources;
} KgsOptionDatabase;

KgsOptionDatabase kgs_database(MPI_Comm comm);
void kgs_database_clear(KgsOptionDatabase *options);

/* These three are collective. Each adds its options over those of the files that it names. */
KgsStatus kgs_take_arguments(KgsOptionDatabase *options, int count, char *const *arguments);
KgsStatus kgs_take_file(KgsOptionDatabase *options, const char *path);
KgsStatus kgs_take_text(KgsOptionDatabase *options, const char *name, const char *text);

/* The text of an option by its name, or NULL. */
const char *kgs_given(const KgsOptionDatabase *options, const char *name);

/* Sets an option unless it or a rival is set. */
void kgs_give_default(KgsOptionDatabase *options, const char *name, const char *text);

/* The same for what an -init_file supplies, which a refusal of that option then names. */
void kgs_give_default_from(KgsOptionDatabase *options, const char *file, const char *name,
                           const char *text);

/* Does so with every option of `from` that a run records. */
void kgs_give_all(KgsOptionDatabase *options, const KgsOptionDatabase *from);

/* Parses every option that is set. */
KgsStatus kgs_parse_given(const KgsOptionDatabase *options, KgsParsedOptions *parsed);

/* Only those whose role is `first` or later, with the constants that `parsed` has. */
KgsStatus kgs_parse_from_role(const KgsOptionDatabase *options, KgsRole first,
                              KgsParsedOptions *parsed);

/* "FILE, line N: " if the option came from a file, else "". */
const char *kgs_place_of(const KgsOptionDatabase *options, const KgsOption *option);
