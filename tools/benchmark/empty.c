/* The least that any PETSc program costs. */
#include <petscsys.h>

int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  return PetscFinalize();
}
