! A hypoplastic solid, with no yield surface: rate of stress = p E (D - B |D|), where E is isotropic
! with no Poisson's effect and B = s / (p M sqrt(2/3)). It flows at constant volume where q/p = M.
!
! PROPS:  1 the modulus over p, 2 M, 3 what DDSDDE holds: 0 the linear part, 1 also the other.
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, &
                dstran, time, dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, &
                nstatv, props, nprops)
  implicit double precision (a-h, o-z)
  character(80) :: cmname
  dimension stress(4), ddsdde(4, 4), dstran(4), props(3), rate(4), flow(4)
  double precision, parameter :: normal(4) = [1, 1, 1, 0], half(4) = [1d0, 1d0, 1d0, 0.5d0]

  nsubsteps = 1 + int(sqrt(sum(half * dstran**2)) / 2d-5)
  rate = half * dstran / nsubsteps
  speed = sqrt(sum(rate**2 / half))
  do i = 1, nsubsteps
    p = -sum(stress * normal) / 3
    flow = (stress + p * normal) / (props(2) * sqrt(2d0 / 3))
    stress = stress + props(1) * (p * rate - flow * speed)
  end do
  ddsdde = 0
  do i = 1, 4
    if (speed > 0) ddsdde(:, i) = -props(3) * props(1) * flow * rate(i) / speed
    ddsdde(i, i) = ddsdde(i, i) + props(1) * p * half(i)
  end do
end subroutine
