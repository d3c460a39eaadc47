# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Representation_item
  aimelt: representation_item
