/* The state, and the work arrays through which it is set and seen. */
#pragma once

#include "model/model.h"
#include "spectral/transform.h"

/* The state is the first four arrays of a space. */
static const KgsComplexSpectrum KGS_U_HAT = {0}, KGS_PSI_HAT = {2};

/* The rest are work arrays, which any operation may overwrite. */
enum { KGS_WORK = 4, KGS_LEAST_WORK = 6 };

/* The fields that users know take the first four work arrays. */
enum { KGS_Z, KGS_Z_T, KGS_PSI_RE, KGS_PSI_IM, KGS_FIELDS };
extern const char *const kgs_field_names[KGS_FIELDS];

static inline KgsRealField kgs_field(int which) { return (KgsRealField){KGS_WORK + which}; }

/* A view is the state half-way to those fields: û in the place of z and z_t, and ψ on the grid. */
static const KgsComplexSpectrum KGS_U_VIEW = {KGS_WORK + KGS_Z};
static const KgsComplexField KGS_PSI = {KGS_WORK + KGS_PSI_RE};

/* The channel that is free beside them, under two names. */
static const KgsComplexChannel KGS_VIA = KGS_COMPLEX_CHANNEL(KGS_WORK + KGS_FIELDS);
static const KgsRealChannel KGS_REAL_VIA = KGS_REAL_CHANNEL(KGS_WORK + KGS_FIELDS);

/* All collective: */

/* Makes the fields the state, without the modes that dealiasing removes. */
void kgs_state_from_fields(KgsSpace *space, const KgsModel *model);

void kgs_view_from_state(KgsSpace *space);
void kgs_state_from_view(KgsSpace *space);

/* Whether every coefficient of the state is finite. */
bool kgs_state_is_finite(const KgsSpace *space);

/* Local and free of cost: looks at one mode only. Within a step, the transforms spread a
 * non-finite value to all of them. */
bool kgs_state_seems_finite(const KgsSpace *space);
