! The Fortran tests are plain programs: `check` counts failures, and `report` ends with them.
module checks
  use, intrinsic :: iso_fortran_env, only: int8, int64, real32, real64
  use steadyrun
  implicit none

  integer :: failures = 0
  integer :: stat = 0
  character(300) :: errmsg = ''

  interface same
    module procedure same_number, same_estimate
  end interface

contains

  subroutine check(passed, what)
    logical, intent(in) :: passed
    character(*), intent(in) :: what
    if (passed) return
    failures = failures + 1
    print '(2a)', 'failed: ', what
  end subroutine

  !> That the latest call failed with these words.
  subroutine check_refused(words, code)
    character(*), intent(in) :: words
    integer, intent(in), optional :: code
    integer :: expected
    expected = steadyrun_error_argument
    if (present(code)) expected = code
    call check(stat == expected .and. index(errmsg, words) > 0, words//' in: '//trim(errmsg))
    errmsg = ''
  end subroutine

  subroutine report()
    if (failures > 0) error stop 1
  end subroutine

  elemental logical function same_number(a, b)
    real(real64), intent(in) :: a, b
    same_number = transfer(a, 0_int64) == transfer(b, 0_int64)
  end function

  !> Two failures are not the same.
  elemental logical function same_estimate(a, b)
    type(steadyrun_estimate), intent(in) :: a, b
    same_estimate = same(a%mean, b%mean) .and. same(a%ci_low, b%ci_low) .and. &
                    same(a%ci_high, b%ci_high) .and. a%warmup == b%warmup .and. &
                    a%samples == b%samples .and. a%samples > 0 .and. a%status == b%status
  end function

  logical function near(a, b)
    real(real64), intent(in) :: a, b
    near = abs(a - b) <= 1d-10*abs(b)
  end function

  !> Uniform on (0, 1), by Park and Miller's generator.
  function noise(count, seed) result(values)
    integer, intent(in) :: count, seed
    real(real64) :: values(count)
    integer(int64) :: state
    integer :: i
    state = 1000003_int64*seed
    do i = 1, count
      state = mod(48271*state, 2147483647_int64)
      values(i) = real(state, real64)/2147483647
    end do
  end function

  real(real64) function not_a_number()
    not_a_number = transfer(-1_int64, 1.0_real64)
  end function
end module checks
