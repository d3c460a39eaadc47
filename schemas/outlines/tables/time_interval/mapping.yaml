# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Time_interval
  aimelt: time_interval
