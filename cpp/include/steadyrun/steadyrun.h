/* The C interface, for C99 and later. docs/c.md describes it.
 *
 * A struct that begins with its own size only ever grows at the end, the others never change, and
 * zero is the default of every option. A program therefore keeps working with a newer library. */
#ifndef STEADYRUN_H
#define STEADYRUN_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(performance-enum-size): C cannot choose the type of an enum. */

/* What a call returns. A problem in the data is not an error, but the status of an estimate. */
typedef enum steadyrun_error {
  STEADYRUN_SUCCESS = 0,
  STEADYRUN_ERROR_ARGUMENT = 1,   /* A bad option, pointer or row. Nothing has changed. */
  STEADYRUN_ERROR_CHECKPOINT = 2, /* It, or a pack, is cut, altered or of another format. */
  STEADYRUN_ERROR_BUFFER = 3,     /* The buffer is too small. */
  STEADYRUN_ERROR_MEMORY = 4,
  STEADYRUN_ERROR_INTERNAL = 5,
  STEADYRUN_ERROR_FILE = 6 /* A file cannot be read or written. */
} steadyrun_error;

enum steadyrun_status {
  STEADYRUN_STATUS_OK = 0,
  STEADYRUN_STATUS_CONSTANT = 1,
  STEADYRUN_STATUS_IMPRECISE = 2,
  STEADYRUN_STATUS_TOO_SHORT = 3,
  STEADYRUN_STATUS_NOT_STEADY = 4,
  STEADYRUN_STATUS_INVALID_DATA = 5
};

enum steadyrun_method {
  STEADYRUN_METHOD_AUTO = 0,
  STEADYRUN_METHOD_MSER5 = 1,
  STEADYRUN_METHOD_MSER5Y = 2,
  STEADYRUN_METHOD_MSER5Y_LQ = 3
};

enum steadyrun_nan_policy {
  STEADYRUN_NAN_PROPAGATE = 0,
  STEADYRUN_NAN_OMIT = 1,
  STEADYRUN_NAN_RAISE = 2
};

/* A complex number is its real part and then its imaginary one. Only the binning scan takes it. */
enum steadyrun_type {
  STEADYRUN_TYPE_DOUBLE = 0,
  STEADYRUN_TYPE_FLOAT = 1,
  STEADYRUN_TYPE_DOUBLE_COMPLEX = 2,
  STEADYRUN_TYPE_FLOAT_COMPLEX = 3
};

/* NOLINTEND(performance-enum-size) */

/* Samples that are read in place, during the call alone. */
typedef struct steadyrun_series {
  const void* first;
  size_t count;
  ptrdiff_t stride; /* Bytes from one sample to the next, which may be negative. 0: adjacent. */
  int32_t type;     /* A steadyrun_type. */
} steadyrun_series;

static inline steadyrun_series steadyrun_doubles(const double* samples, size_t count) {
  const steadyrun_series series = {samples, count, 0, STEADYRUN_TYPE_DOUBLE};
  return series;
}

static inline steadyrun_series steadyrun_floats(const float* samples, size_t count) {
  const steadyrun_series series = {samples, count, 0, STEADYRUN_TYPE_FLOAT};
  return series;
}

typedef struct steadyrun_column {
  const char* name;
  steadyrun_series samples;
} steadyrun_column;

/* One run. The columns that a quantity reads have one length, and the others are ignored. */
typedef struct steadyrun_table {
  const steadyrun_column* columns;
  size_t count;
} steadyrun_table;

