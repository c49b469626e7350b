/* The one table of options. It drives parsing, -help, run.opts, the options in a checkpoint, and
 * the system's attributes in a snapshot. */
#pragma once

#include "solver/settings.h"

/* One number for each axis. */
typedef struct {
  int count;
  double of[3];
} KgsList;

/* The value of every option. Those that a run takes as they are go straight into `settings`. */
typedef struct {
  KgsSettings settings;
  KgsList points, length, origin, mode, absorb;
  double absorb_rate;
  bool isolated;
  int scheme, datum, rigor, exchange;
  int64_t steps, threads;
  int64_t dry_run; /* the ranks asked about, or −1 for those that are running */
  char *potential, *definitions, *log_view, *options_file;
  char *constants_of_potential; /* as -define would take them, or NULL */
  bool help, version;
} KgsParsedOptions;

typedef enum {
  KGS_FLAG,     /* bool */
  KGS_NUMBER,   /* double */
  KGS_INTEGER,  /* int64_t */
  KGS_NUMBERS,  /* KgsList */
  KGS_INTEGERS, /* KgsList */
  KGS_DURATION, /* double, in seconds */
  KGS_CHOICE,   /* int */
  KGS_PATH,     /* char * */
  KGS_FORMULA,  /* char * */
  KGS_ENTRIES,  /* char *, a list for formulas/entries.h */
} KgsKind;

/* How far an option belongs to a run. The first five are recorded, and supplied on a resume. */
typedef enum {
  KGS_SYSTEM,   /* fixed for the whole run */
  KGS_INITIAL,  /* likewise */
  KGS_STEPPING, /* may change at a checkpoint */
  KGS_WATCHING, /* may change at any launch, and changes no snapshot */
  KGS_TUNING,   /* may change at any launch */
  KGS_PLACE,    /* in run.opts only */
  KGS_LAUNCH,   /* holds for one launch */
} KgsRole;

enum { KGS_MOST_RIVALS = 3 };

/* Whether snapshots have the option as an attribute, named as it is but without the dash. */
typedef enum {
  KGS_NO_ATTRIBUTE,
  KGS_BASIC, /* all have it, and -init_file takes it */
  KGS_WIDER, /* likewise from version 2, for a system that is not the paper's. The option is
                recorded only if it was given */
  KGS_LOSS,  /* they have it unless it is 0, and -init_file does not take it */
} KgsAttribution;

typedef struct {
  const char *name;     /* with its dash */
  const char *argument; /* in brackets if it may be left out */
  KgsKind kind;
  KgsRole role;
  size_t offset;        /* in KgsParsedOptions */
  const char *fallback; /* the default value, or NULL */
  const char *help;
  double least, most;                  /* both 0 for no bounds */
  const char *(*choice)(int index);    /* the names of a KGS_CHOICE */
  const char *rivals[KGS_MOST_RIVALS]; /* options that say the same thing in another way */
  KgsAttribution attribute;
  bool may_be_infinite;
  bool of_program; /* it is recorded, but means nothing to a solver alone */
} KgsOption;

enum { KGS_MAX_OPTIONS = 80 };
extern const KgsOption kgs_options[];
extern const int kgs_option_count;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define KGS_EACH_OPTION(o)                                                                         \
  for (const KgsOption *o = kgs_options; o < kgs_options + kgs_option_count; o++)
// NOLINTEND(bugprone-macro-parentheses)

/* By its name with the dash, in any case. NULL if there is none. */
const KgsOption *kgs_option(const char *name);

/* The names of a KGS_CHOICE, with commas. */
KgsLabel kgs_list_choices(const KgsOption *option);

void kgs_print_help(MPI_Comm comm);
