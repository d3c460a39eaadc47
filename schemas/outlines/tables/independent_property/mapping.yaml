# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Independent_property
  aimelt: general_property
- entity: Independent_property_relationship
  aimelt: general_property_relationship