/* Start from steadyrun_options_init(). */
typedef struct steadyrun_options {
  uint64_t struct_size;
  double confidence;    /* 0: 0.95. */
  double rtol;          /* Wanted half-width, as a share of the mean's size. 0: none. */
  double atol;          /* Wanted half-width. Meeting either tolerance is enough. 0: none. */
  uint64_t warmup;      /* Drop exactly this many samples. 0: search for the cut, */
  int32_t fixed_warmup; /* unless this is set. */
  int32_t method;       /* A steadyrun_method. */
  int32_t nan_policy;   /* A steadyrun_nan_policy. */
  int32_t threads;      /* At most this many. 0: OpenMP's default. */
  uint64_t min_samples; /* A monitor does not converge before this. 0 means 1,024. */
  uint64_t max_samples; /* A monitor's run ends here, converged or not. 0: no limit. */
} steadyrun_options;

#define STEADYRUN_REASON_SIZE 512

/* Start from steadyrun_estimate_init(). Counts are in samples of the input. */
typedef struct steadyrun_estimate {
  uint64_t struct_size;
  double mean;
  double ci_low;
  double ci_high;
  double half_width;
  double relative_precision;
  double standard_error;
  double std;
  double effective_samples;
  double statistical_inefficiency;
  double confidence;
  uint64_t warmup;
  uint64_t samples;
  uint64_t required_samples; /* The total run length needed. 0: no more is needed. */
  int64_t first_invalid;     /* The index of the first NaN or infinity. -1: none. */
  int32_t status;            /* A steadyrun_status. */
  int32_t converged;
  char reason[STEADYRUN_REASON_SIZE];
} steadyrun_estimate;

/* Start from steadyrun_progress_init(). */
typedef struct steadyrun_progress {
  uint64_t struct_size;
  uint64_t samples;
  uint64_t required_samples; /* A forecast of the length at convergence. 0: none. */
  uint64_t next_check;       /* The row count at the next check. 0: none is left. */
  int32_t done;              /* Converged, at max_samples, or ended by invalid data. */
  int32_t converged;
  char reason[STEADYRUN_REASON_SIZE];
} steadyrun_progress;

/* What to estimate from named columns. Start from steadyrun_quantity_init(), and set one of
 * `expression`, `column` and `function`. */
typedef struct steadyrun_quantity {
  uint64_t struct_size;
  const char* expression; /* Such as "var(E) / mean(T)^2". */
  const char* column;     /* The mean of this column, whose name needs no quoting, */
  double quantile;        /* or this quantile of it, unless 0. */
  /* A function of the means of `arguments`. It is called near them, from the caller's thread. */
  double (*function)(const double* means, size_t count, void* context);
  void* context;
  const char* const* arguments;
  size_t argument_count;
  const char* weights; /* The column that weights every mean, moment and quantile. Null: none. */
  double period;       /* Makes a lone mean the circular one. 0: none. */
} steadyrun_quantity;

/* One metric of a monitor. Start from steadyrun_metric_init(). */
typedef struct steadyrun_metric {
  uint64_t struct_size;
  const char* name;
  double rtol; /* With neither tolerance it takes those of the options, unless it holds weights. */
  double atol;
  const char* expression; /* Derives it from the columns of a row. Such metrics come last. */
  const char* weights;    /* The column that holds its weights. Null: none. */
  double period;          /* Makes it an angle, with a circular mean. 0: none. */
  int64_t must_vary;      /* Unless 0, it cannot converge by never having moved. */
} steadyrun_metric;

/* Start from steadyrun_scan_options_init(). */
typedef struct steadyrun_scan_options {
  uint64_t struct_size;
  uint64_t b_max;             /* The largest bin. 0: a twentieth of the longest chain. */
  double epsilon;             /* A relative change below this counts as flat. 0: 0.05. */
  int32_t plateau_len;        /* Successive flat changes that make a plateau. 0: 2. */
  int32_t no_ips;             /* Leave out the initial positive sequence. */
  int32_t no_confirm_plateau; /* Take the first plateau, even if larger bins exceed it. */
  int32_t threads;            /* At most this many. 0: OpenMP's default. */
} steadyrun_scan_options;

/* The imaginary part is 0 for real samples. */
typedef struct steadyrun_complex {
  double re;
  double im;
} steadyrun_complex;

