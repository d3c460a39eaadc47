# ISO/TS 10303-1099, clause 5.1
ae:
- entity: Physical_quantity_instance
  aimelt: physical_quantity_instance
  source: ISO 10303-1099

- entity: Physical_quantity_symmetry
  aimelt: physical_quantity_symmetry
  source: ISO 10303-1099

- entity: Physical_quantity_symmetry_by_library_reference
  aimelt: physical_quantity_symmetry_by_library_reference
  source: ISO 10303-1099
  aa:
  - attribute: item_id
    aimelt: externally_defined_item.item_id
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_symmetry_by_library_reference <= externally_defined_item
  - attribute: source_id
    aimelt: external_source.source_id
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_symmetry_by_library_reference <= externally_defined_item
        externally_defined_item.source -> external_source

- entity: Space_for_physical_quantity
  aimelt: space_for_physical_quantity
  source: ISO 10303-1099
  aa:
  - attribute: SELF\Independent_property_relationship.relating
    assertion_to: Physical_quantity_space
    aimelt: general_property_relationship.relating_property
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_space <= general_property
  - attribute: SELF\Independent_property_relationship.related
    assertion_to: Physical_quantity_instance
    aimelt: general_property_relationship.related_property
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_instance <= general_property

- entity: Standard_physical_quantity_symmetry
  aimelt: standard_physical_quantity_symmetry
  source: ISO 10303-1099

- entity: Symmetry_for_physical_quantity
  aimelt: symmetry_for_physical_quantity
  source: ISO 10303-1099
  aa:
  - attribute: SELF\Independent_property_relationship.relating
    assertion_to: Physical_quantity_symmetry
    aimelt: general_property_relationship.relating_property
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_symmetry <= general_property
  - attribute: SELF\Independent_property_relationship.related
    assertion_to: Physical_quantity_instance
    aimelt: general_property_relationship.related_property
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_instance <= general_property
sc: []
