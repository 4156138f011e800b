# A made-up two-way arterial: six signals at uneven spacing, two of them with protected lefts.
title: Six-signal arterial
flow_basis: hour
scenarios:
  - {id: retimed, name: Retimed, retime: true}
