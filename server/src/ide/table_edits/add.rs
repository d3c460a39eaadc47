//! The edit that adds a clause for an ARM entity or attribute.

use super::{Sheet, Style, indented, under};
use crate::check::Analysis;
use crate::ide::Edit;
use crate::mapping::{Content, EntityMapping, Module, Subject, Topic};
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;
use crate::workspace::markup::yaml_scalar;

/// Without `content` the clause is empty, as are those that an entity gets for its attributes. `None` where the
/// file is not laid out a clause a line, or is malformed just now.
pub fn add(
    analysis: &Analysis,
    module: &Module,
    subject: Subject,
    target: Option<DeclId>,
    content: Option<&Content>,
) -> Option<Edit> {
    let model = &analysis.model;
    let sheet = Some(Sheet::of(module)).filter(|_| !module.is_stale(model))?;
    let writer = Writer { model, sheet, style: Style::of(analysis, module), subject, target, content };
    let (span, lines) = match subject {
        Subject::Entity(entity) => {
            let is_explicit = |&it: &AttrId| matches!(model.attribute(it).kind, AttributeKind::Explicit);
            let is_new = |&it: &AttrId| model.redeclared(it).is_none();
            writer.add_entity(
                module,
                entity,
                &model.own_attributes(entity).filter(is_explicit).filter(is_new).collect::<Vec<_>>(),
            )?
        }
        Subject::Attribute(id) => match module.entries(model, id.entity).next() {
            Some(mapping) => writer.add_attribute(mapping, id)?,
            None => writer.add_entity(module, id.entity, &[id])?,
        },
    };
    Some(Edit { file: module.file, span, text: lines.replace('\n', module.source.line_end()) })
}

struct Writer<'a> {
    model: &'a Model,
    sheet: Sheet<'a>,
    style: Style,
    subject: Subject,
    /// The one member of a select that the clause is for.
    target: Option<DeclId>,
    content: Option<&'a Content>,
}

impl Writer<'_> {
    /// Returns a name as the value of a YAML key or an XML attribute.
    fn value(&self, name: &str) -> String {
        if self.sheet.xml { name.to_owned() } else { yaml_scalar(name) }
    }

    /// The lead of the entries inside one that has `lead`. In YAML, their dashes stand under its keys.
    fn inner(&self, lead: &str) -> String {
        if self.sheet.xml { format!("{lead}  ") } else { under(lead) + lead.trim_start() }
    }

    fn add_entity(&self, module: &Module, entity: DeclId, attributes: &[AttrId]) -> Option<(Span, String)> {
        let name = self.value(&self.style.name(self.model, entity));
        let home = self.model.home(entity);
        let original = self.model.schema(home).name.filter(|_| module.arm != Some(home));
        let original = original.map(|it| self.value(it.as_str().trim_end_matches("_arm")));
        let entry = |lead: &str| {
            let inner: String = attributes.iter().map(|&id| self.attribute(&self.inner(lead), id)).collect();
            let (keys, body) = (under(lead), self.body(Subject::Entity(entity), ""));
            let own = match (self.sheet.xml, &original) {
                (true, None) => format!(">\n{lead}  {}", indented(&body, &format!("{lead}  "))),
                (true, Some(original)) => format!(" original_module=\"{original}\">"),
                (false, None) => format!("\n{keys}{}", indented(&body, &keys)),
                (false, Some(original)) => format!("\n{keys}original_module: {original}"),
            };
            match self.sheet.xml {
                true => format!("\n{lead}<ae entity=\"{name}\"{own}{inner}\n{lead}</ae>"),
                false if inner.is_empty() => format!("\n{lead}entity: {name}{own}"),
                false => format!("\n{lead}entity: {name}{own}\n{keys}aa:{inner}"),
            }
        };
        self.sheet.append(module, entry)
    }

    fn add_attribute(&self, mapping: &EntityMapping, id: AttrId) -> Option<(Span, String)> {
        let lead = self.sheet.lead(mapping.span).or(self.sheet.xml.then_some(""))?;
        let indent = self.inner(lead);
        Some(match (mapping.attributes.last(), self.sheet.xml) {
            (Some(last), true) => (
                Span::empty(last.span.end),
                self.attribute(self.sheet.lead(last.span).unwrap_or(&indent), id),
            ),
            (Some(last), false) => {
                (self.sheet.line_end(last.span.end), self.attribute(self.sheet.lead(last.span)?, id))
            }
            (None, true) => self.sheet.inside(mapping.span, &self.attribute(&indent, id)),
            (None, false) => {
                match self.sheet.key(mapping.span.to(self.sheet.line_end(mapping.span.end)), "aa:") {
                    Some(key) => self.sheet.fill_empty_list(key, &self.attribute(&indent, id))?,
                    None => (
                        self.sheet.line_end(mapping.span.end),
                        format!("\n{}aa:{}", under(lead), self.attribute(&indent, id)),
                    ),
                }
            }
        })
    }

    /// An attribute that leads to other ARM objects has a path to each; any other has an element.
    fn attribute(&self, lead: &str, id: AttrId) -> String {
        let target = Topic::target_of(self.model, id, self.target);
        let target = target.map(|it| self.value(&self.style.name(self.model, it)));
        let name = self.value(self.model.name_of(Target::Attribute(id)));
        let body = self.body(Subject::Attribute(id), if target.is_some() { "PATH" } else { "" });
        let lines = match (self.sheet.xml, target) {
            (true, to) => {
                let to = to.map(|it| format!(" assertion_to=\"{it}\"")).unwrap_or_default();
                format!("<aa attribute=\"{name}\"{to}>\n  {}\n</aa>", indented(&body, "  "))
            }
            (false, to) => format!(
                "attribute: {name}\n{}{body}",
                to.map(|it| format!("assertion_to: {it}\n")).unwrap_or_default()
            ),
        };
        format!("\n{lead}{}", indented(&lines, &under(lead)))
    }

    /// `element` is that of an empty one.
    fn body(&self, subject: Subject, element: &str) -> String {
        let empty = Content { element: element.to_owned(), ..Content::default() };
        let content = self.content.filter(|_| subject == self.subject).unwrap_or(&empty);
        self.sheet.entries(content).into_iter().filter_map(|it| it.1).collect::<Vec<_>>().join("\n")
    }
}
