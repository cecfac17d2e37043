! Prints what each procedure makes of samples.bin, for test_fortran.py to compare with Python.
program numbers
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use steadyrun
  implicit none

  character(3), parameter :: names(3) = ['x  ', 'w  ', 'phi']
  integer, parameter :: lengths(2) = [6000, 4500]
  real(real64) :: tables(6000, 3, 2)
  type(steadyrun_options) :: options
  type(steadyrun_estimate) :: e, four(4)
  type(steadyrun_scan) :: scan
  type(steadyrun_monitor) :: monitors(2)
  integer :: unit

  open (newunit=unit, file='samples.bin', access='stream', action='read', status='old')
  read (unit) tables
  close (unit)
  options = steadyrun_options(confidence=0.9d0, rtol=1d-3)

  associate (x => tables(:, 1, 1), w => tables(:, 2, 1), phi => tables(:, 3, 1), &
             runs => tables(:, 1, :), other => tables(:, 1, 2))
    call steadyrun_analyze(x, e, options)
    call show('analyze', e)
    call steadyrun_analyze(real(x(::2), real32), e, &
                           steadyrun_options(method=steadyrun_method_mser5))
    call show('mser5', e)
    call steadyrun_analyze(x, e, options, weights=w)
    call show('weights', e)
    call steadyrun_analyze(phi, e, options, period=360d0)
    call show('period', e)
    call steadyrun_analyze_replications(runs, e, options, lengths)
    call show('replications', e)
    call steadyrun_analyze_replications(runs, e, options, lengths, weights=tables(:, 2, :))
    call show('weighted_replications', e)
    call steadyrun_analyze_quantile(x, 0.9d0, e, options)
    call show('quantile', e)
    call steadyrun_analyze_quantile(runs, 0.9d0, e, options, lengths)
    call show('quantile_of_runs', e)
    call steadyrun_analyze_derived('var(x) / mean(w)', names, tables(:, :, 1), e, options)
    call show('derived', e)
    call steadyrun_analyze_derived('std(x)', names, tables, e, options, lengths, weights='w')
    call show('derived_of_runs', e)
    call steadyrun_analyze_outcomes(x(5991:), e, options)
    call show('outcomes', e)
    call steadyrun_compare(x, other, e, options, paired=.true.)
    call show('compare', e)
    call steadyrun_compare(runs, tables(:, 2, :), e, options, lengths_b=lengths)
    call show('compare_runs', e)
    call steadyrun_compare_derived('var(x)', names, tables(:, :, 1), tables(:, :, 2), e, options)
    call show('compare_derived', e)
    call steadyrun_compare_outcomes(x(5991:), other(5995:), e, options)
    call show('compare_outcomes', e)
    call steadyrun_binning_scan(cmplx(x, w, real64), scan)
    call scan%dump('fortran', 'z')
  end associate

  ! Python's checkpoint is continued and pooled with a new one, and both are handed back.
  call monitors(1)%load('python.ckpt')
  call monitors(1)%extend(tables(1001:, :, 1))
  call monitors(2)%create([steadyrun_metric('x', weights='w', rtol=1d-3), steadyrun_metric('w'), &
                           steadyrun_metric('phi', period=360, atol=1), &
                           steadyrun_metric('spread', expression='std(phi)', atol=1)])
  call monitors(2)%extend(tables(:, :, 2))
  call monitors(1)%save('first.ckpt')
  call monitors(2)%save('second.ckpt')
  call steadyrun_pool_monitors([monitors(2), monitors(2)], four)
  call show('pooled', four(4))

  ! Without `stat`, the failure is printed and the program goes on.
  call monitors(1)%load('missing.ckpt')

contains

  subroutine show(label, e)
    character(*), intent(in) :: label
    type(steadyrun_estimate), intent(in) :: e
    print '(a, 4es26.17e3, 3(1x, i0), 2(1x, a))', label, e%mean, e%ci_low, e%ci_high, &
      e%standard_error, e%warmup, e%samples, e%required_samples, &
      steadyrun_status_name(e%status), e%reason
  end subroutine
end program numbers
