! The Fortran 2008 interface, over the C one. docs/fortran.md describes it.
!
! This is the one file to compile: it includes the others. Only the module `steadyrun` is public.

include 'bindings.inc'
include 'errors.inc'
include 'results.inc'
include 'analysis.inc'
include 'scans.inc'

module steadyrun_private_real64
  use, intrinsic :: iso_fortran_env, only: wp => real64
  use steadyrun_private_bindings, only: real_type => c_type_double, &
                                        complex_type => c_type_double_complex
  include 'arrays.inc'
end module steadyrun_private_real64

module steadyrun_private_real32
  use, intrinsic :: iso_fortran_env, only: wp => real32
  use steadyrun_private_bindings, only: real_type => c_type_float, &
                                        complex_type => c_type_float_complex
  include 'arrays.inc'
end module steadyrun_private_real32

include 'state.inc'
include 'monitor.inc'

module steadyrun
  use steadyrun_private_errors, only: &
    steadyrun_success, steadyrun_error_argument, steadyrun_error_checkpoint, &
    steadyrun_error_memory, steadyrun_error_internal, steadyrun_error_file
  use steadyrun_private_results, only: &
    steadyrun_options, steadyrun_estimate, steadyrun_progress, steadyrun_status_name, &
    steadyrun_status_ok, steadyrun_status_constant, steadyrun_status_imprecise, &
    steadyrun_status_too_short, steadyrun_status_not_steady, steadyrun_status_invalid_data, &
    steadyrun_method_auto, steadyrun_method_mser5, steadyrun_method_mser5y, &
    steadyrun_method_mser5y_lq, steadyrun_nan_propagate, steadyrun_nan_omit, steadyrun_nan_raise
  use steadyrun_private_analysis, only: steadyrun_function, steadyrun_pool_runs
  use steadyrun_private_scans, only: &
    steadyrun_scan_options, steadyrun_scan_point, steadyrun_scan, steadyrun_pool_chains
  use steadyrun_private_real64, only: &
    steadyrun_analyze, steadyrun_analyze_replications, steadyrun_analyze_quantile, &
    steadyrun_analyze_derived, steadyrun_analyze_outcomes, steadyrun_compare, &
    steadyrun_compare_derived, steadyrun_compare_outcomes, steadyrun_binning_scan, &
    steadyrun_pack_runs, steadyrun_pack_chain
  use steadyrun_private_real32, only: &
    steadyrun_analyze, steadyrun_analyze_replications, steadyrun_analyze_quantile, &
    steadyrun_analyze_derived, steadyrun_analyze_outcomes, steadyrun_compare, &
    steadyrun_compare_derived, steadyrun_compare_outcomes, steadyrun_binning_scan, &
    steadyrun_pack_runs, steadyrun_pack_chain
  use steadyrun_private_monitor, only: &
    steadyrun_metric, steadyrun_monitor, steadyrun_pool_monitors, steadyrun_pool_checkpoints, &
    assignment(=)
  implicit none
end module steadyrun
