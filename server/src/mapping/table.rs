//! A mapping table, whichever format it came from. Its spans are positions in the file.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::read::{self, Node};
use super::suggest::Precedent;
use super::{Fault, Text, Topic, path};
use crate::syntax::{RemarkLink, Span};

#[derive(Debug)]
pub struct Table {
    /// The module's name, if the file gives it.
    pub name: Option<Text>,
    pub span: Span,
    pub entities: Vec<EntityMapping>,
    pub constraints: Vec<ConstraintMapping>,
    /// The links in the prose of the whole file, ordered by place.
    pub links: Vec<RemarkLink>,
    /// Keys that stand twice or are misspelt, ordered by place.
    pub key_faults: Vec<Fault>,
    pub(super) precedents: OnceLock<Vec<Precedent>>,
    /// The positions in `entities`, by the entity's name in lower case.
    positions: OnceLock<FxHashMap<String, Vec<usize>>>,
}

/// An `ae` entry, which maps an entity.
#[derive(Debug)]
pub struct EntityMapping {
    pub span: Span,
    pub entity: Text,
    /// Set where this module extends the mapping of another module's entity.
    pub original_module: Option<Text>,
    pub clause: Clause,
    pub attributes: Vec<AttributeMapping>,
}

/// An `aa` entry, which maps an attribute.
#[derive(Debug, Default)]
pub struct AttributeMapping {
    pub span: Span,
    /// A name, or `SELF\Supertype.name`.
    pub attribute: Text,
    pub assertion_to: Option<Text>,
    pub inherited_from_module: Option<Text>,
    pub inherited_from_entity: Option<Text>,
    pub clause: Clause,
}

/// What an entity or attribute maps to.
#[derive(Debug, Default)]
pub struct Clause {
    /// The span of its whole entry.
    pub span: Span,
    pub description: Option<Text>,
    /// The text of `aimelt`.
    pub element: Option<Text>,
    pub source: Option<Text>,
    pub rules: Vec<Text>,
    pub path: Option<Text>,
    /// If `path` is a `refpath_extend`: the ARM select whose path it continues.
    pub extended_select: Option<Text>,
    pub alternatives: Vec<Alternative>,
    /// Each key that is written in it, with the span of that and its value.
    pub places: Vec<(String, Span)>,
}

/// What an `aimelt` may say in place of a name: `PATH`, `IDENTICAL MAPPING` or `NO MAPPING EXTENSION PROVIDED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Path,
    Identical,
    NoExtension,
}

/// The words that the keywords are made of.
pub const KEYWORDS: [&str; 6] = ["PATH", "IDENTICAL", "MAPPING", "NO", "EXTENSION", "PROVIDED"];

/// An `alt_map` entry, which is one of several ways to map an entity or attribute.
#[derive(Debug)]
pub struct Alternative {
    pub id: Option<Text>,
    /// `alt_map.inc`: the id of an alternative elsewhere, whose case this is.
    pub included: Option<Text>,
    pub clause: Clause,
}

/// An `sc` entry, which maps a subtype constraint.
#[derive(Debug)]
pub struct ConstraintMapping {
    pub span: Span,
    /// The ARM's subtype constraint, and the entity that it is for.
    pub constraint: Option<Text>,
    pub entity: Option<Text>,
    pub original_module: Option<Text>,
    /// The MIM's rules.
    pub rules: Vec<Text>,
    /// Free text: often the MIM's subtype constraint, or the entity whose SUPERTYPE OF has it.
    pub statements: Vec<Text>,
}

/// What a text in a table is for.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Entity,
    Attribute(&'a EntityMapping),
    Assertion(&'a EntityMapping, &'a AttributeMapping),
    Element(Heading<'a>, &'a Clause),
    Path(Heading<'a>, &'a Clause),
    Rules,
}

/// What a clause stands under.
#[derive(Clone, Copy)]
pub struct Heading<'a>(pub &'a EntityMapping, pub Option<&'a AttributeMapping>);

impl<'a> Heading<'a> {
    pub fn topic(self) -> Topic {
        let Heading(entity, attribute) = self;
        Topic {
            entity: entity.entity.value.clone(),
            attribute: attribute.map(|it| it.attribute.value.clone()),
            target: attribute.and_then(|it| it.assertion_to.as_ref()).map(|it| it.value.clone()),
        }
    }

    fn clause(self) -> &'a Clause {
        let Heading(entity, attribute) = self;
        attribute.map_or(&entity.clause, |it| &it.clause)
    }
}

impl Table {
    /// Returns all clauses and alternatives. Each comes before those inside it.
    pub fn clauses(&self) -> impl Iterator<Item = (Heading<'_>, &Clause)> {
        let headings = self.entities.iter().flat_map(|entity| {
            let attributes = entity.attributes.iter().map(move |it| Heading(entity, Some(it)));
            [Heading(entity, None)].into_iter().chain(attributes)
        });
        headings.flat_map(|heading| heading.clause().with_alternatives().map(move |it| (heading, it)))
    }

