! A perfectly plastic Drucker-Prager cone through triaxial compression, in Abaqus's conventions.
!
! PROPS:  1 Young's modulus, 2 Poisson's ratio, 3 cohesion, 4 friction angle, 5 dilation angle
!         (degrees), and optionally 6, the greatest strain increment that it accepts.
! STATEV: 1 the deviatoric plastic strain.
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, &
                dstran, time, dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, &
                nstatv, props, nprops, coords, drot, pnewdt, celent, dfgrd0, dfgrd1, noel, npt, &
                layer, kspt, jstep, kinc)
  implicit none
  character(80) :: cmname
  integer :: ndi, nshr, ntens, nstatv, nprops, noel, npt, layer, kspt, jstep(4), kinc
  double precision :: stress(ntens), statev(nstatv), ddsdde(ntens, ntens), sse, spd, scd, rpl, &
    ddsddt(ntens), drplde(ntens), drpldt, stran(ntens), dstran(ntens), time(2), dtime, temp, &
    dtemp, predef(1), dpred(1), props(nprops), coords(3), drot(3, 3), pnewdt, celent, &
    dfgrd0(3, 3), dfgrd1(3, 3)

  double precision, parameter :: degree = acos(-1d0) / 180
  double precision :: shear, bulk, friction, dilation, intercept, mean, q, excess, multiplier
  double precision :: stiffness, identity(6), normal(6), deviatoric(6, 6), flow(6), gradient(6)
  integer :: i, n

  if (nprops < 5 .or. nstatv < 1) then
    write (0, *) trim(cmname), ' needs 5 constants and 1 state variable.'
    call xit
  end if
  if (nprops > 5) then
    if (maxval(abs(dstran)) > props(6)) then
      pnewdt = 0.5d0
      return
    end if
  end if

  n = ntens
  shear = props(1) / (2 * (1 + props(2)))
  bulk = props(1) / (3 * (1 - 2 * props(2)))
  friction = 6 * sin(props(4) * degree) / (3 - sin(props(4) * degree))
  dilation = 6 * sin(props(5) * degree) / (3 - sin(props(5) * degree))
  intercept = 6 * props(3) * cos(props(4) * degree) / (3 - sin(props(4) * degree))

  identity = [1, 1, 1, 0, 0, 0]
  do i = 1, n
    deviatoric(:, i) = -2 * shear * identity * identity(i) / 3
    deviatoric(i, i) = deviatoric(i, i) + shear * (1 + identity(i))
    ddsdde(:, i) = deviatoric(:n, i) + bulk * identity(:n) * identity(i)
  end do
  stress = stress + matmul(ddsdde, dstran)

  call sinv(stress, mean, q, ndi, nshr)
  excess = q + friction * mean - intercept
  if (excess <= 1d-12 * (q + abs(mean))) return

  stiffness = 3 * shear + bulk * friction * dilation
  multiplier = excess / stiffness
  if (3 * shear * multiplier >= q .and. friction > 0) then
    ! Beyond the apex.
    stress = identity(:n) * intercept / friction
    statev(1) = statev(1) + q / (3 * shear)
    ddsdde = 0
    return
  end if

  normal(:n) = (stress - mean * identity(:n)) / q
  flow(:n) = 3 * shear * normal(:n) + bulk * dilation * identity(:n)
  gradient(:n) = 3 * shear * normal(:n) + bulk * friction * identity(:n)
  stress = stress - multiplier * flow(:n)
  statev(1) = statev(1) + multiplier
  do i = 1, n
    ddsdde(:, i) = ddsdde(:, i) - flow(:n) * gradient(i) / stiffness &
      - 3 * shear * multiplier / q * (deviatoric(:n, i) - 3 * shear * normal(:n) * normal(i))
  end do
end subroutine
