# An outline: only the MIM elements that the bundled modules need.
ae:
- entity: Class_of_product
  aimelt: class_of_product
