/* Whole files in a run's folder. Each is written under a temporary name and then renamed, so a file
 * under its own name is complete, and a link to the file that it replaces keeps its content. All
 * of this is local, and a failure removes the temporary file. */
#pragma once

#include "folder/folder.h"

/* When the file must be on the disk. Waiting for that takes milliseconds, so small and frequent
 * files leave it to kgs_flush_folder. */
typedef enum { KGS_AT_ONCE, KGS_WHEN_FLUSHED } KgsDurability;

KgsStatus kgs_publish_bytes(KgsFolder *folder, const char *name, const void *bytes, int64_t count,
                            KgsDurability durability);

/* Gives `name` to the closed file `temporary`, which is from kgs_temporary_name. KGS_AT_ONCE waits
 * for the name; the writer has waited for the content. A missing subfolder is made. */
KgsStatus kgs_publish(KgsFolder *folder, const char *temporary, const char *name,
                      KgsDurability durability);

/* Waits until all that was published is on the disk. Call it before a checkpoint. */
KgsStatus kgs_flush_folder(KgsFolder *folder);

/* Adds `text` in place to an index that ends with `closing`. False if it must be published anew: it
 * is gone, ends otherwise, is shared with another folder by a link, or cannot grow. */
bool kgs_insert_before(const KgsFolder *folder, const char *name, const char *closing,
                       const char *text);

/* Renames a file that has its final name. A failure leaves it where it is. */
KgsStatus kgs_move(const KgsFolder *folder, const char *from, const char *to);

/* The first of STEMkept1, STEMkept2 and so on that is free. */
KgsPath kgs_free_name(const KgsFolder *folder, const char *stem);

/* Renames a file to NAME.kept1 or the like, with the warning "PATH `why`, so it is kept as …". */
KgsStatus kgs_set_aside(const KgsFolder *folder, const char *name, const char *why);

/* The failure to write a file, from an errno value. */
KgsStatus kgs_write_error(const KgsFolder *folder, const char *name, int error);
