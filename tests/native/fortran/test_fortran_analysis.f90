program test_fortran_analysis
  use checks
  implicit none
  type(steadyrun_options), parameter :: uncut = steadyrun_options(warmup=0)

  call arrays_of_any_layout()
  call positions_count_from_one()
  call replications()
  call derived_quantities()
  call differences()
  call scans()
  call failures_are_told()
  call report()

contains

  subroutine arrays_of_any_layout()
    type :: particle
      real(real64) :: energy
      integer :: kind
    end type
    type(particle) :: particles(3000)
    real(real64) :: table(3, 3000), x(3000)
    real(real32) :: single(3000)
    type(steadyrun_estimate) :: e, expected
    table = reshape(noise(9000, 1), shape(table))
    x = table(2, :)
    call steadyrun_analyze(x, expected, uncut)
    call check(near(expected%mean, sum(x)/3000) .and. expected%converged, 'the mean')
    call check(steadyrun_status_name(expected%status)//'.' == 'ok.', 'the name of a status')
    call steadyrun_analyze(table(2, :), e, uncut)
    call check(same(e, expected), 'a row')
    table(1, :) = x(3000:1:-1)
    call steadyrun_analyze(table(1, 3000:1:-1), e, uncut)
    call check(same(e, expected), 'backwards')
    particles%energy = x
    call steadyrun_analyze(particles%energy, e, uncut)
    call check(same(e, expected), 'a component')
    single = real(x, real32)
    call steadyrun_analyze(single(::2), e)
    call steadyrun_analyze(real(single(::2), real64), expected)
    call check(same(e, expected), 'real32')
    call steadyrun_analyze(x(:0), e, stat=stat)
    call check(stat == 0 .and. e%status == steadyrun_status_invalid_data, 'no samples')
  end subroutine

  subroutine positions_count_from_one()
    real(real64) :: x(4000)
    type(steadyrun_estimate) :: e
    x = noise(4000, 2)
    x(:200) = 50
    call steadyrun_analyze(x, e)
    call check(e%warmup >= 200 .and. e%first_invalid == 0, 'the warm-up')
    call check(near(e%mean, sum(x(e%warmup + 1:))/real(4000 - e%warmup, real64)), 'the steady part')
    x(700) = not_a_number()
    call steadyrun_analyze(x, e)
    call check(e%first_invalid == 700 .and. .not. e%converged, 'a NaN')
    x = 0
    call steadyrun_analyze(x, e)
    call check(e%status == steadyrun_status_constant, 'zeros, with traps on')
  end subroutine

  subroutine replications()
    real(real64) :: runs(2000, 3)
    integer(int8), allocatable :: first(:), second(:), none(:)
    type(steadyrun_estimate) :: e, pooled
    runs = reshape(noise(6000, 3), shape(runs))
    runs(1501:, 2) = not_a_number()
    call steadyrun_analyze_replications(runs, e, uncut, lengths=[2000, 1500, 2000])
    call check(near(e%mean, (sum(runs(:, ::2)) + sum(runs(:1500, 2)))/5500), 'ragged runs')
    call steadyrun_pack_runs(runs(:, :2), first, uncut, lengths=[2000, 1500])
    call steadyrun_pack_runs(runs(:, :0), none, uncut)
    call steadyrun_pack_runs(runs(:, 3), second, uncut)
    call steadyrun_pool_runs([first, none, second], 3, pooled)
    call check(same(pooled, e), 'packed runs')
    call steadyrun_pack_runs(runs(:, 3), second, steadyrun_options(rtol=-1), stat, errmsg)
    call check_refused('rtol')
    call steadyrun_pool_runs([first, none, second], 3, pooled, stat, errmsg)
    call check_refused('hold 2 packs')
    call steadyrun_analyze_replications(runs, e, lengths=[1, 2001, 1], stat=stat, errmsg=errmsg)
    call check_refused('from 0 to 2000, got 2001')
    call steadyrun_analyze_replications(runs, e, lengths=[1], stat=stat, errmsg=errmsg)
    call check_refused('one for each run, which is 3, got 1')
    call steadyrun_analyze_replications(runs, e, weights=runs(:, :2), stat=stat, errmsg=errmsg)
    call check_refused('shape')
  end subroutine

  subroutine derived_quantities()
    character(8), parameter :: names(3) = ['top     ', 'the rest', 'w       ']
    character(60), parameter :: expression = 'mean(top) / mean("the rest")'
    real(real64) :: tables(4096, 3, 2)
    type(steadyrun_estimate) :: e
    tables = reshape(noise(size(tables), 4), shape(tables))
    associate (top => tables(:, 1, 1), rest => tables(:, 2, 1), w => tables(:, 3, 1))
      call steadyrun_analyze_derived(expression, names, tables(:, :, 1), e, uncut)
      call check(near(e%mean, sum(top)/sum(rest)), 'a ratio')
      call steadyrun_analyze_derived(ratio, names, tables(:, :, 1), e, uncut, weights='w')
      call check(near(e%mean, sum(w*top)/sum(w*rest)), 'a function, with weights')
      call steadyrun_analyze(top, e, uncut, weights=w)
      call check(near(e%mean, sum(w*top)/sum(w)), 'a weighted mean')
      call steadyrun_analyze(modulo(top - 0.25d0, 8d0), e, uncut, period=8d0)
      call check(abs(e%mean - 0.25d0) < 0.02d0, 'an angle across the seam')
      call steadyrun_analyze_quantile(top, 0.9d0, e, uncut)
      call check(abs(count(top <= e%mean) - 0.9d0*4096) < 5, 'a quantile')
    end associate
    call steadyrun_analyze_derived(expression, names, tables, e, uncut)
    call check(near(e%mean, sum(tables(:, 1, :))/sum(tables(:, 2, :))), 'a ratio of two runs')
    call steadyrun_analyze_derived('mean(top', names, tables, e, stat=stat, errmsg=errmsg)
    call check_refused('mean(top')
    call steadyrun_analyze_derived('mean(top)', names(:2), tables, e, stat=stat, errmsg=errmsg)
    call check_refused('one for each column, which is 3, got 2')
    call steadyrun_analyze(tables(:, 1, 1), e, period=0d0, stat=stat, errmsg=errmsg)
    call check_refused('period')
    call steadyrun_analyze_quantile(tables(:, 1, 1), 0d0, e, stat=stat, errmsg=errmsg)
    call check_refused('p must')
  end subroutine

  function ratio(means)
    real(real64), intent(in) :: means(:)
    real(real64) :: ratio
    call check(size(means) == 2, 'the weights are no argument')
    ratio = means(1)/means(2)
  end function

  subroutine differences()
    real(real64) :: a(2048), b(2048)
    type(steadyrun_estimate) :: apart, paired
    a = noise(2048, 5)
    b = a + noise(2048, 6)/100
    call steadyrun_compare(a, b, apart, uncut)
    call steadyrun_compare(a, b, paired, uncut, paired=.true.)
    call check(near(apart%mean, sum(a - b)/2048) .and. near(paired%mean, apart%mean), 'a less b')
    call check(paired%half_width < apart%half_width/50, 'pairing narrows the interval')
    call steadyrun_analyze_outcomes([1d0, 2d0, 3d0], apart)
    call check(near(apart%half_width, 4.302652729749464d0/sqrt(3d0)), "Student's interval")
  end subroutine

  subroutine scans()
    real(real64) :: x(4096), y(4096), bins(1024)
    integer(int8), allocatable :: first(:), second(:)
    type(steadyrun_scan) :: re, im, both
    x = noise(4096, 7)
    y = noise(4096, 8)
    call steadyrun_binning_scan(x, re)
    bins = sum(reshape(x, [4, 1024]), 1)/4
    call check(re%curve(3)%b == 4 .and. size(re%curve) == 8, 'the curve')
    call check(near(re%curve(3)%standard_error**2, sum((bins - re%mean)**2)/1024/1023), 'bins of 4')
    call check(re%curve(re%chosen_index)%b == re%bin_size, 'the chosen point')
    call check(near(re%autocorrelation(0), 1d0), 'lags count from 0')
    call steadyrun_binning_scan(y, im)
    call steadyrun_binning_scan(cmplx(x, y, real64), both)
    call check(near(both%mean, re%mean) .and. near(both%mean_im, im%mean), 'a complex mean')
    call steadyrun_pack_chain(x(:2048), first)
    call steadyrun_pack_chain(x(2049:), second)
    call steadyrun_pool_chains([first, second], 2, both)
    call check(near(both%curve(3)%standard_error, re%curve(3)%standard_error), 'two chains')
    call both%dump('.', 'a/b', stat, errmsg)
    call check_refused('a/b')
    call steadyrun_binning_scan(x, re, steadyrun_scan_options(plateau_len=0), stat, errmsg)
    call check_refused('plateau_len must be at least 1, got 0')
    call check(size(re%curve) == 0 .and. re%unstable, 'a failed scan')
    call re%dump('.', 'x', stat, errmsg)
    call check_refused('must hold the result')
  end subroutine

  subroutine failures_are_told()
    character(*), parameter :: accent = char(195)//char(169)
    character(28) :: short
    type(steadyrun_estimate) :: e
    type(steadyrun_monitor) :: monitor
    call steadyrun_analyze(noise(2000, 9), e, stat=stat, errmsg=errmsg)
    call check(stat == steadyrun_success .and. errmsg == '' .and. e%converged, 'no failure')
    call steadyrun_analyze(noise(2000, 9), e, steadyrun_options(confidence=95), stat=stat)
    call check(.not. e%converged .and. index(e%reason, 'got 95') > 0, 'no old result is left')
    call steadyrun_analyze([1d0], e, steadyrun_options(warmup=-20), stat=stat, errmsg=errmsg)
    call check_refused('warmup must be at least -1, got -20')
    call steadyrun_analyze(noise(2000, 9), e, steadyrun_options(confidence=0), stat=stat, &
                           errmsg=errmsg)
    call check_refused('confidence must be between 0 and 1, got 0')
    call monitor%create('x')
    call monitor%result(accent//accent, e, stat, short)
    call check(short == "there is no metric named '"//accent, 'a message that just fits')
    call monitor%result('x'//accent, e, stat, short)
    call check(short == "there is no metric named 'x", 'a cut between characters')
  end subroutine
end program test_fortran_analysis
