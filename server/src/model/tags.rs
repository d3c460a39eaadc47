//! The dotted names in remarks: tags (7.1.6.3), and the `<<express:…>>` links of published schemas.
//!
//! In `(*"geometry.point.wr:WR1.__note" … *)`, `geometry` is looked up from the place of the remark. `point` is then
//! sought in that schema, and `WR1` among the domain rules of that entity. `__note` names nothing, and is the suffix.

use super::{AttrId, DeclId, Location, Model, PieceId, SchemaId, Target};
use crate::syntax::ast::{Algorithm, TypeId, VariableId};
use crate::syntax::{RemarkLink, Span, Sym};
use crate::workspace::FileId;

/// A dotted name such as `schema.entity.wr:WR1.__note`, with spans in its file.
#[derive(Debug, Default)]
pub struct Tag {
    /// The leading parts that name something.
    pub parts: Vec<(Span, Target)>,
    /// The part after them, if it names nothing.
    pub unknown: Option<Span>,
    /// A part such as `__note`, or the label of an informal proposition. With it, the remark is about the last of
    /// `parts`, but is not its description.
    pub suffix: Option<Span>,
}

impl Tag {
    /// Returns what the whole name means.
    pub fn subject(&self) -> Option<Target> {
        if self.unknown.is_some() {
            return None;
        }
        self.last_target()
    }

    fn last_target(&self) -> Option<Target> {
        self.parts.last().map(|&(_, target)| target)
    }
}

/// What stands between two dots of a tag.
struct TagPart<'t> {
    /// The `wr` of `wr:WR1`, or the `SELF` of `SELF\supertype`. It is empty for a plain name.
    prefix: &'t str,
    name: &'t str,
    span: Span,
    name_span: Span,
}

impl<'t> TagPart<'t> {
    fn new(text: &'t str, start: u32) -> TagPart<'t> {
        let (prefix, name) = text.split_once([':', '\\']).unwrap_or(("", text));
        let span = Span::new(0, text.len()).shifted(start);
        let name_span = Span { start: span.end - name.len() as u32, end: span.end };
        TagPart { prefix, name, span, name_span }
    }
}

impl Model {
    /// Returns the schema that a remark belongs to: the one around it, else the one before it, else the first.
    pub fn schema_near(&self, file: FileId, offset: u32) -> Option<SchemaId> {
        let mut named = self.schemas_in(file).filter(|&schema| self.schema(schema).name.is_some());

        let mut nearest = named.next()?;
        for schema in named {
            if self.placed(self.schema(schema).head()).span.start > offset {
                break;
            }
            nearest = schema;
        }
        Some(nearest)
    }

    /// Returns where the text of a schema ends in its file. That is after `END_SCHEMA`, the remark on that line, and
    /// the tagged remarks that follow.
    pub fn end_of(&self, schema: SchemaId) -> u32 {
        let file = self.file(self.schema(schema).file);
        let code_end = self.schema(schema).pieces().next_back().map_or(0, |it| self.placed(it).span.end);
        let mut piece_starts = file.parsed.pieces.iter().map(|it| it.span.start);
        let next_start = piece_starts.find(|&start| start >= code_end).unwrap_or(u32::MAX);

        for remark in file.parsed.remarks.iter().rev() {
            if !(code_end..next_start).contains(&remark.span.start) {
                continue;
            }
            let gap = Span { start: code_end, end: remark.span.start };
            if remark.tag.is_some() || !gap.of(&file.text).contains(['\r', '\n']) {
                return remark.span.end;
            }
        }
        code_end
    }

