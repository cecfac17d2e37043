/* The C interface, for C99 and later. docs/c.md describes it.
 *
 * Each struct begins with its own size and only ever grows at the end, and zero is the default of
 * every option. A program therefore keeps working with a newer library. */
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
  STEADYRUN_ERROR_CHECKPOINT = 2, /* Cut, altered, or from a newer format. */
  STEADYRUN_ERROR_BUFFER = 3,     /* The buffer is too small. */
  STEADYRUN_ERROR_MEMORY = 4,
  STEADYRUN_ERROR_INTERNAL = 5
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

/* NOLINTEND(performance-enum-size) */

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
#undef STEADYRUN_DEFINE_INIT

/* The message of this thread's latest failed call. It lasts until the next one fails. */
const char* steadyrun_last_error(void);

/* "ok", "constant" and so on. */
const char* steadyrun_status_name(int status);

/* Finds the warm-up of a series, and the mean of the rest. Null options are the defaults. */
steadyrun_error steadyrun_analyze(const double* samples, size_t count,
                                  const steadyrun_options* options, steadyrun_estimate* estimate);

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

/* Null is allowed. */
void steadyrun_monitor_destroy(steadyrun_monitor* monitor);

/* Takes one value for each metric. *done, if not null, says whether the run can stop. */
steadyrun_error steadyrun_monitor_add(steadyrun_monitor* monitor, const double* row, size_t metrics,
                                      int* done);

/* Takes count * metrics values, one row after another. */
steadyrun_error steadyrun_monitor_extend(steadyrun_monitor* monitor, const double* rows,
                                         size_t count, size_t metrics, int* done);

steadyrun_error steadyrun_monitor_result(const steadyrun_monitor* monitor, size_t metric,
                                         steadyrun_estimate* estimate);

steadyrun_error steadyrun_monitor_progress(const steadyrun_monitor* monitor,
                                           steadyrun_progress* progress);

/* 0 for a null monitor. */
size_t steadyrun_monitor_metrics(const steadyrun_monitor* monitor);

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

#ifdef __cplusplus
}
#endif

#endif
