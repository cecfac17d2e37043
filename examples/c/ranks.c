/* One chain on each MPI rank, until their pooled mean (exactly 1) is known to 1%.
 *
 *   mpicc ranks.c $(pkg-config --cflags --libs steadyrun) -o ranks && mpiexec -n 4 ./ranks
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <steadyrun/steadyrun.h>

static void require(int succeeded, const char* message) {
  if (!succeeded) {
    fprintf(stderr, "%s\n", message);
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
}

static void check(steadyrun_error error) { require(!error, steadyrun_last_error()); }

static void* allocate(size_t size) {
  void* memory = malloc(size);
  require(memory != NULL, "out of memory");
  return memory;
}

/* Every rank's bytes, joined end to end. It serves for packs as well as for checkpoints. */
static void* gather(const void* own, size_t size, int ranks, size_t* total) {
  const int own_size = (int)size;
  int* sizes = allocate(2 * sizeof(int) * (size_t)ranks);
  int* starts = sizes + ranks;
  MPI_Allgather(&own_size, 1, MPI_INT, sizes, 1, MPI_INT, MPI_COMM_WORLD);
  *total = 0;
  for (int i = 0; i < ranks; ++i) {
    starts[i] = (int)*total;
    *total += (size_t)sizes[i];
  }
  void* all = allocate(*total);
  MPI_Allgatherv(own, own_size, MPI_BYTE, all, sizes, starts, MPI_BYTE, MPI_COMM_WORLD);
  free(sizes);
  return all;
}

static void pool(const steadyrun_monitor* monitor, int ranks, steadyrun_estimate* estimate,
                 steadyrun_progress* progress) {
  size_t size = 0;
  size_t total = 0;
  check(steadyrun_monitor_save(monitor, NULL, 0, &size));
  void* own = allocate(size);
  check(steadyrun_monitor_save(monitor, own, size, &size));
  void* all = gather(own, size, ranks, &total);
  check(steadyrun_pool_checkpoints(all, total, (size_t)ranks, 1, 0, estimate, 1, progress));
  free(all);
  free(own);
}

int main(int argc, char** argv) {
  int rank = 0;
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  const char* names[] = {"x"};
  steadyrun_options options = steadyrun_options_init();
  options.rtol = 0.01;
  options.max_samples = 10000000;
  steadyrun_monitor* monitor = NULL;
  check(steadyrun_monitor_create(names, 1, &options, &monitor));

  steadyrun_estimate estimate = steadyrun_estimate_init();
  steadyrun_progress progress = steadyrun_progress_init();
  check(steadyrun_monitor_progress(monitor, &progress));
  uint64_t random = 0x9E3779B97F4A7C15U * (uint64_t)(rank + 1);
  double x = 30;
  /* All ranks get the same verdict, so they stop together. */
  while (!progress.done) {
    while (steadyrun_monitor_samples(monitor) < progress.next_check) {
      random = random * 6364136223846793005U + 1442695040888963407U;
      x = 0.9 * x + 0.1 + ((double)(random >> 11U) * 0x1p-53 - 0.5);
      check(steadyrun_monitor_add(monitor, &x, 1, NULL));
    }
    pool(monitor, ranks, &estimate, &progress);
  }

  if (rank == 0) {
    printf("%.4f +- %.4f %s on %d ranks\n", estimate.mean, estimate.half_width,
           steadyrun_status_name(estimate.status), ranks);
  }
  steadyrun_monitor_destroy(monitor);
  MPI_Finalize();
  const double miss = estimate.mean > 1 ? estimate.mean - 1 : 1 - estimate.mean;
  return progress.converged && miss < 2 * estimate.half_width ? 0 : 1;
}
