# A starter study, with invented figures. Replace them with your own, and run: corridor study DIR
#
#   nodes.csv     the intersections: signal, stop, yield or none
#   segments.csv  the street between two nodes, a row for each direction
#   lanes.csv     each approach's lanes, from the left: L left, T through, R right
#   signals.csv   a row for each phase
#   volumes.csv   design-hour turning volumes, for nodes that have no turning count
#   counts.csv    field counts; several files, CSV or XLSX, can go in a folder named counts
#   notes.md      your own text for the report
#
# An approach is named by the way its traffic travels: EB is eastbound, and arrives from the west.
# Delete the tables that you do not need.

title: Main Avenue
place: Your city
# client: The municipality
# analyst: Your firm
# date: 2026-03-31
# logo: logo.png

language: en     # en or es
units: metric    # metric or us; only changes how results are shown
method: hcm2010  # hcm2010, hcm7, hcm1994 or hcm1985

# The windows searched for a peak hour. Without this, the whole day.
# periods: {am: "06:00-10:00", pm: "16:00-20:00"}

# Usual class names are recognised. List a class to name it or give its equivalent in cars.
classes:
  motorcycle: {name: Motorcycle, kind: small, pce: 0.5}

scenarios:
  - id: retimed
    name: Retimed and coordinated signals
    retime: true
  - id: future
    name: In ten years
    growth: {pct_per_year: 2, years: 10}