typedef struct steadyrun_scan_point {
  uint64_t b;
  uint64_t num_bins;
  steadyrun_complex mean; /* Of the complete bins. */
  double standard_error;
  double tau_est;
  int64_t valid; /* Two bins or more, all finite. */
} steadyrun_scan_point;

#define STEADYRUN_MAX_POINTS 64
#define STEADYRUN_MAX_LAGS 1024

/* A binning scan, in about 37 kB. Start from steadyrun_scan_init(). */
typedef struct steadyrun_scan {
  uint64_t struct_size;
  steadyrun_complex mean;
  double standard_error;
  double tau_est;
  double g_ips;
  uint64_t bin_size;
  uint64_t samples;
  uint64_t chosen_index; /* The point of `curve` that the error was read from. */
  uint64_t points;       /* How much of `curve` is filled, */
  uint64_t lags;         /* and of `autocovariance` and `autocorrelation`. */
  int64_t first_invalid; /* The index of the first NaN or infinity. -1: none. */
  int32_t status;        /* A steadyrun_status. */
  int32_t plateau_found;
  int32_t unstable; /* No plateau: the error may well be too small. */
  int32_t used_ips;
  int64_t is_complex;
  char reason[STEADYRUN_REASON_SIZE];
  steadyrun_scan_point curve[STEADYRUN_MAX_POINTS];
  steadyrun_complex autocovariance[STEADYRUN_MAX_LAGS];
  steadyrun_complex autocorrelation[STEADYRUN_MAX_LAGS];
} steadyrun_scan;

/* These are compiled into the caller, so that the size is that of the caller's header. */
#define STEADYRUN_DEFINE_INIT(type)      \
  static inline type type##_init(void) { \
    type value;                          \
    memset(&value, 0, sizeof value);     \
    value.struct_size = sizeof value;    \
    return value;                        \
  }
STEADYRUN_DEFINE_INIT(steadyrun_options)
STEADYRUN_DEFINE_INIT(steadyrun_estimate)
STEADYRUN_DEFINE_INIT(steadyrun_progress)
STEADYRUN_DEFINE_INIT(steadyrun_quantity)
STEADYRUN_DEFINE_INIT(steadyrun_metric)
STEADYRUN_DEFINE_INIT(steadyrun_scan_options)
STEADYRUN_DEFINE_INIT(steadyrun_scan)
#undef STEADYRUN_DEFINE_INIT

/* The message of this thread's latest failed call. It lasts until the next one fails. */
const char* steadyrun_last_error(void);

/* "ok", "constant" and so on. */
const char* steadyrun_status_name(int status);

/* Finds the warm-up of a series, and the mean of the rest. Null options are the defaults. */
steadyrun_error steadyrun_analyze(const double* samples, size_t count,
                                  const steadyrun_options* options, steadyrun_estimate* estimate);

/* The same for strided or float samples. */
steadyrun_error steadyrun_analyze_series(steadyrun_series samples, const steadyrun_options* options,
                                         steadyrun_estimate* estimate);

/* Pools independent runs of one metric, of any lengths. */
steadyrun_error steadyrun_analyze_replications(const steadyrun_series* runs, size_t count,
                                               const steadyrun_options* options,
                                               steadyrun_estimate* estimate);

/* Cuts the columns at a common warm-up, and estimates the quantity from the rest. */
steadyrun_error steadyrun_analyze_derived(const steadyrun_quantity* quantity,
                                          const steadyrun_column* columns, size_t count,
                                          const steadyrun_options* options,
                                          steadyrun_estimate* estimate);

/* The same for independent runs, of any lengths. */
steadyrun_error steadyrun_analyze_derived_replications(const steadyrun_quantity* quantity,
                                                       const steadyrun_table* runs, size_t count,
                                                       const steadyrun_options* options,
                                                       steadyrun_estimate* estimate);

