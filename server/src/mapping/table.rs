//! A mapping table, whichever format it came from. Spans count in the file.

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
    /// Those in the prose of the whole file, ordered by place.
    pub links: Vec<RemarkLink>,
    /// Keys that stand twice or are misspelt, ordered by place.
    pub key_faults: Vec<Fault>,
    pub(super) precedents: OnceLock<Vec<Precedent>>,
    /// The positions in `entities`, by the entity's name in lower case.
    positions: OnceLock<FxHashMap<String, Vec<usize>>>,
}

/// `ae`.
#[derive(Debug)]
pub struct EntityMapping {
    pub span: Span,
    pub entity: Text,
    /// Set where this module extends the mapping of another module's entity.
    pub original_module: Option<Text>,
    pub clause: Clause,
    pub attributes: Vec<AttributeMapping>,
}

/// `aa`.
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
    /// Its whole entry.
    pub span: Span,
    pub description: Option<Text>,
    /// `aimelt`.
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

/// `PATH`, `IDENTICAL MAPPING` or `NO MAPPING EXTENSION PROVIDED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Path,
    Identical,
    NoExtension,
}

/// The words that they are made of.
pub const KEYWORDS: [&str; 6] = ["PATH", "IDENTICAL", "MAPPING", "NO", "EXTENSION", "PROVIDED"];

/// `alt_map`.
#[derive(Debug)]
pub struct Alternative {
    pub id: Option<Text>,
    /// `alt_map.inc`: the id of an alternative elsewhere, whose case this is.
    pub included: Option<Text>,
    pub clause: Clause,
}

/// `sc`.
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

impl Heading<'_> {
    pub fn topic(self) -> Topic {
        Topic {
            entity: self.0.entity.value.clone(),
            attribute: self.1.map(|it| it.attribute.value.clone()),
            target: self.1.and_then(|it| Some(it.assertion_to.as_ref()?.value.clone())),
        }
    }
}

impl Table {
    /// Each before those inside it.
    pub fn clauses(&self) -> impl Iterator<Item = (Heading<'_>, &Clause)> {
        let wholes = self.entities.iter().flat_map(|entity| {
            let attributes = entity.attributes.iter().map(move |it| (Heading(entity, Some(it)), &it.clause));
            [(Heading(entity, None), &entity.clause)].into_iter().chain(attributes)
        });
        wholes.flat_map(|(heading, whole)| whole.with_alternatives().map(move |it| (heading, it)))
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

    /// The texts of its `ae` entries that hold names.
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

    /// In YAML, the file's `root` is the table's `node`.
    pub(super) fn new(root: &Node, node: &Node) -> Table {
        let mut links = Vec::new();
        root.links(false, &mut links);
        links.sort_by_key(|link| (link.target, link.label.is_none()));
        links.dedup_by_key(|link| link.target);
        Table {
            name: root.text("name"),
            span: node.span,
            entities: node.all("ae").filter_map(entity).collect(),
            constraints: node.all("sc").map(constraint).collect(),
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
    /// Itself, then its alternatives.
    pub fn with_alternatives(&self) -> impl Iterator<Item = &Clause> {
        std::iter::once(self).chain(self.alternatives.iter().map(|alternative| &alternative.clause))
    }

    /// What its `aimelt` says, if that names no element.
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

    pub fn named_element(&self) -> Option<&Text> {
        self.element.as_ref().filter(|_| self.keyword().is_none())
    }

    /// Whether it has an `aimelt` or a path of its own.
    pub fn says_how(&self) -> bool {
        self.element.is_some() || self.path.is_some()
    }

    /// The parts of it that each say the whole of one way to map: itself, or its alternatives, or both.
    pub fn ways(&self) -> impl Iterator<Item = &Clause> {
        let others = || self.alternatives.iter().map(|it| &it.clause);
        let only_heads_them = self.path.is_none()
            && others().any(Clause::says_how)
            && (self.named_element().is_none()
                || others().any(|it| it.element.is_none() && it.path.is_some()));
        // An alternative that only describes a case is there for others to include.
        let own = Some(self).filter(|_| !only_heads_them);
        own.into_iter().chain(others().filter(|it| it.says_how() || it.description.is_none()))
    }

    /// Whether it waits to be filled in: it says nothing, or only `PATH`.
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

fn entity(node: &Node) -> Option<EntityMapping> {
    Some(EntityMapping {
        span: node.span,
        entity: node.text("entity")?,
        original_module: node.text("original_module"),
        clause: clause_with_alternatives(node),
        attributes: node.all("aa").filter_map(attribute).collect(),
    })
}

fn attribute(node: &Node) -> Option<AttributeMapping> {
    Some(AttributeMapping {
        span: node.span,
        attribute: node.text("attribute")?,
        assertion_to: node.text("assertion_to"),
        inherited_from_module: node.text("inherited_from_module"),
        inherited_from_entity: node.text("inherited_from_entity"),
        clause: clause_with_alternatives(node),
    })
}

fn clause_with_alternatives(node: &Node) -> Clause {
    let alternative = |node: &Node| {
        let mut clause = clause(node);
        // ELF 5006 gives an alternative as a bare MIM element.
        if node.entries.is_empty() {
            clause.element = node.text.clone();
        }
        Alternative { id: node.text("id"), included: node.text("alt_map_inc"), clause }
    };
    // Beside a `refpath`, a `refpath_extend` is one more path.
    let second = node.text("refpath").and(extension(node));
    let second = second.map(|clause| Alternative { id: None, included: None, clause });
    Clause {
        alternatives: second.into_iter().chain(node.all("alt_map").map(alternative)).collect(),
        ..clause(node)
    }
}

fn extension(node: &Node) -> Option<Clause> {
    let node = node.all("refpath_extend").next()?;
    let (path, extended_select) = (node.content().cloned(), node.text("extended_select"));
    Some(Clause { span: node.span, path, extended_select, ..Clause::default() })
}

fn clause(node: &Node) -> Clause {
    let path = node.text("refpath");
    let extension = extension(node).filter(|_| path.is_none()).unwrap_or_default();
    Clause {
        span: node.span,
        description: node.text("description").or_else(|| node.text("alt")),
        element: node.text("aimelt"),
        source: node.text("source"),
        rules: node.all("rules").filter_map(Node::content).cloned().collect(),
        path: path.or(extension.path),
        extended_select: extension.extended_select,
        alternatives: Vec::new(),
        places: node.places(),
    }
}

fn constraint(node: &Node) -> ConstraintMapping {
    let all = |key: &'static str| {
        let nodes = node.all(key).chain(node.all("alt_scmap").flat_map(move |it| it.all(key)));
        nodes.filter_map(Node::content).cloned()
    };
    // In XML, `constraint` is an attribute for the ARM's and then an element for the MIM's.
    let mut constraints = all("constraint");
    ConstraintMapping {
        span: node.span,
        constraint: constraints.next(),
        entity: node.text("entity"),
        original_module: node.text("original_module"),
        rules: all("rules").collect(),
        statements: constraints.collect(),
    }
}
