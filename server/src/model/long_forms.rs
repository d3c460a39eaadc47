//! Recognizes long forms. They repeat the declarations of other schemas, so a short form should not import one.

use super::{Model, SchemaId};

/// A schema without imports that declares more than this is taken for a long form, whatever its name.
const LONG_FORM_SIZE: usize = 500;

impl Model {
    /// Returns whether the schema's own name ends in `_lf`.
    pub fn is_long_form(&self, schema: SchemaId) -> bool {
        self.schema(schema).name.is_some_and(|it| it.as_str().ends_with("_lf"))
    }

    /// Returns whether the name of the schema or of its file ends in `_lf`.
    pub fn is_named_as_long_form(&self, schema: SchemaId) -> bool {
        let path = self.path(self.schema(schema).file);
        let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
        self.is_long_form(schema)
            || stem.last_chunk::<3>().is_some_and(|end| end.eq_ignore_ascii_case(b"_lf"))
    }

    /// Returns whether it is named as a long form, or is large and complete in itself, as `AUTOMOTIVE_DESIGN` is.
    pub fn looks_like_long_form(&self, schema: SchemaId) -> bool {
        let has_imports = self.schema(schema).imports().next().is_some();
        self.is_named_as_long_form(schema) || (!has_imports && self.own(schema).len() > LONG_FORM_SIZE)
    }

    /// Returns whether a message, a fix or a completion may propose that `importer` imports from `source`.
    /// A long form is proposed only to a schema that already imports it.
    pub fn may_advise_import(&self, importer: SchemaId, source: SchemaId) -> bool {
        // Outside the modules and resources of ISO 10303, it is usual to extend a large schema such as IFC4.
        let is_resource = self.schema(importer).name.is_some_and(|it| it.as_str().ends_with("_schema"));
        let is_long_form = if is_resource || self.level(importer).is_some() {
            self.looks_like_long_form(source)
        } else {
            self.is_named_as_long_form(source)
        };

        !is_long_form || self.closure_contains(importer, source)
    }
}
