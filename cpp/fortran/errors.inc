! Text between the two languages, and how a failure reaches the caller.
!
! A procedure's steps share one `code`, and each does nothing once that is set. The message is the C
! library's latest. No function returns text of deferred length: gfortran keeps that length in a
! static variable, which threads would share.
module steadyrun_private_errors
  use, intrinsic :: iso_fortran_env, only: error_unit, int64
  use steadyrun_private_bindings
  implicit none

  integer, parameter :: steadyrun_success = 0, steadyrun_error_argument = 1
  integer, parameter :: steadyrun_error_checkpoint = 2, steadyrun_error_memory = 4
  integer, parameter :: steadyrun_error_internal = 5, steadyrun_error_file = 6

  !> A string that C may point to for as long as this lives.
  type :: kept_text
    character(kind=c_char), allocatable :: chars(:)
  end type

contains

  type(c_ptr) function keep(kept, text)
    type(kept_text), intent(inout), target :: kept
    character(*), intent(in) :: text
    kept%chars = transfer(trim(text)//c_null_char, c_null_char, len_trim(text) + 1)
    keep = c_loc(kept%chars)
  end function

  subroutine read_chars(chars, text)
    character(kind=c_char), intent(in) :: chars(*)
    character(:), allocatable, intent(out) :: text
    integer :: length
    length = 0
    do while (chars(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate (character(length) :: text)
    if (length > 0) text = transfer(chars(:length), text)
  end subroutine

  subroutine read_text(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    allocate (character(c_strlen(address)) :: text)
    call c_private_read(address, len(text, c_size_t), text)
  end subroutine

  !> Left-adjusted. It uses no internal file, so it may run during the caller's own output.
  pure character(20) function decimal(number)
    integer(int64), intent(in) :: number
    integer(int64) :: left
    decimal = ''
    left = number
    do
      decimal = achar(iachar('0') + abs(mod(left, 10_int64)))//decimal(:19)
      left = left/10
      if (left == 0) exit
    end do
    if (number < 0) decimal = '-'//decimal(:19)
  end function

  pure integer(c_int) function flag(given)
    logical, intent(in), optional :: given
    flag = 0
    if (present(given)) flag = merge(1_c_int, 0_c_int, given)
  end function

  subroutine refuse(code, message)
    integer(c_int), intent(inout) :: code
    character(*), intent(in) :: message
    if (code == 0) code = c_private_refuse(message//c_null_char)
  end subroutine

  subroutine require_at_least(code, name, number, least)
    integer(c_int), intent(inout) :: code
    character(*), intent(in) :: name
    integer(int64), intent(in) :: number
    integer, intent(in) :: least
    if (number >= least) return
    call refuse(code, name//' must be at least '//trim(decimal(int(least, int64)))//', got '// &
                trim(decimal(number)))
  end subroutine

  !> Ends every public procedure that can fail. Without `stat`, a failure is printed.
  subroutine conclude(code, stat, errmsg)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = code
    if (code /= 0) call tell(.not. present(stat), errmsg)
  end subroutine

  subroutine tell(aloud, errmsg)
    logical, intent(in) :: aloud
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    integer :: length, ignored
    call read_text(c_last_error(), message)
    if (aloud) write (error_unit, '(2a)', iostat=ignored) 'steadyrun: ', message
    if (.not. present(errmsg)) return
    ! A short variable is filled up to the last whole UTF-8 character.
    length = min(len(errmsg), len(message))
    do while (length > 0 .and. length < len(message))
      if (iand(ichar(message(length + 1:length + 1)), 192) /= 128) exit
      length = length - 1
    end do
    errmsg = message(:length)
  end subroutine
end module steadyrun_private_errors
