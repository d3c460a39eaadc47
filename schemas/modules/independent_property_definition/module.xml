<?xml version="1.0" encoding="UTF-8"?>
<!-- The short names of annex A. The mapping table is in mapping.yaml. -->
<module name="independent_property_definition" part="1099">
  <mim>
    <shortnames>
      <shortname name="PHQNIN" entity="physical_quantity_instance"/>
      <shortname name="PHQNSY" entity="physical_quantity_symmetry"/>
      <shortname name="PQSBLR" entity="physical_quantity_symmetry_by_library_reference"/>
      <shortname name="SFPQ" entity="space_for_physical_quantity"/>
      <shortname name="SPQS" entity="standard_physical_quantity_symmetry"/>
      <shortname name="SFP0" entity="symmetry_for_physical_quantity"/>
    </shortnames>
  </mim>
</module>