/* The least value that a share `p` of the steady samples do not exceed. */
steadyrun_error steadyrun_analyze_quantile(steadyrun_series samples, double p,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate);

/* Student's interval for one number from each of some independent runs. Counts are of runs. */
steadyrun_error steadyrun_analyze_outcomes(steadyrun_series outcomes,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate);

/* The mean of `a` less that of `b`. If `paired`, they used common random numbers. */
steadyrun_error steadyrun_compare(steadyrun_series a, steadyrun_series b, int paired,
                                  const steadyrun_options* options, steadyrun_estimate* estimate);

/* A quantity in the runs `a` less the same in the runs `b`. */
steadyrun_error steadyrun_compare_derived(const steadyrun_quantity* quantity,
                                          const steadyrun_table* a, size_t a_count,
                                          const steadyrun_table* b, size_t b_count, int paired,
                                          const steadyrun_options* options,
                                          steadyrun_estimate* estimate);

/* The same for one number a run. */
steadyrun_error steadyrun_compare_outcomes(steadyrun_series a, steadyrun_series b, int paired,
                                           const steadyrun_options* options,
                                           steadyrun_estimate* estimate);

/* The standard error of a mean from bins of 1, 2, 4, ... samples. It cuts no warm-up. */
steadyrun_error steadyrun_binning_scan(steadyrun_series samples,
                                       const steadyrun_scan_options* options, steadyrun_scan* scan);

/* Writes KEY_bin_scan.csv and KEY_autocorr.csv in the folder, which is made if need be. */
steadyrun_error steadyrun_scan_dump(const steadyrun_scan* scan, const char* folder,
                                    const char* key);

/* Pooling across processes. Each one packs a summary of its samples, the caller joins the packs end
 * to end, as MPI_Allgatherv does, and any process pools them. `count` is how many packs there must
 * be. Packs hold their options, which must agree, and only this version of the library reads them.
 * Pass *pack to steadyrun_free. On failure it is null, and *size is 0. */

/* A process may have any number of runs. */
steadyrun_error steadyrun_pack_runs(const steadyrun_series* runs, size_t count,
                                    const steadyrun_options* options, void** pack, size_t* size);

/* Gives what steadyrun_analyze_replications gives for all the runs. */
steadyrun_error steadyrun_pool_runs(const void* packs, size_t size, size_t count,
                                    steadyrun_estimate* estimate);

steadyrun_error steadyrun_pack_chain(steadyrun_series samples,
                                     const steadyrun_scan_options* options, void** pack,
                                     size_t* size);

/* The binning scan of all the chains. No bin spans two of them. */
steadyrun_error steadyrun_pool_chains(const void* packs, size_t size, size_t count,
                                      steadyrun_scan* scan);

/* Frees a pack. Null is allowed. */
void steadyrun_free(void* memory);

/* Follows a running simulation. Only calls that take it as const may overlap. */
typedef struct steadyrun_monitor steadyrun_monitor;

/* The names are UTF-8, and are copied. On failure, *monitor is null. */
steadyrun_error steadyrun_monitor_create(const char* const* names, size_t metrics,
                                         const steadyrun_options* options,
                                         steadyrun_monitor** monitor);

/* The same with tolerances for each metric. Either array may be null, and 0 is none. A metric with
 * neither tolerance takes those of the options. */
steadyrun_error steadyrun_monitor_create_with_tolerances(const char* const* names,
                                                         const double* rtol, const double* atol,
                                                         size_t metrics,
                                                         const steadyrun_options* options,
                                                         steadyrun_monitor** monitor);

/* The same for metrics that may be derived, weighted or periodic. */
steadyrun_error steadyrun_monitor_create_with_metrics(const steadyrun_metric* metrics, size_t count,
                                                      const steadyrun_options* options,
                                                      steadyrun_monitor** monitor);

/* On failure, *copy is null. */
steadyrun_error steadyrun_monitor_copy(const steadyrun_monitor* monitor, steadyrun_monitor** copy);

