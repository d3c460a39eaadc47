# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Class
  aimelt: class
