/* The state, and the work arrays through which it is set and seen. */
#pragma once

#include "model/model.h"
#include "spectral/transform.h"

/* The state is the first arrays of a space. Where z does not evolve, those of û are absent. */
#define KGS_STATE(NEW, REUSE) NEW(ComplexSpectrum, KGS_PSI_HAT) NEW(ComplexSpectrum, KGS_U_HAT)
KGS_DECLARE(KGS_STATE, 0);

/* The rest are work arrays, which any operation may overwrite. Every space has these:
 *
 *   - a preview, which is the state half-way to the fields: û, and ψ on the grid;
 *   - the channel that is free beside it, under two names. */
#define KGS_COMMON(NEW, REUSE)                                                                     \
  NEW(ComplexSpectrum, KGS_U_PREVIEW)                                                              \
  NEW(ComplexField, KGS_PSI)                                                                       \
  NEW(ComplexChannel, KGS_VIA)                                                                     \
  REUSE(RealChannel, KGS_REAL_VIA, KGS_VIA)
KGS_DECLARE(KGS_COMMON, KGS_STATE_END);

/* The fields that users know take the place of the preview: z and z_t that of û. */
enum { KGS_Z, KGS_Z_T, KGS_PSI_RE, KGS_PSI_IM, KGS_FIELDS };
extern const char *const kgs_field_names[KGS_FIELDS];

static inline KgsRealField kgs_field(int which) { return (KgsRealField){KGS_U_PREVIEW_AT + which}; }

/* How many arrays the state has, */
static inline int kgs_state_arrays(const KgsModel *model) {
  return kgs_z_evolves(model) ? KGS_STATE_END : KGS_UP_TO(KGS_PSI_HAT);
}

/* and the doubles of each on this rank. */
static inline int64_t kgs_state_size(const KgsLayout *layout) {
  return layout->tiles.count * layout->tile_size;
}

/* For KgsSpaceOptions.absent. */
static inline KgsLanes kgs_absent_arrays(const KgsModel *model) {
  return kgs_z_evolves(model) ? 0 : (KgsLanes)3 << KGS_U_HAT_AT;
}

/* For kernels over modes. Sets the mean of û to 0, if z is to lack one. */
void kgs_drop_mean(KgsChunk *chunk, const KgsModel *model, KgsComplexes u);

/* The rest is collective. */

/* What the state has no place for, as shares of an L² norm. */
typedef struct {
  double dealiased; /* of u or ψ, whichever is larger */
  double mean;      /* of u */
} KgsDropped;

/* Makes the fields the state. Where z does not evolve, z and z_t are ignored. */
KgsDropped kgs_state_from_fields(KgsSpace *space, const KgsModel *model);

void kgs_preview_from_state(KgsSpace *space, const KgsModel *model);
void kgs_state_from_preview(KgsSpace *space, const KgsModel *model);

/* Removes the modes that dealiasing cuts from the state, and a mean that z is to lack. */
KgsDropped kgs_trim_state(KgsSpace *space, const KgsModel *model);

/* Whether every coefficient of the state is finite. */
bool kgs_state_is_finite(const KgsSpace *space);

/* Local and free of cost: looks at one mode only. Within a step, the transforms spread a
 * non-finite value to all of them. */
bool kgs_state_seems_finite(const KgsSpace *space);
