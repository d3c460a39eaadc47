//! Which declarations of the effective schema a long form prints, and under which names.

use super::generalized::GeneralizedTypes;
use super::names::Names;
use super::resolved::ResolvedPieces;
use super::soundness;
use super::unused_types::TypeUsers;
use crate::check::Analysis;
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::publish::Entry;

pub struct Plan<'a> {
    pub model: &'a Model,
    pub schema: EffectiveSchema<'a>,
    pub resolved: ResolvedPieces,
    pub type_users: TypeUsers,
    pub names: Names,
    pub generalized: GeneralizedTypes,
    /// The faults of the short forms that the long form does not have.
    pub warnings: Vec<Entry>,
}

impl<'a> Plan<'a> {
    /// Fails if an error in the short forms leaves the effective schema in doubt.
    pub fn new(analysis: &'a Analysis, root: SchemaId) -> Result<Plan<'a>, Vec<Entry>> {
        soundness::check_imports(analysis, root)?;
        let model = &analysis.model;
        let schema = EffectiveSchema::new(model, root);
        let resolved = ResolvedPieces::new(&schema);
        let warnings = soundness::check_declarations(analysis, &schema, &resolved)?;

        let type_users = TypeUsers::new(&schema, &resolved);
        let printed: Vec<DeclId> =
            schema.declarations().filter(|&it| !type_users.is_unused(model, it)).collect();
        let names = Names::new(&schema, &resolved, &printed);

        let mut plan =
            Plan { model, schema, resolved, type_users, names, generalized: Default::default(), warnings };
        plan.generalized = GeneralizedTypes::new(&plan);
        Ok(plan)
    }

    /// Returns whether the long form has this declaration, or an equal function that stands for it.
    pub fn has(&self, decl: DeclId) -> bool {
        self.schema.has(decl) && !self.type_users.is_unused(self.model, decl)
    }

    pub fn declarations(&self) -> Vec<DeclId> {
        self.schema.declarations().filter(|&decl| self.has(decl) && !self.names.is_merged(decl)).collect()
    }

    /// Returns each select and enumeration that is printed without a list, and a declaration that needs it.
    /// An extension is not among them, since it is printed as another name for its base.
    pub fn needed_empty_types(&self) -> Vec<(DeclId, DeclId)> {
        let mut found = Vec::new();
        for ty in self.schema.declarations() {
            if let Some(user) = self.type_users.first_user(self.model, ty)
                && self.model.base(ty).is_none()
                && self.schema.is_empty(ty)
            {
                found.push((ty, user));
            }
        }
        found
    }

    pub fn name(&self, decl: DeclId) -> String {
        self.names.of(self.model, decl)
    }

    /// Returns an expression that tests whether `value` is of any of these types.
    pub fn type_test(&self, value: &str, types: &[DeclId]) -> String {
        let mut strings: Vec<String> = types.iter().map(|&ty| self.type_string(ty)).collect();
        strings.sort();
        match &strings[..] {
            [only] => format!("({only} IN TYPEOF({value}))"),
            _ => format!("(SIZEOF([{}] * TYPEOF({value})) > 0)", strings.join(", ")),
        }
    }

    /// Returns the string literal that TYPEOF gives for a type.
    fn type_string(&self, ty: DeclId) -> String {
        format!("'{}.{}'", self.names.schemas.long_form, self.name(ty)).to_ascii_uppercase()
    }

    pub fn entry(&self, target: Target, text: String) -> Entry {
        Entry { place: self.model.location(target), text }
    }
}
