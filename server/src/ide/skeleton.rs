//! The edit that adds an empty clause for an ARM entity or attribute to its mapping file.

use super::Edit;
use crate::mapping::{EntityMapping, Module, Subject};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;
use crate::workspace::FileKind;

/// `None` where the file is not laid out a clause a line, or is malformed just now.
pub fn edit(model: &Model, module: &Module, subject: Subject, target: Option<DeclId>) -> Option<Edit> {
    let source = Some(&*module.source).filter(|_| !module.is_stale(model))?;
    let writer = Writer { model, target, xml: source.kind == FileKind::ModuleXml, text: &source.text };
    let (span, lines) = match subject {
        Subject::Entity(entity) => {
            let explicit = model
                .own_attributes(entity)
                .filter(|&it| matches!(model.attribute(it).kind, AttributeKind::Explicit));
            writer.add_entity(module, entity, &explicit.collect::<Vec<_>>())?
        }
        Subject::Attribute(id) => {
            match module.table.entities.iter().find(|it| module.entity(model, it) == Some(id.entity)) {
                Some(mapping) => writer.add_attribute(mapping, id)?,
                None => writer.add_entity(module, id.entity, &[id])?,
            }
        }
    };
    Some(Edit { file: module.file, span, text: lines.replace('\n', source.line_end()) })
}

struct Writer<'a> {
    model: &'a Model,
    /// The one member of a select that the clause is for.
    target: Option<DeclId>,
    xml: bool,
    text: &'a str,
}

impl Writer<'_> {
    /// What comes before an entry on its line: white space, and in YAML the `- `.
    fn lead(&self, entry: Span) -> Option<&str> {
        let lead = self.text[..entry.start as usize].rsplit(['\n', '\r']).next()?;
        (lead.trim() == if self.xml { "" } else { "-" }).then_some(lead)
    }

    /// The lead of the entries inside one that has `lead`. In YAML, their dashes stand under its keys.
    fn inner(&self, lead: &str) -> String {
        if self.xml { format!("{lead}  ") } else { under(lead) + lead.trim_start() }
    }

    fn line_end(&self, after: u32) -> Span {
        Span::empty(
            after
                + self.text[after as usize..].find(['\n', '\r']).unwrap_or(self.text.len() - after as usize)
                    as u32,
        )
    }

    fn add_entity(&self, module: &Module, entity: DeclId, attributes: &[AttrId]) -> Option<(Span, String)> {
        let name = self.model.decl_name(entity);
        let home = self.model.home(entity);
        let original = self.model.schema(home).name.filter(|_| module.arm != Some(home));
        let original = original.map(|it| it.as_str().trim_end_matches("_arm"));
        let entry = |lead: &str| {
            let inner: String = attributes.iter().map(|&id| self.attribute(&self.inner(lead), id)).collect();
            let keys = under(lead);
            let own = match (self.xml, original) {
                (true, None) => format!(">\n{lead}  <aimelt></aimelt>"),
                (true, Some(original)) => format!(" original_module=\"{original}\">"),
                (false, None) => format!("\n{keys}aimelt:"),
                (false, Some(original)) => format!("\n{keys}original_module: {original}"),
            };
            match self.xml {
                true => format!("\n{lead}<ae entity=\"{name}\"{own}{inner}\n{lead}</ae>"),
                false if inner.is_empty() => format!("\n{lead}entity: {name}{own}"),
                false => format!("\n{lead}entity: {name}{own}\n{keys}aa:{inner}"),
            }
        };
        match (module.table.entities.last(), self.xml) {
            (Some(last), true) => {
                Some((Span::empty(last.span.end), entry(self.lead(last.span).unwrap_or_default())))
            }
            (Some(last), false) => Some((self.line_end(last.span.end), entry(self.lead(last.span)?))),
            (None, true) => Some(self.inside(module.table.span, "mapping_table", &entry("    "))),
            (None, false) => {
                self.empty_list(Span::new(0, self.text.len()), "ae:").map(|span| (span, entry("- ")))
            }
        }
    }

    fn add_attribute(&self, mapping: &EntityMapping, id: AttrId) -> Option<(Span, String)> {
        let lead = self.lead(mapping.span).or(self.xml.then_some(""))?;
        let indent = self.inner(lead);
        Some(match (mapping.attributes.last(), self.xml) {
            (Some(last), true) => {
                (Span::empty(last.span.end), self.attribute(self.lead(last.span).unwrap_or(&indent), id))
            }
            (Some(last), false) => (self.line_end(last.span.end), self.attribute(self.lead(last.span)?, id)),
            (None, true) => self.inside(mapping.span, "ae", &self.attribute(&indent, id)),
            (None, false) => match self.empty_list(mapping.span.to(self.line_end(mapping.span.end)), "aa:") {
                Some(span) => (span, self.attribute(&indent, id)),
                None => (
                    self.line_end(mapping.span.end),
                    format!("\n{}aa:{}", under(lead), self.attribute(&indent, id)),
                ),
            },
        })
    }

    /// What follows a YAML key on its line, such as ` []`.
    fn empty_list(&self, within: Span, key: &str) -> Option<Span> {
        let starts_line = |at: &usize| {
            within.of(self.text)[..*at]
                .trim_end_matches(' ')
                .chars()
                .next_back()
                .is_none_or(char::is_whitespace)
        };
        let at = within.of(self.text).match_indices(key).map(|(at, _)| at).find(starts_line)?;
        let start = within.start + (at + key.len()) as u32;
        Some(Span { start, end: self.line_end(start).end })
    }

    /// Adds the last child of an XML element, which may be written `<name/>`.
    fn inside(&self, element: Span, name: &str, child: &str) -> (Span, String) {
        let written = element.of(self.text);
        match written.rfind("</").filter(|_| !written.ends_with("/>")) {
            Some(close) => {
                (Span::empty(element.start + written[..close].trim_end().len() as u32), child.to_owned())
            }
            None => {
                let indent = self.lead(element).unwrap_or_default();
                (Span { start: element.end - 2, ..element }, format!(">{child}\n{indent}</{name}>"))
            }
        }
    }

    /// An attribute that leads to other ARM objects has a path to each; any other has an element.
    fn attribute(&self, lead: &str, id: AttrId) -> String {
        let (model, mut ty) = (self.model, self.target.map_or(self.model.attribute_type(id), Ty::Named));
        let name = model.name_of(Target::Attribute(id));
        while let Ty::Aggregate(_, element) = &ty {
            ty = Ty::clone(element);
        }
        let target = match ty {
            Ty::Named(decl) if model.is_entity(decl) || model.decl(decl).select().is_some() => {
                Some(model.decl_name(decl))
            }
            _ => None,
        };
        let lines = match (self.xml, target) {
            (true, None) => format!("<aa attribute=\"{name}\">\n  <aimelt></aimelt>\n</aa>"),
            (true, Some(to)) => format!(
                "<aa attribute=\"{name}\" assertion_to=\"{to}\">\n  <aimelt>PATH</aimelt>\n  <refpath></refpath>\n</aa>"
            ),
            (false, None) => format!("attribute: {name}\naimelt:"),
            (false, Some(to)) => {
                format!("attribute: {name}\nassertion_to: {to}\naimelt: PATH\nrefpath:\n  content:")
            }
        };
        format!("\n{lead}{}", lines.replace('\n', &format!("\n{}", under(lead))))
    }
}

/// The white space that leads to where `lead` ends.
fn under(lead: &str) -> String {
    lead.replace('-', " ")
}
