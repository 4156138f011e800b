# An invented study that uses every key, table and column of format 1.
format: 1
title: Avenida de prueba
place: Ciudad
client: Municipalidad
analyst: Oficina
date: 2026-03-31
logo: logo.svg
language: en
units: metric
csv_separator: comma
method: hcm2010
periods: {am: "07:00-09:00", pm: "17:00-19:00"}
peak_hour: common
design_day: 2026-03-10
flow_basis: peak-15
approach_names: leg
date_order: day-first
decimal_mark: point
crs: EPSG:32717
simulate: false
classes:
  mototaxi: {name: Mototaxi, kind: small, pce: 0.75}
  bus: {kind: heavy, pce: 2.5}
  peaton: {kind: ignore}
count_files:
  - file: mapped.csv
    site: AB
    date: 2026-03-10
    header_row: 2
    interval_min: 15
    time_marks: end
    class: car
    approach: EB
    columns: {t: time, q: count, z: ignore}
parameters:
  base_sat_flow_vphpl: 1800
  heavy_vehicle_pce: 2
  small_vehicle_pce: 0.7
  protected_left_factor: 0.92
  startup_lost_s: 2.2
  green_extension_s: 2
  lost_time_s: 3.5
  lane_utilization: true
  phf: 0.9
  heavy_pct: 4
  min_cycle_s: 70
  max_cycle_s: 90
expansion:
  hourly: {7: 0.6, 8: 0.6}
  weekday: {martes: 1.01}
  month: [1.1, 1.1, 1, 1, 1, 1, 0.95, 0.95, 1, 1, 1, 0.9]
warrants:
  small_town: true
  hours: 1
  minimum_volume: {major_one_lane_vph: 450, major_more_lanes_vph: 550, minor_one_lane_vph: 140, minor_more_lanes_vph: 190}
  interruption: {major_one_lane_vph: 700}
scenarios:
  - {id: bay, name: Turn bay, retime: true}
  - {id: future, from: bay, growth: {pct_per_year: 6, years: 12}, retime: true}
  - {id: seventh, method: hcm7, flow_basis: hour, parameters: {phf: 0.95}}
  - {id: "1994", method: hcm1994}
  - {id: "1985", method: hcm1985}