/* Null is allowed. */
void steadyrun_monitor_destroy(steadyrun_monitor* monitor);

/* Takes one value for each column. *done, if not null, says whether the run can stop. */
steadyrun_error steadyrun_monitor_add(steadyrun_monitor* monitor, const double* row, size_t columns,
                                      int* done);

/* Takes count * columns values, one row after another. */
steadyrun_error steadyrun_monitor_extend(steadyrun_monitor* monitor, const double* rows,
                                         size_t count, size_t columns, int* done);

/* The same for one series a column, all of one length. */
steadyrun_error steadyrun_monitor_extend_columns(steadyrun_monitor* monitor,
                                                 const steadyrun_series* columns, size_t count,
                                                 int* done);

steadyrun_error steadyrun_monitor_result(const steadyrun_monitor* monitor, size_t metric,
                                         steadyrun_estimate* estimate);

steadyrun_error steadyrun_monitor_progress(const steadyrun_monitor* monitor,
                                           steadyrun_progress* progress);

/* Every metric's estimate and the progress at once. `estimates` has one for each metric, or is null
 * with `metrics` 0, and `progress` may be null. With `ended` the caller ends the run here, as at a
 * time limit: unless it has converged, its statuses are as at max_samples. */
steadyrun_error steadyrun_monitor_report(const steadyrun_monitor* monitor, int ended,
                                         steadyrun_estimate* estimates, size_t metrics,
                                         steadyrun_progress* progress);

/* The same for the monitors of independent runs, pooled as replications. They need the same metrics
 * and options. `samples` is their total, and `next_check` that of the longest. */
steadyrun_error steadyrun_pool_monitors(steadyrun_monitor* const* monitors, size_t count, int ended,
                                        steadyrun_estimate* estimates, size_t metrics,
                                        steadyrun_progress* progress);

/* The same for `count` checkpoints, joined end to end. `threads` is as in the options. */
steadyrun_error steadyrun_pool_checkpoints(const void* checkpoints, size_t size, size_t count,
                                           int threads, int ended, steadyrun_estimate* estimates,
                                           size_t metrics, steadyrun_progress* progress);

/* These are 0 for a null monitor. The columns of a row are the metrics that have no expression. */
size_t steadyrun_monitor_metrics(const steadyrun_monitor* monitor);
size_t steadyrun_monitor_columns(const steadyrun_monitor* monitor);
uint64_t steadyrun_monitor_samples(const steadyrun_monitor* monitor);

/* Lasts as long as the monitor. Null if there is no such metric. */
const char* steadyrun_monitor_name(const steadyrun_monitor* monitor, size_t metric);

/* Lets a run that has reached max_samples go on. 0: no limit. */
steadyrun_error steadyrun_monitor_set_max_samples(steadyrun_monitor* monitor, uint64_t max_samples);

/* Unless must_vary is 0, that metric cannot converge by never having moved. */
steadyrun_error steadyrun_monitor_set_must_vary(steadyrun_monitor* monitor, size_t metric,
                                                int must_vary);

/* Sets *size to that of the checkpoint, and writes it to the buffer unless that is null. */
steadyrun_error steadyrun_monitor_save(const steadyrun_monitor* monitor, void* buffer,
                                       size_t capacity, size_t* size);

/* `threads` is as in the options. On failure, *monitor is null. */
steadyrun_error steadyrun_monitor_load(const void* checkpoint, size_t size, int threads,
                                       steadyrun_monitor** monitor);

/* Whenever the process dies, the file is the old checkpoint or the new one. */
steadyrun_error steadyrun_monitor_save_file(const steadyrun_monitor* monitor, const char* path);

steadyrun_error steadyrun_monitor_load_file(const char* path, int threads,
                                            steadyrun_monitor** monitor);

#ifdef __cplusplus
}
#endif

#endif
