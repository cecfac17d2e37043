/* The little of MPI that test_fortran_ranks.f90 needs. */
#include <mpi.h>

void start_ranks(int* rank, int* ranks) {
  MPI_Init(0, 0);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, ranks);
}

void gather_sizes(int size, int* sizes) {
  MPI_Allgather(&size, 1, MPI_INT, sizes, 1, MPI_INT, MPI_COMM_WORLD);
}

void gather_bytes(const void* own, int size, void* all, const int* sizes, const int* starts) {
  MPI_Allgatherv(own, size, MPI_BYTE, all, sizes, starts, MPI_BYTE, MPI_COMM_WORLD);
}

void end_ranks(void) { MPI_Finalize(); }
