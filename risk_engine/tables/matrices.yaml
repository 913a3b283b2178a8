# Matrices that give a level per cell. Classes run from the worst down, one line of `levels` a severity.
# A: acceptable. M: acceptable with mitigation. U: unacceptable.
# M*: as M, but unacceptable with a single-point or common-cause failure.
icao:
  name: ICAO matrix
  source: ICAO Doc 9859
  checked_against: two secondary sources
  code: "{likelihood}{severity}"
  severities: {A: catastrophic, B: hazardous, C: major, D: minor, E: negligible}
  likelihoods: {"5": frequent, "4": occasional, "3": remote, "2": improbable, "1": extremely improbable}
  levels:
    - U U U M M
    - U U M M A
    - U M M M A
    - M M M A A
    - M M A A A
faa:
  name: FAA matrix
  source: FAA ATO Safety Management System Manual
  checked_against: unconfirmed
  code: "{severity}{likelihood}"
  severities: {"1": catastrophic, "2": hazardous, "3": major, "4": minor, "5": minimal}
  likelihoods: {A: frequent, B: probable, C: remote, D: extremely remote, E: extremely improbable}
  levels:
    - U U U U M*
    - U U U M M
    - U U M M A
    - M M M A A
    - A A A A A
