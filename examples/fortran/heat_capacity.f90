! Metropolis sampling of 8 harmonic oscillators at kT = 2, started far from equilibrium, until the
! energy (exactly 8) is known to 1% and the heat capacity (exactly 4) to 5%. It leaves the samples
! in energy.dat, and the monitor in energy.ckpt.
!
!   gfortran heat_capacity.f90 $(pkg-config --cflags --libs steadyrun-fortran) && ./a.out
program heat_capacity
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use steadyrun
  implicit none

  real(real64), parameter :: temperature = 2
  real(real64) :: x(8) = 30, energy
  integer(int64) :: state = 1
  type(steadyrun_monitor) :: monitor
  type(steadyrun_estimate) :: estimates(2)
  type(steadyrun_progress) :: progress
  logical :: done
  integer :: unit, i

  call monitor%create([steadyrun_metric('energy', rtol=0.01d0), &
                       steadyrun_metric('Cv', expression='var(energy) / 2^2', rtol=0.05d0)], &
                      steadyrun_options(max_samples=10000000))

  open (newunit=unit, file='energy.dat', action='write', status='replace')
  done = .false.
  do while (.not. done)
    call sweep()
    energy = sum(x**2)/2
    write (unit, '(es24.16)') energy
    call monitor%add(energy, done)
  end do
  close (unit)

  call monitor%save('energy.ckpt')
  call monitor%report(estimates, progress)
  do i = 1, size(estimates)
    print '(a, f9.4, a, f7.4, 1x, a)', monitor%name(i), estimates(i)%mean, ' +-', &
      estimates(i)%half_width, steadyrun_status_name(estimates(i)%status)
  end do
  if (.not. progress%converged) then
    print '(a)', progress%reason
    stop 1
  end if

contains

  !> Park and Miller's generator, so that every compiler gives the same run.
  real(real64) function uniform()
    state = mod(48271*state, 2147483647_int64)
    uniform = real(state, real64)/2147483647
  end function

  subroutine sweep()
    real(real64) :: trial
    integer :: j
    do j = 1, size(x)
      trial = x(j) + 8*(uniform() - 0.5d0)
      if (log(uniform()) < (x(j)**2 - trial**2)/(2*temperature)) x(j) = trial
    end do
  end subroutine
end program heat_capacity
