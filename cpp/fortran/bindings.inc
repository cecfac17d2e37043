! The structs and functions of steadyrun.h, and those of c_api/fortran_support.cpp.
module steadyrun_private_bindings
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int32_t), parameter :: c_type_double = 0, c_type_float = 1
  integer(c_int32_t), parameter :: c_type_double_complex = 2, c_type_float_complex = 3
  integer, parameter :: c_reason_size = 512, c_max_points = 64, c_max_lags = 1024

  type, bind(c) :: c_series
    type(c_ptr) :: first = c_null_ptr
    integer(c_size_t) :: count = 0
    integer(c_intptr_t) :: stride = 0
    integer(c_int32_t) :: type = c_type_double
  end type

  type, bind(c) :: c_column
    type(c_ptr) :: name
    type(c_series) :: samples
  end type

  type, bind(c) :: c_table
    type(c_ptr) :: columns
    integer(c_size_t) :: count
  end type

  type, bind(c) :: c_options
    integer(c_int64_t) :: struct_size
    real(c_double) :: confidence, rtol, atol
    integer(c_int64_t) :: warmup
    integer(c_int32_t) :: fixed_warmup, method, nan_policy, threads
    integer(c_int64_t) :: min_samples, max_samples
  end type

  type, bind(c) :: c_estimate
    integer(c_int64_t) :: struct_size
    real(c_double) :: mean, ci_low, ci_high, half_width, relative_precision, standard_error, std
    real(c_double) :: effective_samples, statistical_inefficiency, confidence
    integer(c_int64_t) :: warmup, samples, required_samples, first_invalid
    integer(c_int32_t) :: status, converged
    character(kind=c_char) :: reason(c_reason_size)
  end type

  type, bind(c) :: c_progress
    integer(c_int64_t) :: struct_size, samples, required_samples, next_check
    integer(c_int32_t) :: done, converged
    character(kind=c_char) :: reason(c_reason_size)
  end type

  type, bind(c) :: c_quantity
    integer(c_int64_t) :: struct_size = 0
    type(c_ptr) :: expression = c_null_ptr, column = c_null_ptr
    real(c_double) :: quantile = 0
    type(c_funptr) :: function = c_null_funptr
    type(c_ptr) :: context = c_null_ptr, arguments = c_null_ptr
    integer(c_size_t) :: argument_count = 0
    type(c_ptr) :: weights = c_null_ptr
    real(c_double) :: period = 0
  end type

  type, bind(c) :: c_metric
    integer(c_int64_t) :: struct_size
    type(c_ptr) :: name
    real(c_double) :: rtol, atol
    type(c_ptr) :: expression, weights
    real(c_double) :: period
    integer(c_int64_t) :: must_vary
  end type

  type, bind(c) :: c_scan_options
    integer(c_int64_t) :: struct_size, b_max
    real(c_double) :: epsilon
    integer(c_int32_t) :: plateau_len, no_ips, no_confirm_plateau, threads
  end type

  type, bind(c) :: c_scan_point
    integer(c_int64_t) :: b, num_bins
    real(c_double) :: mean(2), standard_error, tau_est
    integer(c_int64_t) :: valid
  end type

  type, bind(c) :: c_scan
    integer(c_int64_t) :: struct_size
    real(c_double) :: mean(2), standard_error, tau_est, g_ips
    integer(c_int64_t) :: bin_size, samples, chosen_index, points, lags, first_invalid
    integer(c_int32_t) :: status, plateau_found, unstable, used_ips
    integer(c_int64_t) :: is_complex
    character(kind=c_char) :: reason(c_reason_size)
    type(c_scan_point) :: curve(c_max_points)
    real(c_double) :: autocovariance(2, c_max_lags), autocorrelation(2, c_max_lags)
  end type

  type, bind(c) :: c_slot
    integer(c_int64_t) :: stamp
    type(c_ptr) :: monitor, next_free
  end type

  interface
    integer(c_int) function c_analyze_series(samples, options, estimate) &
        bind(c, name='steadyrun_analyze_series')
      import
      type(c_series), value :: samples
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_analyze_replications(runs, count, options, estimate) &
        bind(c, name='steadyrun_analyze_replications')
      import
      type(c_series), intent(in) :: runs(*)
      integer(c_size_t), value :: count
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_analyze_derived_replications(quantity, runs, count, options, &
        estimate) bind(c, name='steadyrun_analyze_derived_replications')
      import
      type(c_quantity), intent(in) :: quantity
      type(c_table), intent(in) :: runs(*)
      integer(c_size_t), value :: count
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_analyze_outcomes(outcomes, options, estimate) &
        bind(c, name='steadyrun_analyze_outcomes')
      import
      type(c_series), value :: outcomes
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_compare(a, b, paired, options, estimate) &
        bind(c, name='steadyrun_compare')
      import
      type(c_series), value :: a, b
      integer(c_int), value :: paired
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_compare_derived(quantity, a, a_count, b, b_count, paired, options, &
        estimate) bind(c, name='steadyrun_compare_derived')
      import
      type(c_quantity), intent(in) :: quantity
      type(c_table), intent(in) :: a(*), b(*)
      integer(c_size_t), value :: a_count, b_count
      integer(c_int), value :: paired
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_compare_outcomes(a, b, paired, options, estimate) &
        bind(c, name='steadyrun_compare_outcomes')
      import
      type(c_series), value :: a, b
      integer(c_int), value :: paired
      type(c_options), intent(in) :: options
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_binning_scan(samples, options, scan) &
        bind(c, name='steadyrun_binning_scan')
      import
      type(c_series), value :: samples
      type(c_scan_options), intent(in) :: options
      type(c_scan), intent(inout) :: scan
    end function

    integer(c_int) function c_scan_dump(scan, folder, key) bind(c, name='steadyrun_scan_dump')
      import
      type(c_scan), intent(in) :: scan
      character(kind=c_char), intent(in) :: folder(*), key(*)
    end function

    integer(c_int) function c_pack_runs(runs, count, options, pack, size) &
        bind(c, name='steadyrun_pack_runs')
      import
      type(c_series), intent(in) :: runs(*)
      integer(c_size_t), value :: count
      type(c_options), intent(in) :: options
      type(c_ptr), intent(out) :: pack
      integer(c_size_t), intent(out) :: size
    end function

    integer(c_int) function c_pool_runs(packs, size, count, estimate) &
        bind(c, name='steadyrun_pool_runs')
      import
      integer(c_int8_t), intent(in) :: packs(*)
      integer(c_size_t), value :: size, count
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_pack_chain(samples, options, pack, size) &
        bind(c, name='steadyrun_pack_chain')
      import
      type(c_series), value :: samples
      type(c_scan_options), intent(in) :: options
      type(c_ptr), intent(out) :: pack
      integer(c_size_t), intent(out) :: size
    end function

    integer(c_int) function c_pool_chains(packs, size, count, scan) &
        bind(c, name='steadyrun_pool_chains')
      import
      integer(c_int8_t), intent(in) :: packs(*)
      integer(c_size_t), value :: size, count
      type(c_scan), intent(inout) :: scan
    end function

    subroutine c_free(memory) bind(c, name='steadyrun_free')
      import
      type(c_ptr), value :: memory
    end subroutine

    integer(c_int) function c_monitor_create_with_metrics(metrics, count, options, monitor) &
        bind(c, name='steadyrun_monitor_create_with_metrics')
      import
      type(c_metric), intent(in) :: metrics(*)
      integer(c_size_t), value :: count
      type(c_options), intent(in) :: options
      type(c_ptr), intent(out) :: monitor
    end function

    integer(c_int) function c_monitor_copy(monitor, copy) bind(c, name='steadyrun_monitor_copy')
      import
      type(c_ptr), value :: monitor
      type(c_ptr), intent(out) :: copy
    end function

    subroutine c_monitor_destroy(monitor) bind(c, name='steadyrun_monitor_destroy')
      import
      type(c_ptr), value :: monitor
    end subroutine

    integer(c_int) function c_monitor_add(monitor, row, columns, done) &
        bind(c, name='steadyrun_monitor_add')
      import
      type(c_ptr), value :: monitor
      real(c_double), intent(in) :: row(*)
      integer(c_size_t), value :: columns
      integer(c_int), intent(inout) :: done
    end function

    integer(c_int) function c_monitor_extend_columns(monitor, columns, count, done) &
        bind(c, name='steadyrun_monitor_extend_columns')
      import
      type(c_ptr), value :: monitor
      type(c_series), intent(in) :: columns(*)
      integer(c_size_t), value :: count
      integer(c_int), intent(inout) :: done
    end function

    integer(c_int) function c_monitor_result(monitor, metric, estimate) &
        bind(c, name='steadyrun_monitor_result')
      import
      type(c_ptr), value :: monitor
      integer(c_size_t), value :: metric
      type(c_estimate), intent(inout) :: estimate
    end function

    integer(c_int) function c_monitor_report(monitor, ended, estimates, metrics, progress) &
        bind(c, name='steadyrun_monitor_report')
      import
      type(c_ptr), value :: monitor, estimates
      integer(c_int), value :: ended
      integer(c_size_t), value :: metrics
      type(c_progress), intent(inout) :: progress
    end function

    integer(c_int) function c_pool_monitors(monitors, count, ended, estimates, metrics, progress) &
        bind(c, name='steadyrun_pool_monitors')
      import
      type(c_ptr), intent(in) :: monitors(*)
      integer(c_size_t), value :: count, metrics
      integer(c_int), value :: ended
      type(c_ptr), value :: estimates
      type(c_progress), intent(inout) :: progress
    end function

    integer(c_int) function c_pool_checkpoints(checkpoints, size, count, threads, ended, &
        estimates, metrics, progress) bind(c, name='steadyrun_pool_checkpoints')
      import
      integer(c_int8_t), intent(in) :: checkpoints(*)
      integer(c_size_t), value :: size, count, metrics
      integer(c_int), value :: threads, ended
      type(c_ptr), value :: estimates
      type(c_progress), intent(inout) :: progress
    end function

    pure integer(c_size_t) function c_monitor_metrics(monitor) &
        bind(c, name='steadyrun_monitor_metrics')
      import
      type(c_ptr), value :: monitor
    end function

    pure integer(c_size_t) function c_monitor_columns(monitor) &
        bind(c, name='steadyrun_monitor_columns')
      import
      type(c_ptr), value :: monitor
    end function

    pure integer(c_int64_t) function c_monitor_samples(monitor) &
        bind(c, name='steadyrun_monitor_samples')
      import
      type(c_ptr), value :: monitor
    end function

    pure type(c_ptr) function c_monitor_name(monitor, metric) &
        bind(c, name='steadyrun_monitor_name')
      import
      type(c_ptr), value :: monitor
      integer(c_size_t), value :: metric
    end function

    integer(c_int) function c_monitor_set_max_samples(monitor, max_samples) &
        bind(c, name='steadyrun_monitor_set_max_samples')
      import
      type(c_ptr), value :: monitor
      integer(c_int64_t), value :: max_samples
    end function

    integer(c_int) function c_monitor_set_must_vary(monitor, metric, must_vary) &
        bind(c, name='steadyrun_monitor_set_must_vary')
      import
      type(c_ptr), value :: monitor
      integer(c_size_t), value :: metric
      integer(c_int), value :: must_vary
    end function

    integer(c_int) function c_monitor_save(monitor, buffer, capacity, size) &
        bind(c, name='steadyrun_monitor_save')
      import
      type(c_ptr), value :: monitor, buffer
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(out) :: size
    end function

    integer(c_int) function c_monitor_load(checkpoint, size, threads, monitor) &
        bind(c, name='steadyrun_monitor_load')
      import
      integer(c_int8_t), intent(in) :: checkpoint(*)
      integer(c_size_t), value :: size
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: monitor
    end function

    integer(c_int) function c_monitor_save_file(monitor, path) &
        bind(c, name='steadyrun_monitor_save_file')
      import
      type(c_ptr), value :: monitor
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_monitor_load_file(path, threads, monitor) &
        bind(c, name='steadyrun_monitor_load_file')
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: monitor
    end function

    type(c_ptr) function c_last_error() bind(c, name='steadyrun_last_error')
      import
    end function

    pure type(c_ptr) function c_status_name(status) bind(c, name='steadyrun_status_name')
      import
      integer(c_int), value :: status
    end function

    integer(c_int) function c_private_refuse(message) bind(c, name='steadyrun_private_refuse')
      import
      character(kind=c_char), intent(in) :: message(*)
    end function

    pure subroutine c_private_read(text, length, out) bind(c, name='steadyrun_private_read')
      import
      type(c_ptr), value :: text
      integer(c_size_t), value :: length
      character(kind=c_char), intent(out) :: out(*)
    end subroutine

    integer(c_int) function c_private_take_slot(monitor, slot) &
        bind(c, name='steadyrun_private_take_slot')
      import
      type(c_ptr), value :: monitor
      type(c_ptr), intent(out) :: slot
    end function

    subroutine c_private_return_slot(slot) bind(c, name='steadyrun_private_return_slot')
      import
      type(c_ptr), value :: slot
    end subroutine

    pure integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface
end module steadyrun_private_bindings
