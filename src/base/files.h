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

/* The path by which a file is opened, and the one that messages show. */
typedef struct {
  KgsPath path, shown;
} KgsFile;

KgsFile kgs_file(const char *path);

/* A number for a file's name, which no other call gives on any node. */
uint64_t kgs_unique(void);

/* Makes this node ask again about each name on the path. An NFS client remembers for a minute what
 * a name stood for, or that there was none, unless the folder with that name in it is opened. */
void kgs_refresh_path(const char *path);

/* Likewise for a stretch of an open file, which another node may have written. */
void kgs_forget_pages(int file, int64_t start, int64_t end);

/* Whether the path names the open `file`. */
bool kgs_leads_to(const char *path, int file);

/* Also true of a broken link and on a failing disk: what cannot be seen may still be there. */
bool kgs_exists(const char *path);

/* What a user may still write on the disk where `path` is or would be. Infinite if unknown. */
double kgs_free_bytes(const char *path);

/* The failure to `verb` the file, from the errno value `error`. A full disk gets its mend. */
KgsStatus kgs_file_error(const char *verb, const char *path, int error);

/* Appends the file's bytes to `text`. It is bad input if that fails or they exceed `limit`. */
KgsStatus kgs_read_file(const char *path, size_t limit, KgsText *text);

/* After this the file has its old content or the new, whatever happens meanwhile. */
KgsStatus kgs_replace_file(const char *path, const char *content);

/* Creates the folder with its parents. */
KgsStatus kgs_make_folder(const char *path);

/* The rest return 0 or an errno value. */

int kgs_make_folders(const char *path);

/* pread and pwrite to the last byte. */
int kgs_read_at(int file, void *bytes, int64_t count, int64_t offset);
int kgs_write_at(int file, const void *bytes, int64_t count, int64_t offset);

/* Waits for the disk if `sync` is set. A failure leaves no file. */
int kgs_write_new_file(const char *path, const void *bytes, int64_t count, bool sync);

/* Each waits until something is on the disk: an open file, a file, or a file's name. */
int kgs_sync_open(int file);
int kgs_sync(const char *path);
int kgs_sync_name(const char *path);
