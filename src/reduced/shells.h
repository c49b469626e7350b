/* The L² norms of u and ψ in shells of |k|. Shell n holds the modes whose |k| is nearest to n
 * widths, so the squares of its norms add up to those of the whole fields. */
#pragma once

#include "model/state.h"

typedef struct {
  double width; /* 2π over the shortest side, so that no shell is thinner than a step in k */
  int64_t count;
} KgsShells;

KgsShells kgs_shells(const KgsGrid *grid);

/* The doubles that kgs_shell_norms needs on each rank. */
static inline int64_t kgs_shell_room(KgsShells shells, int threads) {
  return 2 * shells.count * threads;
}

/* Collective. From the fields, which it leaves as they are. Gives rank 0 the norms of u and ψ in
 * shell n as norms[2n] and norms[2n + 1]. */
void kgs_shell_norms(KgsSpace *space, const KgsModel *model, double *norms);
