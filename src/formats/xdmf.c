#include "formats/xdmf.h"

#include "base/memory.h"
#include "folder/contents.h"
#include "folder/publish.h"
#include "formats/snapshot.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char opening[] =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n" KGS_XDMF_MARK
    " GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char closing[] = "</Grid>\n</Domain>\n</Xdmf>\n";

#define TIME "  <Time Value=\""
#define STEP "  <Information Name=\"step\" Value=\""
#define FILE_NAME "  <Information Name=\"file\" Value=\""

void kgs_add_stamp(KgsStamps *s, KgsStamp stamp) {
  if ((s->count & (s->count - 1)) == 0) // the room doubles at each power of two
    s->at = kgs_resize(s->at, (size_t)kgs_max(2 * s->count, 1) * sizeof stamp);
  s->at[s->count++] = stamp;
}

static void append_item(KgsText *xml, const char *shape, int bytes, const char *format,
                        const char *content) {
  kgs_append(xml,
             "    <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"%d\" "
             "Format=\"%s\">%s</DataItem>\n",
             shape, bytes, format, content);
}

/* Always a 3D mesh with its coordinates spelt out: readers disagree on the order of an origin and
 * a spacing, and on the plane in which a 2D mesh lies. */
static void append_mesh(KgsText *xml, const KgsXdmfIndex *x, const char *file, const char *shape) {
  kgs_append(xml,
             "  <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n"
             "  <Geometry GeometryType=\"VXVYVZ\">\n",
             shape);
  for (int axis = 0; axis < 3; axis++) {
    bool used = axis < x->grid->dim, stored = used && !x->view->held[axis];
    double place = used ? kgs_view_coordinate(x->view, x->grid, axis, 0) : 0;
    append_item(xml, kgs_label("%" PRId64, x->view->points[axis]).text, 8, stored ? "HDF" : "XML",
                (stored ? kgs_label("%s:/x%d", file, axis + 1) : kgs_label("%.17g", place)).text);
  }
  kgs_append(xml, "  </Geometry>\n");
}

static void append_file(KgsText *xml, const KgsXdmfIndex *x, KgsStamp stamp) {
  const int64_t *n = x->view->points;
  KgsLabel file = (x->of_frames ? kgs_frame_name : kgs_snapshot_name)(stamp.index);
  KgsLabel shape = kgs_label("%" PRId64 " %" PRId64 " %" PRId64, n[2], n[1], n[0]);
  kgs_append(xml, "<Grid Name=\"state\" GridType=\"Uniform\">\n" TIME "%.17g\"/>\n", stamp.t);
  if (x->of_frames)
    kgs_append(xml, STEP "%" PRId64 "\"/>\n" FILE_NAME "%s\"/>\n", stamp.step, file.text);
  append_mesh(xml, x, file.text, shape.text);
  for (int f = 0; f < x->view->fields; f++) {
    const char *field = kgs_quantity_names[x->view->field[f]];
    kgs_append(xml, "  <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n", field);
    append_item(xml, shape.text, x->view->single ? 4 : 8, "HDF",
                kgs_label("%s:/%s", file.text, field).text);
    kgs_append(xml, "  </Attribute>\n");
  }
  kgs_append(xml, "</Grid>\n");
}

KgsStatus kgs_xdmf_write(const KgsXdmfIndex *x, const KgsStamps *files) {
  if (kgs_is_foreign_index(x->folder, x->name))
    KGS_TRY(kgs_set_aside(x->folder, x->name, "was not written by kgs"));
  KgsText xml = {0};
  kgs_append(&xml, "%s", opening);
  for (int64_t n = 0; n < files->count; n++) append_file(&xml, x, files->at[n]);
  kgs_append(&xml, "%s", closing);
  KgsStatus status =
      kgs_publish_bytes(x->folder, x->name, xml.data, (int64_t)xml.length, KGS_AT_ONCE);
  free(xml.data);
  return status;
}

bool kgs_xdmf_append(const KgsXdmfIndex *x, KgsStamp file) {
  if (kgs_is_foreign_index(x->folder, x->name)) return false;
  KgsText xml = {0};
  append_file(&xml, x, file);
  bool inserted = kgs_insert_before(x->folder, x->name, closing, xml.data);
  free(xml.data);
  return inserted;
}

KgsStamps kgs_xdmf_read(const KgsFolder *folder, const char *name) {
  KgsStamps stamps = {0};
  FILE *file = fopen(kgs_in_folder(folder, name).path.text, "r");
  if (!file) return stamps;
  KgsStamp stamp = {.step = -1};
  for (KgsLabel line; fgets(line.text, sizeof line.text, file);) {
    if (kgs_starts_with(line.text, TIME))
      stamp = (KgsStamp){.step = -1, .t = strtod(line.text + strlen(TIME), NULL)};
    if (kgs_starts_with(line.text, STEP)) stamp.step = strtoll(line.text + strlen(STEP), NULL, 10);
    if (!kgs_starts_with(line.text, FILE_NAME) || stamp.step < 0) continue;
    const char *frame = line.text + strlen(FILE_NAME);
    stamp.index = kgs_frame_index(kgs_label("%.*s", (int)strcspn(frame, "\""), frame).text);
    if (stamp.index >= 0) kgs_add_stamp(&stamps, stamp);
  }
  fclose(file);
  return stamps;
}

KgsStatus kgs_xdmf_rebuild(KgsFolder *folder, const KgsGrid *grid, int64_t count) {
  KgsStamps files = {0};
  for (KgsStamp file = {0}; file.index < count; file.index++)
    if (kgs_snapshot_time(kgs_in_folder(folder, kgs_snapshot_name(file.index).text).path.text,
                          &file.t))
      kgs_add_stamp(&files, file);
  KgsView view = kgs_whole_view(grid);
  KgsStatus status =
      kgs_xdmf_write(&(KgsXdmfIndex){folder, KGS_XDMF_FILE, grid, &view, false}, &files);
  free(files.at);
  return status;
}

KgsStatus kgs_xdmf_add(KgsFolder *folder, const KgsGrid *grid, int64_t index, double t) {
  KgsView view = kgs_whole_view(grid);
  bool appended = kgs_xdmf_append(&(KgsXdmfIndex){folder, KGS_XDMF_FILE, grid, &view, false},
                                  (KgsStamp){index, .t = t});
  return appended ? KGS_OK : kgs_xdmf_rebuild(folder, grid, index + 1);
}
