# ISO/TS 10303-1080, clause 5.1
ae:
- entity: Class_of_possession_of_property
  # Erratum: both sources are printed as ISO 10303-1199.
  alt_map:
  - id: '1'
    description: For a class of activities.
    aimelt: class_of_possession_of_property_by_activity
    source: ISO 10303-1080
  - id: '2'
    description: For a class of products.
    aimelt: class_of_possession_of_property_by_product
    source: ISO 10303-1080
  aa:
  # Erratum: as printed, both paths lack their last step, and name no MIM element.
  - attribute: SELF\Applied_independent_property.base_independent_property
    assertion_to: Physical_quantity_space
    alt_map:
    - id: '1'
      description: For a class of activities.
      aimelt: PATH
      refpath:
        content: |-
          class_of_possession_of_property_by_activity <= action_property
          action_property <- general_property_association.derived_definition
          general_property_association => possessed_physical_quantity_space
          possessed_physical_quantity_space.base_definition -> physical_quantity_space
    - id: '2'
      description: For a class of products.
      aimelt: PATH
      refpath:
        content: |-
          class_of_possession_of_property_by_product <= property_definition
          property_definition <- general_property_association.derived_definition
          general_property_association => possessed_physical_quantity_space
          possessed_physical_quantity_space.base_definition -> physical_quantity_space

- entity: Physical_quantity_range
  aimelt: physical_quantity_range
  source: ISO 10303-1080

- entity: Physical_quantity_space
  aimelt: physical_quantity_space
  source: ISO 10303-1080

- entity: Standard_tensor_order_and_symmetry
  aimelt: standard_tensor_order_and_symmetry
  source: ISO 10303-1080

- entity: Tensor_order_and_symmetry
  aimelt: tensor_order_and_symmetry
  source: ISO 10303-1080

- entity: Tensor_order_and_symmetry_by_library_reference
  aimelt: tensor_order_and_symmetry_by_library_reference
  source: ISO 10303-1080
  aa:
  - attribute: item_id
    aimelt: externally_defined_item.item_id
    source: ISO 10303-41
    refpath:
      content: |-
        tensor_order_and_symmetry_by_library_reference <= externally_defined_item
  - attribute: source_id
    aimelt: external_source.source_id
    source: ISO 10303-41
    refpath:
      content: |-
        tensor_order_and_symmetry_by_library_reference <= externally_defined_item
        externally_defined_item.source -> external_source

- entity: Tensor_order_and_symmetry_for_physical_quantity_space
  aimelt: tensor_order_and_symmetry_for_physical_quantity_space
  source: ISO 10303-1080
  aa:
  - attribute: SELF\Independent_property_relationship.relating
    assertion_to: Tensor_order_and_symmetry
    aimelt: general_property_relationship.relating_property
    source: ISO 10303-41
    refpath:
      content: |-
        tensor_order_and_symmetry <= general_property
  - attribute: SELF\Independent_property_relationship.related
    assertion_to: Physical_quantity_space
    aimelt: general_property_relationship.related_property
    source: ISO 10303-41
    refpath:
      content: |-
        physical_quantity_space <= general_property

- entity: Assigned_property
  original_module: property_assignment
  aa:
  - attribute: described_element
    assertion_to: Class_of_activity
    aimelt: class_of_activity
    source: ISO 10303-1071
    refpath:
      content: |-
        class_of_possession_of_property_by_activity <= action_property
        action_property.definition -> action
        action => executed_action
        executed_action => class_of_activity
  - attribute: described_element
    assertion_to: Class_of_product
    aimelt: class_of_product
    source: ISO 10303-1077
    refpath:
      content: |-
        class_of_possession_of_property_by_product <= property_definition
        property_definition.definition -> product_definition
        product_definition.formation -> product_definition_formation
        product_definition_formation => class_of_product
sc: []
