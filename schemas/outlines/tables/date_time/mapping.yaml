# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Calendar_date
  aimelt: calendar_date
- entity: Date_time
  aimelt: date_and_time
