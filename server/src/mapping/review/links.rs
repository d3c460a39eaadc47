//! The `<<express:…>>` links in a table: in place of a name, and in prose.

use super::{Mention, Reviewer};
use crate::mapping::text::Link;
use crate::mapping::{Fault, FaultKind, Text};
use crate::model::{DeclId, SchemaId, Target};

impl Reviewer<'_> {
    pub(super) fn resolve_prose_links(&mut self) {
        // Links are resolved in the file as it is now, where the spans of an earlier table mean nothing.
        let module = self.module;
        for &link in &module.table.links {
            if !(self.wanted)(link.span) || module.is_stale(self.model) {
                continue;
            }
            for (span, target) in self.model.resolve_link(module.file, link) {
                self.out.mentions.push(Mention { span, target });
            }
        }
    }

    /// Adds the names in a text, and checks the schema and the label of each link that stands for one of them.
    pub(super) fn add_mentions(&mut self, text: &Text, mentions: &[Mention]) {
        self.out.mentions.extend(mentions);
        for link in &text.links {
            let span = text.locate(link.range.clone());
            let linked: Vec<Mention> = mentions.iter().copied().filter(|it| it.span.overlaps(span)).collect();

            let schema = self.model.find_schema(self.module.file, link.schema);
            if let Some(schema) = schema {
                self.out.mentions.push(Mention { span: link.schema_span, target: Target::Schema(schema) });
            }

            self.check_label(link, &text.value[link.range.clone()], &linked);
            if let Some(&Mention { target: Target::Decl(decl), .. }) = linked.first() {
                self.check_linked_schema(link, schema, decl);
            }
        }
    }

    /// Readers see only the label, so ELF 5006 wants it to repeat the `name`.
    fn check_label(&mut self, link: &Link, name: &str, linked: &[Mention]) {
        let source = &self.module.source.text;
        for word in link.written.label_words(source) {
            if let Some(same) =
                linked.iter().find(|it| it.span.of(source).eq_ignore_ascii_case(word.of(source)))
            {
                self.out.mentions.push(Mention { span: word, target: same.target });
            }
        }

        let Some(span) = link.written.label else { return };
        if !linked.is_empty() && !last_name(&link.label).eq_ignore_ascii_case(last_name(name)) {
            let message = format!("the link to `{name}` is labelled `{}`", link.label);
            self.out.faults.push(Fault::new(FaultKind::WrongLabel, span, message).fixed_by(span, name));
        }
    }

    fn check_linked_schema(&mut self, link: &Link, schema: Option<SchemaId>, decl: DeclId) {
        let model = self.model;
        if schema.is_some_and(|it| model.reachable(it, model.decl(decl).name.sym).is_some()) {
            return;
        }

        let span = link.schema_span;
        let home = model.schema_name(model.home(decl));
        let written = span.of(&self.module.source.text);
        let message = format!("`{}` is declared in `{home}`, not in `{written}`", model.decl_name(decl));
        self.out.faults.push(Fault::new(FaultKind::WrongSource, span, message).fixed_by(span, home));
    }
}

fn last_name(dotted: &str) -> &str {
    dotted.rsplit('.').next().unwrap_or_default().trim()
}
