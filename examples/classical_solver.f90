! A solver of the classical equation to copy: equal cells, the mixed form, backward Euler and Newton's method.
! It takes every soil, layers and every end. docs/check.md describes the two files.
!
!   gfortran -O2 classical_solver.f90 -o classical_solver
!   peririchards check --command ./classical_solver --space-order 2 --time-order 1 \
!       --case celia-new-mexico --top head --bottom head
program classical_solver
  implicit none
  integer, parameter :: dp = kind(1d0)
  integer, parameter :: gardner = 2, haverkamp = 3, brooks_corey = 5  ! 1 and 4 are van Genuchten's
  integer, parameter :: given_head = 2, free_drainage = 3

  type soil_type
    integer :: code
    real(dp) :: p(7) = 0  ! theta_r, theta_s, alpha, and the rest in the order of the file
  end type
  type end_type
    integer :: kind
    real(dp), allocatable :: series(:)
    real(dp) :: value
  end type

  integer :: n, steps, step, i, file
  integer, allocatable :: layer(:)
  real(dp) :: depth, end_time, span, dz, dt, tau
  real(dp), allocatable :: z(:), h(:), pores(:), old(:), source(:), source_series(:, :)
  type(soil_type), allocatable :: soil(:)  ! of each cell
  type(end_type) :: top, bottom
  character(4096) :: path

  call get_command_argument(1, path)
  open (newunit=file, file=path, status='old', action='read')
  call read_problem()
  close (file)

  ! Under a water table this is only a first guess. The mixed form needs no more.
  h = head(soil, old)
  do step = 1, steps
    tau = 2*step*dt/span - 1
    top%value = chebyshev(top%series, tau)
    bottom%value = chebyshev(bottom%series, tau)
    source = [(chebyshev(source_series(:, i), tau), i=1, n)]
    call take_step()
    old = saturation(soil, h)
  end do

  call get_command_argument(2, path)
  open (newunit=file, file=path, action='write')
  write (file, '(2es26.17e3)') (z(i), soil(i)%p(1) + pores(i)*old(i), i=1, n)
  close (file)