    /// Resolves the dotted name at a location, as far as its parts name something.
    pub fn resolve_tag(&self, Location { file, span }: Location) -> Tag {
        let mut tag = Tag::default();
        let mut start = span.start;

        // `entity.SELF\supertype.attribute` names a redeclaration. This is the entity, just after the `SELF` part.
        let mut redeclaring_entity = None;

        for text in span.of(&self.file(file).text).split('.') {
            let part = TagPart::new(text, start);
            start = part.span.end + 1;

            let subtype = redeclaring_entity.take();
            let owner = subtype.map(Target::Decl).or(tag.last_target());
            if self.is_suffix(owner, &part) {
                tag.suffix = Some(part.span);
                return tag;
            }

            let name = Sym::new(part.name);
            let found = match owner {
                None => self.find_first_part(file, part.name_span.start, name),
                Some(Target::Decl(entity)) if part.prefix.eq_ignore_ascii_case("self") => {
                    redeclaring_entity = Some(entity);
                    self.find_group(entity, name).map(Target::Decl)
                }
                Some(owner) => match (subtype, tag.last_target()) {
                    (Some(entity), Some(Target::Decl(group))) => {
                        self.find_redeclaration(entity, group, name).map(Target::Attribute)
                    }
                    _ => self.find_member(owner, part.prefix, name),
                },
            };
            let Some(target) = found else {
                tag.unknown = Some(part.name_span);
                return tag;
            };
            tag.parts.push((part.name_span, target));
        }

        // A tag that ends in `SELF\supertype` speaks of some redeclaration, and not of the supertype.
        if redeclaring_entity.is_some() {
            tag.suffix = tag.parts.last().map(|&(span, _)| span);
        }
        tag
    }

    /// Resolves the names in a link's target, and the words in its label that repeat one of them.
    pub fn resolve_link(&self, file: FileId, link: RemarkLink) -> Vec<(Span, Target)> {
        let text = &self.file(file).text;
        let parts = self.resolve_tag(Location { file, span: link.target }).parts;

        let mut names = Vec::new();
        for word in link.label_words(text) {
            let repeated = parts.iter().rfind(|(span, _)| span.of(text).eq_ignore_ascii_case(word.of(text)));
            if let Some(&(_, target)) = repeated {
                names.push((word, target));
            }
        }
        names.extend(parts);
        names
    }

    /// Returns whether a part names something that exists only as prose: `__note` and the like, an informal
    /// proposition such as `wr:IP1` or `ip:IP1`, or the `return` of a function.
    fn is_suffix(&self, owner: Option<Target>, part: &TagPart) -> bool {
        if part.name.starts_with("__") {
            return true;
        }
        let Some(owner) = owner else { return false };

        let is_informal_proposition = part.prefix.eq_ignore_ascii_case("ip")
            || matches!(part.name.as_bytes(), [b'I' | b'i', b'P' | b'p', b'0'..=b'9', ..]);
        let is_algorithm = matches!(owner, Target::Decl(decl) if self.decl(decl).algorithm().is_some());
        is_informal_proposition || (is_algorithm && part.name.eq_ignore_ascii_case("return"))
    }

    /// Finds the attribute `SELF\group.name` of an entity, in its narrowest redeclaration there.
    fn find_redeclaration(&self, entity: DeclId, group: DeclId, name: Sym) -> Option<AttrId> {
        let mut named =
            self.attributes_of_ancestors(entity).filter(|&it| self.attribute(it).name.sym == name);

        if let Some(&original) = self.find_attribute(group, name).first() {
            let lineage = self.attribute_identity(original);
            return named.find(|&it| self.attribute_identity(it) == lineage);
        }

        // After RENAMED, the tag may have the new name, which the group does not know.
        named.find(|&id| self.redeclared_chain(id).any(|it| self.is_a(group, it.entity)))
    }

    /// Finds what a tag starts with: something in scope at `offset`, or a schema.
    fn find_first_part(&self, file: FileId, offset: u32, name: Sym) -> Option<Target> {
        let schema = self.schema_near(file, offset);
        if let Some(schema) = schema
            && self.schema(schema).name == Some(name)
        {
            return Some(Target::Schema(schema));
        }

        if let Some(piece) = self.piece_at(file, offset)
            && let Some(local) = self.find_in_piece(piece, offset, name)
        {
            return Some(local);
        }
        if let Some(other) = self.find_schema(file, name) {
            return Some(Target::Schema(other));
        }

        let schema = schema?;
        if let Some(decl) = self.visible(schema, name) {
            return Some(Target::Decl(decl));
        }
        let (ty, index) = self.items_named(schema, name).next()?;
        Some(Target::Item(ty, index))
    }

