//! An effective schema made ready to run. All of it is worked out when it is first needed, and shared by all threads.

use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::Code;
use super::data_type::{DataType, Definition};
use super::layout::{Layout, LayoutId, Lineage};
use super::value::{Aggregate, Text, Value};
use crate::model::effective::{EffectiveSchema, Membership};
use crate::model::{AttrId, DeclId, Identity, Model, PieceId, SchemaId};
use crate::syntax::Sym;
use crate::syntax::ast::AggregateKind;

pub struct Program<'a> {
    pub model: &'a Model,
    pub schema: EffectiveSchema<'a>,
    /// By piece.
    code: Vec<OnceLock<Box<Code>>>,
    /// By declaration.
    definitions: Vec<OnceLock<Box<Definition>>>,
    layouts: boxcar::Vec<Layout>,
    layout_ids: Mutex<FxHashMap<Vec<DeclId>, LayoutId>>,
    /// For each entity and type, the selects that list it and the other names that those have.
    outer_selects: FxHashMap<Identity, Vec<DeclId>>,
    /// The schemas that the root reaches, by their names in upper case.
    schemas: FxHashMap<String, Prefix>,
}

/// A schema as the first part of a string such as `'STOCK.BOX'`.
struct Prefix {
    schema: SchemaId,
    membership: Membership,
}

impl Prefix {
    fn new(schema: SchemaId) -> Prefix {
        Prefix { schema, membership: Membership::new(schema) }
    }

    /// Returns the item of this name that the schema declares or interfaces, be it only implicitly (11.4).
    fn find(&self, model: &Model, name: &str) -> Option<DeclId> {
        let name = Sym::new(name);
        let implicit = || model.reachable(self.schema, name).filter(|&decl| self.membership.has(model, decl));
        model.visible(self.schema, name).or_else(implicit)
    }
}

/// What a string names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Named {
    Nothing,
    /// `'SCHEMA.TYPE'`.
    Type(Identity),
    /// `'SCHEMA.ENTITY.ATTRIBUTE'`.
    Role {
        entity: Identity,
        attribute: Lineage,
    },
}

impl<'a> Program<'a> {
    pub fn new(model: &'a Model, root: SchemaId) -> Program<'a> {
        let schema = EffectiveSchema::new(model, root);

        let mut outer_selects: FxHashMap<Identity, Vec<DeclId>> = FxHashMap::default();
        for outer in schema.declarations().filter(|&decl| model.is_select_or_alias(decl)) {
            for inner in schema.members(outer).into_iter().chain(model.underlying(outer)) {
                outer_selects.entry(model.identity(inner)).or_default().push(outer);
            }
        }

        let closure = model.closure(root).iter().rev();
        let declaration_count = model.schemas().map(|it| model.schema(it).decls().count()).sum();
        Program {
            model,
            code: std::iter::repeat_with(OnceLock::new).take(model.piece_count()).collect(),
            definitions: std::iter::repeat_with(OnceLock::new).take(declaration_count).collect(),
            layouts: boxcar::Vec::new(),
            layout_ids: Mutex::default(),
            outer_selects,
            schemas: closure
                .map(|&it| (model.schema_name(it).to_ascii_uppercase(), Prefix::new(it)))
                .collect(),
            schema,
        }
    }

    pub(super) fn code(&self, piece: PieceId) -> &Code {
        self.code[piece.index()].get_or_init(|| Box::new(Code::new(self.model, piece)))
    }

    pub fn definition(&self, decl: DeclId) -> &Definition {
        self.definitions[decl.index()].get_or_init(|| Box::new(Definition::new(&self.schema, decl)))
    }

    pub fn attribute_type(&self, attribute: AttrId) -> &DataType {
        let code = self.code(self.model.piece_of(attribute.entity));
        code.attribute_types.get(attribute.index as usize).unwrap_or(&DataType::Any)
    }

    pub fn layout(&self, id: LayoutId) -> &Layout {
        &self.layouts[id.0 as usize]
    }

    /// Returns the layout of an instance that is of these entities and of all their supertypes.
    pub fn layout_of_instance(&self, entities: &[DeclId]) -> LayoutId {
        let mut sorted = entities.to_vec();
        sorted.sort_by_key(|&entity| self.model.decl(entity).name.sym.as_str());

        let mut seen = FxHashSet::default();
        let mut parts: Vec<DeclId> =
            sorted.iter().flat_map(|&entity| self.schema.supertypes_first(entity)).collect();
        parts.retain(|&part| seen.insert(part));
        self.layout_of_parts(parts)
    }

    /// Returns the layout of a value that has the attributes of just these entities.
    pub(super) fn layout_of_partial_value(&self, entities: &[DeclId]) -> LayoutId {
        let mut parts = self.layout(self.layout_of_instance(entities)).parts.clone();
        parts.retain(|&part| self.model.is_among(part, entities));
        self.layout_of_parts(parts)
    }

    fn layout_of_parts(&self, parts: Vec<DeclId>) -> LayoutId {
        let mut ids = self.layout_ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(parts.clone())
            .or_insert_with(|| LayoutId(self.layouts.push(Layout::new(self, parts)) as u32))
    }

    /// Returns the result of TYPEOF for a value of these named types and of these built-in ones (15.25).
    ///
    /// Each name has the schema that declares it. A test may name another schema that imports the type; see
    /// [`Program::named_by`].
    pub(super) fn type_names(&self, types: &[DeclId], built_in: &[&str]) -> Value {
        let model = self.model;

        let mut identities = FxHashSet::default();
        let mut names = Vec::new();
        let mut pending = types.to_vec();
        while let Some(ty) = pending.pop() {
            if identities.insert(model.identity(ty)) {
                names.push(self.qualified_name(ty));
                pending.extend(self.outer_selects.get(&model.identity(ty)).into_iter().flatten());
            }
        }
        names.sort();
        names.extend(built_in.iter().map(|&name| name.to_owned()));

        let mut set = Aggregate::new(AggregateKind::Set, names.into_iter().map(Value::string).collect());
        set.types = Some(Box::new(identities));
        set.into()
    }

    pub(super) fn qualified_name(&self, decl: DeclId) -> String {
        format!("{}.{}", self.model.schema_name(self.model.home(decl)), self.model.decl_name(decl))
            .to_ascii_uppercase()
    }

    /// Returns what a string names. Its prefix must be a schema that declares or interfaces the item.
    pub(super) fn named_by(&self, text: &Text) -> Named {
        *text.named.get_or_init(|| self.look_up(&text.text).unwrap_or(Named::Nothing))
    }

    fn look_up(&self, text: &str) -> Option<Named> {
        let model = self.model;
        let (prefix, rest) = text.split_once('.')?;
        let prefix = self.schemas.get(&prefix.to_ascii_uppercase())?;

        let Some((entity, attribute)) = rest.split_once('.') else {
            // TYPEOF gives upper case, and strings are compared letter by letter.
            if text.contains(char::is_lowercase) {
                return None;
            }
            return Some(Named::Type(model.identity(prefix.find(model, rest)?)));
        };

        let entity = prefix.find(model, entity).filter(|&decl| model.is_entity(decl))?;
        let attribute = *model.find_attribute(entity, Sym::new(attribute)).first()?;
        Some(Named::Role { entity: model.identity(entity), attribute: model.attribute_identity(attribute) })
    }
}
