! Options and results, and their C forms.
module steadyrun_private_results
  use, intrinsic :: iso_fortran_env, only: int8, real64
  use steadyrun_private_errors
  implicit none

  integer, parameter :: steadyrun_status_ok = 0, steadyrun_status_constant = 1
  integer, parameter :: steadyrun_status_imprecise = 2, steadyrun_status_too_short = 3
  integer, parameter :: steadyrun_status_not_steady = 4, steadyrun_status_invalid_data = 5
  integer, parameter :: steadyrun_method_auto = 0, steadyrun_method_mser5 = 1
  integer, parameter :: steadyrun_method_mser5y = 2, steadyrun_method_mser5y_lq = 3
  integer, parameter :: steadyrun_nan_propagate = 0, steadyrun_nan_omit = 1, steadyrun_nan_raise = 2

  real(real64), parameter :: nan = transfer(int(z'7FF8000000000000', int64), 1.0_real64)

  !> Name the ones that differ: `steadyrun_options(rtol=0.01d0)`.
  type :: steadyrun_options
    real(real64) :: confidence = 0.95_real64
    real(real64) :: rtol = 0 !< Wanted half-width, as a share of the mean's size. 0: none.
    real(real64) :: atol = 0 !< Wanted half-width. Meeting either tolerance is enough. 0: none.
    integer(int64) :: warmup = -1 !< Drop exactly this many samples. -1: search for the cut.
    integer :: method = steadyrun_method_auto
    integer :: nan_policy = steadyrun_nan_propagate
    integer :: threads = 0 !< At most this many. 0: OpenMP's default.
    integer(int64) :: min_samples = 0 !< A monitor does not converge before this. 0 means 1,024.
    integer(int64) :: max_samples = 0 !< A monitor's run ends here, converged or not. 0: no limit.
  end type

  !> A mean or another quantity, its error bar and the verdict. A failed call leaves these defaults,
  !> with its message as the reason.
  type :: steadyrun_estimate
    real(real64) :: mean = nan, ci_low = nan, ci_high = nan, half_width = nan
    real(real64) :: relative_precision = nan, standard_error = nan, std = nan
    real(real64) :: effective_samples = nan, statistical_inefficiency = nan, confidence = nan
    integer(int64) :: warmup = 0 !< A count: `x(warmup + 1:)` is the steady part.
    integer(int64) :: samples = 0
    integer(int64) :: required_samples = 0 !< The total run length needed. 0: no more is needed.
    integer(int64) :: first_invalid = 0 !< Where the first NaN or infinity is, from 1. 0: none.
    integer :: status = steadyrun_status_invalid_data
    logical :: converged = .false.
    character(:), allocatable :: reason
  end type

  !> Where a monitored run stands. A failed call leaves these defaults, and its message.
  type :: steadyrun_progress
    integer(int64) :: samples = 0
    integer(int64) :: required_samples = 0 !< A forecast of the length at convergence. 0: none.
    integer(int64) :: next_check = 0 !< The row count at the next check. 0: none is left.
    logical :: done = .true. !< Converged, at `max_samples`, or ended by invalid data.
    logical :: converged = .false.
    character(:), allocatable :: reason
  end type

contains

  !> 'ok', 'constant' and so on.
  pure function steadyrun_status_name(status) result(name)
    integer, intent(in) :: status
    character(c_strlen(c_status_name(int(status, c_int)))) :: name
    call c_private_read(c_status_name(int(status, c_int)), len(name, c_size_t), name)
  end function

  !> C would take 0 for none. A NaN is not compared as a number, since that may trap.
  pure logical function is_zero(number)
    real(real64), intent(in) :: number
    is_zero = ibclr(transfer(number, 0_int64), 63) == 0
  end function

  subroutine convert_options(code, given, raw)
    integer(c_int), intent(inout) :: code
    type(steadyrun_options), intent(in), optional :: given
    type(c_options), intent(out) :: raw
    type(steadyrun_options) :: own
    if (present(given)) own = given
    if (is_zero(own%confidence)) call refuse(code, 'confidence must be between 0 and 1, got 0')
    call require_at_least(code, 'warmup', own%warmup, -1)
    call require_at_least(code, 'min_samples', own%min_samples, 0)
    call require_at_least(code, 'max_samples', own%max_samples, 0)
    raw = c_options(c_sizeof(raw), own%confidence, own%rtol, own%atol, max(own%warmup, 0_int64), &
                    flag(own%warmup >= 0), own%method, own%nan_policy, own%threads, &
                    own%min_samples, own%max_samples)
  end subroutine

  elemental subroutine prepare_estimate(raw)
    type(c_estimate), intent(out) :: raw
    raw%struct_size = storage_size(raw)/8
  end subroutine

  impure elemental subroutine convert_estimate(code, raw, estimate)
    integer(c_int), intent(in) :: code
    type(c_estimate), intent(in) :: raw
    type(steadyrun_estimate), intent(out) :: estimate
    if (code /= 0) then
      call read_text(c_last_error(), estimate%reason)
      return
    end if
    estimate%mean = raw%mean
    estimate%ci_low = raw%ci_low
    estimate%ci_high = raw%ci_high
    estimate%half_width = raw%half_width
    estimate%relative_precision = raw%relative_precision
    estimate%standard_error = raw%standard_error
    estimate%std = raw%std
    estimate%effective_samples = raw%effective_samples
    estimate%statistical_inefficiency = raw%statistical_inefficiency
    estimate%confidence = raw%confidence
    estimate%warmup = raw%warmup
    estimate%samples = raw%samples
    estimate%required_samples = raw%required_samples
    estimate%first_invalid = raw%first_invalid + 1
    estimate%status = raw%status
    estimate%converged = raw%converged /= 0
    call read_chars(raw%reason, estimate%reason)
  end subroutine

  subroutine conclude_estimate(code, raw, estimate, stat, errmsg)
    integer(c_int), intent(in) :: code
    type(c_estimate), intent(in) :: raw
    type(steadyrun_estimate), intent(out) :: estimate
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call convert_estimate(code, raw, estimate)
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine convert_progress(code, raw, progress)
    integer(c_int), intent(in) :: code
    type(c_progress), intent(in) :: raw
    type(steadyrun_progress), intent(out) :: progress
    if (code /= 0) then
      call read_text(c_last_error(), progress%reason)
      return
    end if
    progress%samples = raw%samples
    progress%required_samples = raw%required_samples
    progress%next_check = raw%next_check
    progress%done = raw%done /= 0
    progress%converged = raw%converged /= 0
    call read_chars(raw%reason, progress%reason)
  end subroutine

  !> Takes over the library's pack. After a failure it is empty, so that it can still be gathered.
  subroutine convert_pack(code, address, length, pack)
    integer(c_int), intent(in) :: code
    type(c_ptr), intent(in) :: address
    integer(c_size_t), intent(in) :: length
    integer(int8), allocatable, intent(out) :: pack(:)
    integer(c_int8_t), pointer :: bytes(:)
    if (code /= 0) then
      allocate (pack(0))
      return
    end if
    call c_f_pointer(address, bytes, [length])
    allocate (pack(length), source=bytes)
    call c_free(address)
  end subroutine
end module steadyrun_private_results
