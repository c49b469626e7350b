#include "reduced/forecast.h"

#include "reduced/frame.h"
#include "reduced/reduced.h"

#include <inttypes.h>
#include <string.h>

/* With its coordinates, its attributes and its entry in the index. */
static double frame_bytes(const KgsView *view, const KgsSettings *s) {
  double axes = 8 * (double)(view->points[0] + view->points[1] + view->points[2]);
  return view->fields * ((double)kgs_view_bytes(view) + 750) + axes + 9.5e3 +
         (double)strlen(s->state_record);
}

static double series_bytes(const KgsSeries *series, double rows) {
  return series->columns > 0 ? kgs_table_bytes(rows, 2 + series->columns) : 0;
}

static double spectra_bytes(const KgsSpectra *spectra, double times) {
  return kgs_table_bytes(times * (double)spectra->shells.count, 5);
}

double kgs_reduced_disk_bytes(const KgsSettings *s, int64_t steps) {
  KgsReduced r;
  kgs_reduced_read(&r, s);
  double bytes = series_bytes(&r.series, kgs_times_due(&r.series.cadence, s, steps)) +
                 spectra_bytes(&r.spectra, kgs_times_due(&r.spectra.cadence, s, steps));
  for (const KgsViewWriter *writer = r.views.of; writer < r.views.of + r.views.count; writer++)
    bytes += kgs_times_due(&writer->cadence, s, steps) * frame_bytes(&writer->view, s);
  kgs_reduced_close(&r);
  return bytes;
}

/* The text of a spectrum's rows is held twice, as its table is. */
double kgs_reduced_memory(const KgsSettings *s, int ranks, int rank) {
  double sums = 8 * (double)kgs_spectra(s).room;
  if (rank > 0) return sums;
  KgsReduced r;
  kgs_reduced_read(&r, s);
  double most = 0, rows = spectra_bytes(&r.spectra, 1);
  for (int f = 0; f < r.views.count; f++)
    most = fmax(most, kgs_frame_memory(&r.views.of[f].view, &s->grid, ranks));
  kgs_reduced_close(&r);
  return sums + rows + most;
}

static KgsLabel show_count(double count, const char *thing) {
  return kgs_label("%.15g %s%s", count, thing, count == 1 ? "" : "s");
}

static void print_view(MPI_Comm comm, const KgsViewWriter *writer, const KgsSettings *s,
                       double frames) {
  const KgsView *view = &writer->view;
  KgsLabel points = {""}, place = {""};
  for (int axis = 0; axis < s->grid.dim; axis++)
    if (view->held[axis])
      place = kgs_label("%s%s x%d = %g", place.text, place.text[0] ? "," : " at", axis + 1,
                        kgs_view_coordinate(view, &s->grid, axis, 0));
    else
      points =
          kgs_label("%s%s%" PRId64, points.text, points.text[0] ? "," : "", view->points[axis]);
  kgs_say(comm, "  view     %s: %s on %s points%s; up to %s of %s", writer->name,
          kgs_show_fields(view).text, points.text, place.text, show_count(frames, "frame").text,
          kgs_show_bytes(frame_bytes(view, s)).text);
}

static void print_series(MPI_Comm comm, const KgsSeries *series, const KgsSettings *s,
                         double rows) {
  KgsLabel when = series->cadence.every == 0 && s->tolerance > 0
                      ? kgs_label("a row of up to %s at every step",
                                  kgs_show_bytes(series_bytes(series, 1)).text)
                      : kgs_label("up to %s", show_count(rows, "row").text);
  kgs_say(comm, "  series   %s and %s; %s", show_count(series->probe_count, "probe").text,
          show_count(series->integral_count, "integral").text, when.text);
}

void kgs_print_reduced(MPI_Comm comm, const KgsSettings *s, int64_t steps) {
  KgsReduced r;
  kgs_reduced_read(&r, s);
  for (const KgsViewWriter *writer = r.views.of; writer < r.views.of + r.views.count; writer++)
    print_view(comm, writer, s, kgs_times_due(&writer->cadence, s, steps));
  if (r.series.columns > 0)
    print_series(comm, &r.series, s, kgs_times_due(&r.series.cadence, s, steps));
  if (r.spectra.shells.count > 0)
    kgs_say(comm, "  spectra  %s of |k|; up to %s",
            show_count((double)r.spectra.shells.count, "shell").text,
            show_count(kgs_times_due(&r.spectra.cadence, s, steps), "time").text);
  kgs_reduced_close(&r);
}
