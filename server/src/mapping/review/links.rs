//! The `<<express:…>>` links in a table: in place of a name, and in prose.

use super::{Mention, Reviewer};
use crate::mapping::text::Link;
use crate::mapping::{Fault, FaultKind, Text};
use crate::model::{DeclId, SchemaId, Target};
use crate::syntax::RemarkLink;

impl Reviewer<'_> {
    /// They are resolved in the file as it is now, so not while it is malformed.
    pub(super) fn prose_links(&mut self, links: impl Iterator<Item = RemarkLink>) {
        let (model, module) = (self.model, self.module);
        let names =
            links.filter(|_| !module.is_stale(model)).flat_map(|it| model.resolve_link(module.file, it));
        self.out.mentions.extend(names.map(|(span, target)| Mention { span, target }));
    }

    /// Adds the names in a text, and through them the schemas and labels of its links.
    pub(super) fn mention_all(&mut self, text: &Text, mentions: &[Mention]) {
        self.out.mentions.extend(mentions);
        for link in &text.links {
            let linked = text.locate(link.range.clone());
            let named: Vec<Mention> =
                mentions.iter().copied().filter(|it| it.span.overlaps(linked)).collect();
            let schema = self.model.find_schema(self.module.file, link.schema);
            let mention = |schema| Mention { span: link.schema_span, target: Target::Schema(schema) };
            self.out.mentions.extend(schema.map(mention));
            self.label(link, &text.value[link.range.clone()], &named);
            if let Some(&Mention { target: Target::Decl(decl), .. }) = named.first() {
                self.linked_schema(link, schema, decl);
            }
        }
    }

    /// Readers see only the label, so ELF 5006 wants it to repeat the `name`.
    fn label(&mut self, link: &Link, name: &str, named: &[Mention]) {
        let source = &self.module.source.text;
        for word in link.written.label_words(source) {
            let same = named.iter().find(|it| it.span.of(source).eq_ignore_ascii_case(word.of(source)));
            self.out.mentions.extend(same.map(|it| Mention { span: word, ..*it }));
        }
        let last = |dotted: &str| dotted.rsplit('.').next().unwrap_or_default().trim().to_ascii_lowercase();
        if let Some(span) =
            link.written.label.filter(|_| !named.is_empty() && last(&link.label) != last(name))
        {
            let message = format!("the link to `{name}` is labelled `{}`", link.label);
            self.out.faults.push(Fault::new(FaultKind::WrongLabel, span, message).fixed_by(span, name));
        }
    }

    fn linked_schema(&mut self, link: &Link, schema: Option<SchemaId>, decl: DeclId) {
        let (model, span) = (self.model, link.schema_span);
        if schema.is_none_or(|schema| model.reachable(schema, model.decl(decl).name.sym).is_none()) {
            let (name, home) = (model.decl_name(decl), model.schema_name(model.home(decl)));
            let written = span.of(&self.module.source.text);
            let message = format!("`{name}` is declared in `{home}`, not in `{written}`");
            self.out.faults.push(Fault::new(FaultKind::WrongSource, span, message).fixed_by(span, home));
        }
    }
}
