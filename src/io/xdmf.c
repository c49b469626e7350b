#include "io/xdmf.h"

#include "io/contents.h"
#include "io/publish.h"
#include "io/snapshot.h"

#include <inttypes.h>
#include <stdlib.h>

static const char opening[] =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
    "<Grid Name=\"kgs\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char closing[] = "</Grid>\n</Domain>\n</Xdmf>\n";

static void append_item(KgsText *xml, const char *shape, const char *format, const char *content) {
  kgs_append(xml,
             "    <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" "
             "Format=\"%s\">%s</DataItem>\n",
             shape, format, content);
}

/* Always a 3D mesh with its coordinates spelt out: readers disagree on the order of an origin and
 * a spacing, and on the plane in which a 2D mesh lies. */
static void append_snapshot(KgsText *xml, const KgsGrid *grid, int64_t index, double t) {
  const int64_t *n = grid->points;
  KgsLabel file = kgs_snapshot_name(index);
  KgsLabel shape = kgs_label("%" PRId64 " %" PRId64 " %" PRId64, n[2], n[1], n[0]);
  kgs_append(xml,
             "<Grid Name=\"state\" GridType=\"Uniform\">\n  <Time Value=\"%.17g\"/>\n"
             "  <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n"
             "  <Geometry GeometryType=\"VXVYVZ\">\n",
             t, shape.text);
  for (int axis = 0; axis < 3; axis++) {
    bool used = axis < grid->dim;
    append_item(xml, kgs_label("%" PRId64, n[axis]).text, used ? "HDF" : "XML",
                used ? kgs_label("%s:/x%d", file.text, axis + 1).text : "0");
  }
  kgs_append(xml, "  </Geometry>\n");
  for (int f = 0; f < KGS_FIELDS; f++) {
    kgs_append(xml, "  <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n",
               kgs_field_names[f]);
    append_item(xml, shape.text, "HDF", kgs_label("%s:/%s", file.text, kgs_field_names[f]).text);
    kgs_append(xml, "  </Attribute>\n");
  }
  kgs_append(xml, "</Grid>\n");
}

KgsStatus kgs_xdmf_rebuild(KgsFolder *folder, const KgsGrid *grid, int64_t count) {
  KgsText xml = {0};
  kgs_append(&xml, "%s", opening);
  for (int64_t index = 0; index < count; index++) {
    double t;
    if (kgs_snapshot_time(kgs_in_folder(folder, kgs_snapshot_name(index).text).path.text, &t))
      append_snapshot(&xml, grid, index, t);
  }
  kgs_append(&xml, "%s", closing);
  KgsStatus status =
      kgs_publish_bytes(folder, KGS_XDMF_FILE, xml.data, (int64_t)xml.length, KGS_AT_ONCE);
  free(xml.data);
  return status;
}

KgsStatus kgs_xdmf_add(KgsFolder *folder, const KgsGrid *grid, int64_t index, double t) {
  KgsText xml = {0};
  append_snapshot(&xml, grid, index, t);
  bool inserted = kgs_insert_before(folder, KGS_XDMF_FILE, closing, xml.data);
  free(xml.data);
  return inserted ? KGS_OK : kgs_xdmf_rebuild(folder, grid, index + 1);
}
