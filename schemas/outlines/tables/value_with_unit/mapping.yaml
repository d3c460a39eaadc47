# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Value_with_unit
  aimelt: measure_with_unit