contains

  subroutine read_problem()
    integer :: version, layers, code, terms, pieces, rows, columns, i, j
    real(dp) :: roughness
    real(dp), allocatable :: bottoms(:), edges(:), initial(:, :), table(:, :, :)
    type(soil_type), allocatable :: soils(:)

    read (file, *) version
    if (version /= 2) error stop 'classical_solver needs format 2: give a case with horizon = 0'
    read (file, *) n, steps, depth, end_time, layers
    dz = depth/n
    dt = end_time/steps
    z = [((i - 0.5_dp)*dz, i=1, n)]

    allocate (bottoms(layers), soils(layers))
    read (file, *) bottoms
    do i = 1, layers
      read (file, *) soils(i)%code, terms, soils(i)%p(:terms)
    end do
    layer = [(1 + count(bottoms(:layers - 1) <= z(i)), i=1, n)]
    soil = soils(layer)
    pores = soil%p(2) - soil%p(1)

    read (file, *) code
    if (code /= 0) error stop 'classical_solver takes no kernel: give a case with horizon = 0'
    read (file, *) terms  ! of the kernel's breaks. A read passes over the empty lines
    call read_end(top)
    call read_end(bottom)

    read (file, *) pieces, terms
    allocate (edges(pieces + 1), initial(terms, pieces))
    read (file, *) edges, initial, roughness
    old = [(piecewise(edges, initial, z(i)), i=1, n)] + roughness*sin(1e5_dp*(z/depth)**2)
    old = min(max((old - soil%p(1))/pores, epsilon(1.0_dp)), 1.0_dp)  ! a series may miss theta_s by round-off

    read (file, *) pieces, rows, columns, span
    deallocate (edges)
    allocate (edges(pieces + 1), table(columns, rows, pieces), source_series(columns, n))
    read (file, *) edges, table
    do j = 1, columns
      initial = table(j, :, :)
      source_series(j, :) = [(piecewise(edges, initial, z(i)), i=1, n)]
    end do
  end subroutine

  subroutine read_end(side)
    type(end_type), intent(out) :: side
    integer :: terms
    read (file, *) side%kind, terms
    allocate (side%series(terms))
    read (file, *) side%series
  end subroutine

  pure real(dp) function chebyshev(series, x)
    real(dp), intent(in) :: series(:), x
    real(dp) :: b(size(series) + 2)
    integer :: k
    b = 0
    do k = size(series), 2, -1
      b(k) = series(k) + 2*x*b(k + 1) - b(k + 2)
    end do
    chebyshev = series(1) + x*b(2) - b(3)
  end function

  pure real(dp) function piecewise(edges, series, at)
    real(dp), intent(in) :: edges(:), series(:, :), at
    integer :: p
    p = 1 + count(edges(2:size(edges) - 1) <= at)
    piecewise = chebyshev(series(:, p), 2*(at - edges(p))/(edges(p + 1) - edges(p)) - 1)
  end function

  ! The suction up to which the soil is saturated.
  elemental real(dp) function air_entry(s)
    type(soil_type), intent(in) :: s
    air_entry = 0
    if (s%code == 4) air_entry = -s%p(7)
    if (s%code == brooks_corey) air_entry = 1/s%p(3)
  end function

  elemental real(dp) function saturation(s, h)
    type(soil_type), intent(in) :: s
    real(dp), intent(in) :: h
    associate (suction => max(-h, air_entry(s)), alpha => s%p(3), n => s%p(4))
      select case (s%code)
      case (gardner)
        saturation = exp(-alpha*suction)
      case (haverkamp)
        saturation = alpha/(alpha + suction**n)
      case (brooks_corey)
        saturation = (alpha*suction)**(-n)
      case default
        saturation = ((1 + (alpha*suction)**n)/(1 + (alpha*air_entry(s))**n))**(1/n - 1)
      end select
    end associate
  end function

  elemental real(dp) function head(s, se)
    type(soil_type), intent(in) :: s
    real(dp), intent(in) :: se
    associate (alpha => s%p(3), n => s%p(4))
      select case (s%code)
      case (gardner)
        head = log(se)/alpha
      case (haverkamp)
        head = -(alpha*(1/se - 1))**(1/n)
      case (brooks_corey)
        head = -se**(-1/n)/alpha
      case default
        head = -((1 + (alpha*air_entry(s))**n)*se**(n/(1 - n)) - 1)**(1/n)/alpha
      end select
    end associate
  end function

  elemental real(dp) function conductivity(s, h) result(k)
    type(soil_type), intent(in) :: s
    real(dp), intent(in) :: h
    associate (suction => max(-h, air_entry(s)), se => saturation(s, h), p => s%p)
      select case (s%code)
      case (gardner)
        k = p(4)*se
      case (haverkamp)
        k = p(5)*p(6)/(p(6) + suction**p(7))
      case (brooks_corey)
        k = p(5)*se**(2/p(4) + p(6) + 2)
      case default
        k = p(5)*se**p(6)*(mualem(p(3)*suction, p(4))/mualem(p(3)*air_entry(s), p(4)))**2
      end select
    end associate
  end function

  ! 1 - (1 + u**(-n))**(-m). Written so, it would lose its digits in dry soil.
  elemental real(dp) function mualem(u, n)
    real(dp), intent(in) :: u, n
    real(dp) :: t
    if (u <= 1) then
      mualem = 1 - u**(n - 1)*(1 + u**n)**(1/n - 1)
    else
      t = tanh((1 - 1/n)*atanh(1/(1 + 2*u**n)))
      mualem = 2*t/(1 + t)
    end if
  end function

  ! The downward flux through each face, from the heads and conductivities above and below it.
  function fluxes(h_above, k_above, h_below, k_below) result(q)
    real(dp), intent(in), dimension(n) :: h_above, k_above, h_below, k_below
    real(dp) :: q(0:n)
    associate (a => k_above(:n - 1), b => k_below(2:))
      ! Two half cells in series keep second order at an interface. Within a layer they would stall a front.
      q(1:n - 1) = merge((a + b)/2, 2*a*b/(a + b), layer(:n - 1) == layer(2:))
    end associate
    q(1:n - 1) = q(1:n - 1)*(1 - (h_below(2:) - h_above(:n - 1))/dz)
    q(0) = top%value
    q(n) = -bottom%value
    if (top%kind == given_head) &
      q(0) = (conductivity(soil(1), top%value) + k_below(1))/2*(1 - (h_below(1) - top%value)/(dz/2))
    if (bottom%kind == given_head) &
      q(n) = (conductivity(soil(n), bottom%value) + k_above(n))/2*(1 - (bottom%value - h_above(n))/(dz/2))
    if (bottom%kind == free_drainage) q(n) = k_above(n)
  end function

  ! If Newton's method fails, shorter steps from the same old state give it a better first guess.
  subroutine take_step()
    real(dp) :: reached, stride, guess(n)
    reached = 0
    stride = 1
    do while (reached < 1)
      guess = h
      if (converges(min(reached + stride, 1.0_dp)*dt)) then
        reached = reached + stride
        stride = 2*stride
      else
        h = guess
        stride = stride/4
        if (stride < 1e-9_dp) error stop 'classical_solver: the iteration does not converge'
      end if
    end do
  end subroutine

  logical function converges(length)
    real(dp), intent(in) :: length
    real(dp), dimension(n) :: se, k, shift, shifted_k, slope, residual, diagonal, change, wetter, start
    real(dp), dimension(0:n) :: q, by_above, by_below
    real(dp) :: share, misfit, last_misfit
    integer :: iteration, i

    last_misfit = huge(1.0_dp)
    share = 1
    do iteration = 1, 200
      se = saturation(soil, h)
      k = conductivity(soil, h)
      q = fluxes(h, k, h, k)*length/dz
      residual = length*source - (q(1:) - q(:n - 1)) - pores*(se - old)
      converges = all(abs(residual) < 4*epsilon(se)*se)  ! near saturation, round-off leaves the head loose
      if (converges) return
      misfit = norm2(residual)
      if (iteration > 1 .and. .not. misfit < max(last_misfit, 1e-10_dp) .and. share > 0.01_dp) then
        share = share/2  ! the last change went too far
        h = start + share*change
        cycle
      end if

      ! The Jacobian, by differences. Each head shifts away from saturation's kink.
      shift = sign(1e-7_dp*abs(h) + 1e-12_dp*dz, h + air_entry(soil))
      shifted_k = conductivity(soil, h + shift)
      slope = (saturation(soil, h + shift) - se)/shift
      by_above = (fluxes(h + shift, shifted_k, h, k)*length/dz - q)/[1.0_dp, shift]
      by_below = (fluxes(h, k, h + shift, shifted_k)*length/dz - q)/[shift, 1.0_dp]
      diagonal = pores*slope + by_above(1:) - by_below(:n - 1)
      change = residual
      do i = 2, n
        diagonal(i) = diagonal(i) + by_above(i - 1)/diagonal(i - 1)*by_below(i - 1)
        change(i) = change(i) + by_above(i - 1)/diagonal(i - 1)*change(i - 1)
      end do
      change(n) = change(n)/diagonal(n)
      do i = n - 1, 1, -1
        change(i) = (change(i) - by_below(i)*change(i + 1))/diagonal(i)
      end do
      if (.not. all(abs(change) < huge(1.0_dp))) return
      converges = all(abs(change) < 1e-10_dp*(abs(h) + dz))

      ! In dry soil the head overshoots, so a large gain is made in water content.
      wetter = min(se + slope*change, 1.0_dp)
      where (se < 0.9_dp .and. wetter > 1.01_dp*se) change = min(change, head(soil, wetter) - h)
      start = h
      h = h + change
      if (converges) return
      last_misfit = misfit
      share = 1
    end do
  end function

end program
