/* A run's folder, held open on every rank and locked by rank 0. Files are reached through the open
 * folder and not by its path, so a run whose folder is moved goes on writing there, and never into
 * another that has taken the name. A file's name is relative to the folder, and may have slashes.
 *
 * publish.h writes whole files into it, table.h adds rows, and contents.h deletes. */
#pragma once

#include "folder/lock.h"

/* Names. Start from {0}. */
typedef struct {
  char **names;
  int64_t count;
} KgsListing;

typedef struct {
  MPI_Comm comm;
  KgsPath path; /* as the user gave it */
  bool is_open;
  int descriptor;
  KgsLock lock;
  KgsPath way_in;       /* a path that follows the folder wherever it moves */
  KgsListing unflushed; /* files that may not have reached the disk; see kgs_flush_folder */
  KgsListing views;     /* the subfolders of views/ that this run has made; see contents.h */
} KgsFolder;

/* Collective. Opens the folder if it exists. For `writing` it is locked, and refused unless every
 * rank finds a file that rank 0 has just made in it. Close it even after a failure. */
KgsStatus kgs_folder_open(KgsFolder *folder, MPI_Comm comm, const char *path, bool writing);

/* Collective. Makes the folder that kgs_folder_open did not find, and opens it for writing. */
KgsStatus kgs_folder_create(KgsFolder *folder);

/* Collective. Passes an agreed status on. If the folder has been removed, a failure says so,
 * whichever write came upon it first. */
KgsStatus kgs_folder_explain(const KgsFolder *folder, KgsStatus status);

/* The rest is local. This one accepts a zeroed folder. */
void kgs_folder_close(KgsFolder *folder);

/* The user's path, or where the folder has been moved to. */
KgsPath kgs_folder_place(const KgsFolder *folder);

KgsFile kgs_in_folder(const KgsFolder *folder, const char *name);

/* A name in the folder, for a file on its way to `name`, that has never been used: after a rename,
 * another node may still take the old name for the renamed file. */
KgsLabel kgs_temporary_name(const char *name);
bool kgs_is_temporary_name(const char *name);

/* Makes this node forget the names that it remembers in the folder. */
void kgs_folder_refresh(const KgsFolder *folder);

bool kgs_folder_has(const KgsFolder *folder, const char *name);

/* Creates a subfolder with its parents, unless it is there. */
KgsStatus kgs_folder_add_subfolder(const KgsFolder *folder, const char *name);

/* It is no error if there is no such file. */
KgsStatus kgs_folder_remove(const KgsFolder *folder, const char *name);

/* The names in a subfolder, in no order, and without "." and "..". The folder itself is ".". One
 * that does not exist is empty. Free the listing even after a failure. */
KgsStatus kgs_list(const KgsFolder *folder, const char *subfolder, KgsListing *listing);

void kgs_listing_add(KgsListing *listing, const char *name);
bool kgs_listing_has(const KgsListing *listing, const char *name);
void kgs_listing_free(KgsListing *listing);
