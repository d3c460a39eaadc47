//! The edit that adds a clause for an ARM entity or attribute.
//!
//! A lead is what stands before an entry on its line: an indent in XML, and an indent with `- ` in YAML. Each
//! entry that is made here starts with a line break and its lead.

use super::{Style, TableText, indent_under, indented, table_edit};
use crate::check::Analysis;
use crate::ide::Edit;
use crate::mapping::{Content, EntityMapping, Module, Subject, Topic};
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;
use crate::workspace::markup::{Replacement, yaml_scalar};

/// Returns the edit that adds a clause, which is empty without `content`. An entity also gets an empty clause for
/// each of its attributes.
///
/// Returns `None` if the file is malformed, or does not start each clause on a line of its own.
pub fn add(
    analysis: &Analysis,
    module: &Module,
    subject: Subject,
    target: Option<DeclId>,
    content: Option<&Content>,
) -> Option<Edit> {
    let model = &analysis.model;
    if module.is_stale(model) {
        return None;
    }

    let style = Style::of(analysis, module);
    let writer = Writer { model, module, table: TableText::of(module), style, subject, target, content };
    let replacement = match subject {
        Subject::Entity(entity) => writer.add_entity(entity, &attributes_to_map(model, entity))?,
        Subject::Attribute(id) => match module.entries(model, id.entity).next() {
            Some(mapping) if writer.table.is_xml => writer.add_xml_attribute(mapping, id),
            Some(mapping) => writer.add_yaml_attribute(mapping, id)?,
            None => writer.add_entity(id.entity, &[id])?,
        },
    };
    Some(table_edit(module, replacement))
}

/// Returns the explicit attributes that an entity introduces.
fn attributes_to_map(model: &Model, entity: DeclId) -> Vec<AttrId> {
    let is_explicit = |id: AttrId| matches!(model.attribute(id).kind, AttributeKind::Explicit);
    model.own_attributes(entity).filter(|&id| is_explicit(id) && model.redeclared(id).is_none()).collect()
}

struct Writer<'a> {
    model: &'a Model,
    module: &'a Module,
    table: TableText<'a>,
    style: Style,
    subject: Subject,
    /// The one member of a select that the clause is for.
    target: Option<DeclId>,
    content: Option<&'a Content>,
}

impl Writer<'_> {
    fn add_entity(&self, entity: DeclId, attributes: &[AttrId]) -> Option<Replacement> {
        self.table.append_entity(self.module, |lead| self.entity_entry(lead, entity, attributes))
    }

    fn add_xml_attribute(&self, mapping: &EntityMapping, id: AttrId) -> Replacement {
        let default_lead = self.child_lead(self.table.lead(mapping.span).unwrap_or_default());
        let Some(last) = mapping.attributes.last() else {
            return self.table.append_child(mapping.span, &self.attribute_entry(&default_lead, id));
        };

        let lead = self.table.lead(last.span).unwrap_or(&default_lead);
        Replacement { span: Span::empty(last.span.end), text: self.attribute_entry(lead, id) }
    }

    fn add_yaml_attribute(&self, mapping: &EntityMapping, id: AttrId) -> Option<Replacement> {
        let entity_lead = self.table.lead(mapping.span)?;
        if let Some(last) = mapping.attributes.last() {
            let text = self.attribute_entry(self.table.lead(last.span)?, id);
            return Some(Replacement { span: self.table.line_end(last.span.end), text });
        }

        let entry = self.attribute_entry(&self.child_lead(entity_lead), id);
        let end = self.table.line_end(mapping.span.end);
        match self.table.find_key(mapping.span.to(end), "aa:") {
            Some(key) => self.table.fill_empty_list(key, &entry),
            None => {
                Some(Replacement { span: end, text: format!("\n{}aa:{entry}", indent_under(entity_lead)) })
            }
        }
    }

    fn entity_entry(&self, lead: &str, entity: DeclId, attributes: &[AttrId]) -> String {
        let name = self.value(&self.style.name(self.model, entity));
        let body = self.body(Subject::Entity(entity), "");
        let child_lead = self.child_lead(lead);
        let children: String = attributes.iter().map(|&id| self.attribute_entry(&child_lead, id)).collect();

        if self.table.is_xml {
            let own = match self.original_module(entity) {
                Some(original) => format!(" original_module=\"{original}\">"),
                None => format!(">\n{child_lead}{}", indented(&body, &child_lead)),
            };
            return format!("\n{lead}<ae entity=\"{name}\"{own}{children}\n{lead}</ae>");
        }

        let indent = indent_under(lead);
        let own = match self.original_module(entity) {
            Some(original) => format!("original_module: {original}"),
            None => indented(&body, &indent),
        };
        let mut entry = format!("\n{lead}entity: {name}\n{indent}{own}");
        if !children.is_empty() {
            entry += &format!("\n{indent}aa:{children}");
        }
        entry
    }

    /// Returns the name of the module that declares an entity, unless it is this module.
    fn original_module(&self, entity: DeclId) -> Option<String> {
        let home = self.model.home(entity);
        if self.module.arm == Some(home) {
            return None;
        }
        Some(self.value(self.model.schema(home).name?.as_str().trim_end_matches("_arm")))
    }

    /// An attribute that leads to another ARM object gets a path. Any other gets an element.
    fn attribute_entry(&self, lead: &str, id: AttrId) -> String {
        let name = self.value(self.model.name_of(Target::Attribute(id)));
        let target = Topic::target_of(self.model, id, self.target);
        let target = target.map(|it| self.value(&self.style.name(self.model, it)));
        let body = self.body(Subject::Attribute(id), if target.is_some() { "PATH" } else { "" });

        let lines = if self.table.is_xml {
            let assertion = target.map(|it| format!(" assertion_to=\"{it}\"")).unwrap_or_default();
            format!("<aa attribute=\"{name}\"{assertion}>\n  {}\n</aa>", indented(&body, "  "))
        } else {
            let assertion = target.map(|it| format!("assertion_to: {it}\n")).unwrap_or_default();
            format!("attribute: {name}\n{assertion}{body}")
        };
        format!("\n{lead}{}", indented(&lines, &indent_under(lead)))
    }

    /// Returns the keys that say how a subject maps. A clause without content gets `default_element`.
    fn body(&self, subject: Subject, default_element: &str) -> String {
        let empty = Content { element: default_element.to_owned(), ..Content::default() };
        let content = match self.content {
            Some(content) if subject == self.subject => content,
            _ => &empty,
        };
        self.table.fields(content).into_iter().filter_map(|field| field.lines).collect::<Vec<_>>().join("\n")
    }

    /// Returns a name as the value of a YAML key or an XML attribute.
    fn value(&self, name: &str) -> String {
        if self.table.is_xml { name.to_owned() } else { yaml_scalar(name) }
    }

    /// Returns the lead of the entries inside one that has `lead`. In YAML, their dashes stand under its keys.
    fn child_lead(&self, lead: &str) -> String {
        if self.table.is_xml { format!("{lead}  ") } else { indent_under(lead) + lead.trim_start() }
    }
}