    /// Returns the `ae` entries with this name, which is in lower case.
    pub(super) fn entries_named(&self, name: &str) -> impl Iterator<Item = &EntityMapping> {
        let positions = self.positions.get_or_init(|| {
            let mut positions: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (position, entry) in self.entities.iter().enumerate() {
                positions.entry(entry.entity.value.to_ascii_lowercase()).or_default().push(position);
            }
            positions
        });
        positions.get(name).into_iter().flatten().map(|&it| &self.entities[it])
    }

    /// Returns the texts of its `ae` entries that hold names.
    pub fn texts(&self) -> Vec<(Role<'_>, &Text)> {
        let mut texts = Vec::new();
        for entity in &self.entities {
            texts.push((Role::Entity, &entity.entity));
            for attribute in &entity.attributes {
                texts.push((Role::Attribute(entity), &attribute.attribute));
                texts.extend(
                    attribute.assertion_to.iter().map(|text| (Role::Assertion(entity, attribute), text)),
                );
            }
        }

        for (heading, clause) in self.clauses() {
            texts.extend(clause.element.iter().map(|text| (Role::Element(heading, clause), text)));
            texts.extend(clause.path.iter().map(|text| (Role::Path(heading, clause), text)));
            texts.extend(clause.rules.iter().map(|text| (Role::Rules, text)));
        }
        texts
    }

    /// Makes the table from its `node`, and from the `root` of the file. In YAML the two are the same.
    pub(super) fn new(root: &Node, node: &Node) -> Table {
        // A link may be found twice. The one with a label is kept.
        let mut links = Vec::new();
        root.links(false, &mut links);
        links.sort_by_key(|link| (link.target, link.label.is_none()));
        links.dedup_by_key(|link| link.target);

        Table {
            name: root.text("name"),
            span: node.span,
            entities: node.all("ae").filter_map(read::entries::read_entity).collect(),
            constraints: node.all("sc").map(read::entries::read_constraint).collect(),
            links,
            key_faults: read::key_faults(node),
            precedents: OnceLock::new(),
            positions: OnceLock::new(),
        }
    }
}

impl Alternative {
    pub fn label(&self) -> Option<&Text> {
        self.id.as_ref().or(self.included.as_ref())
    }
}

impl Clause {
    /// Returns the label of `alternative`, which is the clause of one of its alternatives.
    pub(super) fn label_of(&self, alternative: &Clause) -> Option<&Text> {
        self.alternatives.iter().find(|it| std::ptr::eq(&it.clause, alternative))?.label()
    }

    /// Returns the clause itself, and then its alternatives.
    pub fn with_alternatives(&self) -> impl Iterator<Item = &Clause> {
        std::iter::once(self).chain(self.alternatives.iter().map(|alternative| &alternative.clause))
    }

    /// Returns what its `aimelt` says, if that names no element.
    pub fn keyword(&self) -> Option<Keyword> {
        let tokens = path::tokens(&self.element.as_ref()?.value);
        let mut words = tokens.iter().filter(|it| it.kind == path::Kind::Name).map(|it| it.text);
        // `path` is also an entity of part 42.
        let keyword = match words.next()? {
            "PATH" => Keyword::Path,
            "IDENTICAL" => Keyword::Identical,
            "NO" => Keyword::NoExtension,
            _ => return None,
        };
        words.all(|word| KEYWORDS.contains(&word)).then_some(keyword)
    }

    /// Returns its `aimelt`, unless that is a keyword.
    pub fn named_element(&self) -> Option<&Text> {
        if self.keyword().is_some() { None } else { self.element.as_ref() }
    }

    /// Returns whether it has an `aimelt` or a path of its own.
    pub fn has_element_or_path(&self) -> bool {
        self.element.is_some() || self.path.is_some()
    }

    /// Returns the parts that are each one complete way to map: the clause itself, or its alternatives, or both.
    pub fn complete_alternatives(&self) -> impl Iterator<Item = &Clause> {
        let own = if self.only_heads_alternatives() { None } else { Some(self) };

        // An alternative that only describes a case is there for others to include.
        let alternatives = self.alternatives.iter().map(|it| &it.clause);
        own.into_iter().chain(alternatives.filter(|it| it.has_element_or_path() || it.description.is_none()))
    }

    /// Returns whether the clause leaves the mapping to its alternatives. It may lend them its `aimelt`.
    fn only_heads_alternatives(&self) -> bool {
        let mut alternatives = self.alternatives.iter().map(|it| &it.clause);
        if self.path.is_some() || !alternatives.clone().any(Clause::has_element_or_path) {
            return false;
        }
        self.named_element().is_none() || alternatives.any(|it| it.element.is_none() && it.path.is_some())
    }

    /// Returns whether it waits to be filled in: it says nothing, or only `PATH`.
    pub fn is_blank(&self) -> bool {
        self.alternatives.is_empty()
            && self.path.is_none()
            && self.extended_select.is_none()
            && self.description.is_none()
            && (self.element.is_none() || self.keyword() == Some(Keyword::Path))
    }

    pub fn is_empty(&self) -> bool {
        self.with_alternatives()
            .all(|it| it.element.is_none() && it.path.is_none() && it.description.is_none())
    }
}
