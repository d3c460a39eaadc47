# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Applied_independent_property
  aimelt: property_definition
- entity: Assigned_property
  aimelt: property_definition
