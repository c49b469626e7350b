/* Lets a Gaussian wave packet evolve in 2D at c = 100, and prints its invariants. */
#include <kgs/kgs.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double coordinate(const KgsGrid *grid, int axis, int64_t j) {
  return grid->origin[axis] + (double)j * grid->length[axis] / (double)grid->points[axis];
}

static KgsStatus set_gaussian(KgsSolver *solver, const KgsGrid *grid) {
  KgsSlab slab = kgs_solver_slab(solver);
  double *psi = calloc((size_t)slab.size + 1, sizeof *psi);
  if (!psi) abort();
  for (int64_t i = 0; i < slab.size; i++) {
    double x = coordinate(grid, 0, i % slab.count[0]);
    double y = coordinate(grid, 1, slab.start[1] + i / slab.count[0]);
    psi[i] = exp(-(x * x + y * y) / 2);
  }
  KgsStatus status = kgs_solver_set(solver, NULL, NULL, psi, NULL);
  free(psi);
  return status;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  KgsProblem problem = {
      .grid = {.dim = 2, .points = {64, 64}, .length = {20, 20}, .origin = {-10, -10}}, .c = 100};
  KgsSolver *solver;
  KgsStatus status = kgs_solver_create(MPI_COMM_WORLD, &problem, &solver);
  if (status == KGS_OK) status = set_gaussian(solver, &problem.grid);
  for (int leg = 1; leg <= 4 && status == KGS_OK; leg++) {
    KgsInvariants now;
    status = kgs_solver_advance(solver, 0.25, 0.01);
    if (status == KGS_OK) status = kgs_solver_invariants(solver, &now);
    if (status == KGS_OK && rank == 0)
      printf("t = %.2f  mass = %.12f  energy = %.12f  max |psi| = %.6f\n", 0.25 * leg, now.mass,
             now.energy, now.max_psi);
  }
  if (status != KGS_OK && rank == 0) fprintf(stderr, "%s\n", kgs_error_message());
  kgs_solver_destroy(solver);
  MPI_Finalize();
  return (int)status;
}
