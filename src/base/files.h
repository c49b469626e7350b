/* Small files, read whole and replaced atomically. None of this is collective. */
#pragma once

#include "base/text.h"

#include <limits.h>

/* A file has this suffix while it is being written. */
#define KGS_PARTIAL ".part"

typedef struct {
  char text[PATH_MAX];
} KgsPath;

KgsPath kgs_path(const char *format, ...) KGS_PRINTF(1, 2);

/* Also true of a broken link and on a failing disk: what cannot be seen may still be there. */
bool kgs_exists(const char *path);

/* The failure to `verb` the file, from the errno value `error`. A full disk gets its mend. */
KgsStatus kgs_file_error(const char *verb, const char *path, int error);

/* Appends the file's bytes to `text`. It is bad input if that fails or they exceed `limit`. */
KgsStatus kgs_read_file(const char *path, size_t limit, KgsText *text);

/* pread and pwrite to the last byte. They return 0 or an errno value. */
int kgs_read_at(int file, void *bytes, int64_t count, int64_t offset);
int kgs_write_at(int file, const void *bytes, int64_t count, int64_t offset);

/* Waits until the file or folder is on the disk. */
KgsStatus kgs_sync(const char *path);

/* Renames, and waits until the new name is on the disk. */
KgsStatus kgs_rename(const char *from, const char *to);

/* After this the file has its old content or the new, whatever happens meanwhile. */
KgsStatus kgs_replace_file(const char *path, const char *content);

/* Creates the folder with its parents. */
KgsStatus kgs_make_folder(const char *path);
