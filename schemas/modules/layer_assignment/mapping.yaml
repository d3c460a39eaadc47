# ISO/TS 10303-1008, clause 5.1
ae:
- entity: Layer
  aimelt: presentation_layer_assignment
  source: ISO 10303-46
  aa:
  - attribute: description
    aimelt: presentation_layer_assignment.description
    source: ISO 10303-46
  # Erratum: printed as `.id`, an attribute that the entity does not have.
  - attribute: id
    aimelt: presentation_layer_assignment.name
    source: ISO 10303-46
  - attribute: layered_elements
    assertion_to: Representation_item
    aimelt: PATH
    refpath:
      content: |-
        presentation_layer_assignment
        presentation_layer_assignment.assigned_items[i] -> representation_item
sc: []