    /// Finds the latest variable of a QUERY, an ALIAS or a REPEAT before `offset`. If there is none, finds a member of
    /// the innermost declaration around `offset` that has one of this name.
    fn find_in_piece(&self, piece: PieceId, offset: u32, name: Sym) -> Option<Target> {
        for (index, variable) in self.piece(piece).variables.iter().enumerate().rev() {
            if variable.ty.is_none()
                && variable.name.sym == name
                && self.locate(piece, variable.name.span).span.start < offset
            {
                return Some(Target::Variable(piece, VariableId(index as u32)));
            }
        }

        let offset_in_piece = offset - self.placed(piece).span.start;
        let around = self.decls_in(piece).filter(|&decl| self.decl(decl).span.touches(offset_in_piece));
        around.filter_map(|decl| self.find_member(Target::Decl(decl), "", name)).last()
    }

    /// Finds what `name` means inside `owner`. The prefixes `wr` and `ur` ask for a kind of rule.
    fn find_member(&self, owner: Target, prefix: &str, name: Sym) -> Option<Target> {
        let mut members = match owner {
            Target::Schema(schema) => return self.reachable(schema, name).map(Target::Decl),
            Target::Decl(decl) => self.taggable_members(decl),
            _ => return None,
        };

        if prefix.eq_ignore_ascii_case("wr") {
            members.retain(|it| matches!(it, Target::DomainRule(..)));
        } else if prefix.eq_ignore_ascii_case("ur") {
            members.retain(|it| matches!(it, Target::UniqueRule(..)));
        }
        members.into_iter().find(|&it| self.name_of(it).eq_ignore_ascii_case(name.as_str()))
    }

    /// Returns all that a tag can name inside a declaration. Its own members come first.
    pub fn taggable_members(&self, id: DeclId) -> Vec<Target> {
        let decl = self.decl(id);
        let mut members: Vec<Target> = self.own_attributes(id).map(Target::Attribute).collect();
        members.extend((0..decl.rules.len() as u32).map(|index| Target::DomainRule(id, index)));
        members.extend((0..decl.unique_rules().len() as u32).map(|index| Target::UniqueRule(id, index)));

        if let Some(algorithm) = decl.algorithm() {
            self.add_algorithm_members(id, algorithm, &mut members);
        } else if decl.enumeration().is_some() {
            for (ty, index) in self.enumeration_items(self.home(id), id) {
                members.push(Target::Item(ty, index));
            }
        } else if self.is_entity(id) {
            for &supertype in &self.ancestors(id)[1..] {
                members.extend(self.own_attributes(supertype).map(Target::Attribute));
            }
        }
        members
    }

    fn add_algorithm_members(&self, id: DeclId, algorithm: &Algorithm, members: &mut Vec<Target>) {
        let piece = self.piece_of(id);
        let span = self.decl(id).span;

        for &variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            members.push(Target::Variable(piece, variable));
        }
        members.extend(self.children(id).map(Target::Decl));

        // The variables without a written type are those of QUERY, ALIAS and REPEAT.
        for (variable, index) in self.piece(piece).variables.iter().zip(0..) {
            if variable.ty.is_none() && span.overlaps(variable.name.span) {
                members.push(Target::Variable(piece, VariableId(index)));
            }
        }
        for (ty, index) in self.piece(piece).types.iter().zip(0..) {
            if ty.kind.label().is_some() && span.overlaps(ty.span) {
                members.push(Target::TypeLabel(piece, TypeId(index)));
            }
        }

        // Published rules describe their populations as if they were parameters.
        for population in &algorithm.populations {
            members.extend(self.lookup(id, population.sym).map(Target::Decl));
        }
    }
}
