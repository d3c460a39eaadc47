<?xml version="1.0" encoding="UTF-8"?>
<!-- The short names of annex A. The mapping table is in mapping.yaml. -->
<module name="property_space" part="1080">
  <mim>
    <shortnames>
      <shortname name="COPOPB" entity="class_of_possession_of_property_by_activity"/>
      <shortname name="COP0" entity="class_of_possession_of_property_by_product"/>
      <shortname name="PHQNRN" entity="physical_quantity_range"/>
      <shortname name="PHQNSP" entity="physical_quantity_space"/>
      <shortname name="PPQS" entity="possessed_physical_quantity_space"/>
      <shortname name="STOAS" entity="standard_tensor_order_and_symmetry"/>
      <shortname name="TOAS" entity="tensor_order_and_symmetry"/>
      <shortname name="TOASBL" entity="tensor_order_and_symmetry_by_library_reference"/>
      <shortname name="TOASFP" entity="tensor_order_and_symmetry_for_physical_quantity_space"/>
    </shortnames>
  </mim>
</module>
