! Assignments whose sides overlap. They are apart since gfortran leaks its temporaries for them.
program test_fortran_overlap
  use checks
  implicit none
  type(steadyrun_monitor) :: monitors(3)
  integer :: i

  do i = 1, 3
    call monitors(i)%create('x')
    call monitors(i)%extend(noise(i, 1))
  end do
  monitors = monitors(3:1:-1)
  call check_rows([3, 2, 1], 'a reversal')
  monitors(:2) = monitors(2:)
  call check_rows([2, 1, 1], 'a shift')
  monitors = monitors(1)
  call monitors(2)%add(1d0)
  call check_rows([2, 3, 2], 'one of them for all')
  call report()

contains

  subroutine check_rows(expected, what)
    integer, intent(in) :: expected(3)
    character(*), intent(in) :: what
    call check(all([(monitors(i)%samples(), i=1, 3)] == expected), what)
  end subroutine
end program test_fortran_overlap
