//! The dotted names in remarks: tags (7.1.6.3), and the `<<express:…>>` links of published schemas.

use super::{AttrId, DeclId, Location, Model, SchemaId, Target};
use crate::syntax::ast::{TypeId, Variable, VariableId};
use crate::syntax::{Remark, RemarkLink, Span, Sym};
use crate::workspace::FileId;

/// A dotted name such as `schema.entity.wr:WR1.__note`, with spans in its file.
#[derive(Debug, Default)]
pub struct Tag {
    /// The leading parts that name something.
    pub parts: Vec<(Span, Target)>,
    /// The part after them, if it names nothing.
    pub unknown: Option<Span>,
    /// `__note` and the like, or the label of an informal proposition: text about the last part that
    /// is not its description.
    pub suffix: Option<Span>,
}

impl Tag {
    /// What the whole name means.
    pub fn subject(&self) -> Option<Target> {
        self.parts.last().filter(|_| self.unknown.is_none()).map(|&(_, target)| target)
    }
}

impl Model {
    /// The schema that a remark belongs to: the one around it, else the one before, else the first.
    pub fn schema_near(&self, file: FileId, offset: u32) -> Option<SchemaId> {
        let named = || self.schemas_in(file).filter(|&schema| self.schema(schema).name.is_some());
        named()
            .take_while(|&it| self.placed(self.schema(it).head()).span.start <= offset)
            .last()
            .or(named().next())
    }

    /// Where its text ends in its file: after `END_SCHEMA`, the remark on that line, and the tagged remarks that follow.
    pub fn end_of(&self, schema: SchemaId) -> u32 {
        let file = self.file(self.schema(schema).file);
        let end = self.schema(schema).pieces().next_back().map_or(0, |it| self.placed(it).span.end);
        let next =
            file.parsed.pieces.iter().map(|it| it.span.start).find(|&it| it >= end).unwrap_or(u32::MAX);
        let is_own = |it: &&Remark| {
            it.tag.is_some() || !Span { start: end, end: it.span.start }.of(&file.text).contains(['\r', '\n'])
        };
        let after =
            file.parsed.remarks.iter().filter(|it| (end..next).contains(&it.span.start)).rfind(is_own);
        after.map_or(end, |it| it.span.end)
    }

    pub fn resolve_tag(&self, Location { file, span }: Location) -> Tag {
        let text = &self.file(file).text;
        let mut tag = Tag::default();
        let mut start = span.start;
        // `entity.SELF\supertype.attribute` names a redeclaration.
        let mut group = None;
        for part in span.of(text).split('.') {
            let whole = Span::new(0, part.len()).shifted(start);
            start = whole.end + 1;
            let (prefix, name) = part.split_once([':', '\\']).unwrap_or(("", part));
            let span = Span { start: whole.end - name.len() as u32, end: whole.end };
            let (last, subtype) = (tag.parts.last().map(|&(_, owner)| owner), group.take());
            let owner = subtype.or(last);
            let found = match owner {
                _ if name.starts_with("__")
                    || owner.is_some_and(|owner| self.is_prose(owner, prefix, name)) =>
                {
                    tag.suffix = Some(whole);
                    break;
                }
                Some(Target::Decl(entity)) if prefix.eq_ignore_ascii_case("self") => {
                    group = owner;
                    self.group(entity, Sym::new(name)).map(Target::Decl)
                }
                Some(Target::Decl(entity)) if subtype.is_some() => {
                    self.in_group(entity, last, Sym::new(name))
                }
                Some(owner) => self.member(owner, prefix, Sym::new(name)),
                None => self.first_part(file, span.start, Sym::new(name)),
            };
            match found {
                Some(target) => tag.parts.push((span, target)),
                None => {
                    tag.unknown = Some(span);
                    break;
                }
            }
        }
        if group.is_some() && tag.unknown.is_none() {
            // It speaks of some redeclaration, not of the supertype.
            tag.suffix = tag.parts.last().map(|&(span, _)| span);
        }
        tag
    }

    /// The names in a link's target, and those in its label that repeat one.
    pub fn resolve_link(&self, file: FileId, link: RemarkLink) -> Vec<(Span, Target)> {
        let (text, parts) =
            (&self.file(file).text, self.resolve_tag(Location { file, span: link.target }).parts);
        let repeated = |word: Span| {
            let same = parts.iter().rfind(|(span, _)| span.of(text).eq_ignore_ascii_case(word.of(text)))?;
            Some((word, same.1))
        };
        link.label_words(text).filter_map(repeated).chain(parts.iter().copied()).collect()
    }

    /// The attribute `SELF\group.name` of an entity, in its narrowest redeclaration there.
    fn in_group(&self, entity: DeclId, group: Option<Target>, name: Sym) -> Option<Target> {
        let Some(Target::Decl(group)) = group else { return None };
        let all = || self.ancestors(entity).iter().flat_map(|&it| self.own_attributes(it));
        let inherited = self.find_attribute(group, name).first().map(|&it| self.lineage(it));
        let mut named = all().filter(|&it| self.attribute(it).name.sym == name);
        // After RENAMED, the tag may have the new name.
        let is_of_group = |it: &AttrId| self.redeclared_chain(*it).any(|it| self.is_a(group, it.entity));
        named
            .find(|it| inherited.map_or_else(|| is_of_group(it), |lineage| self.lineage(*it) == lineage))
            .map(Target::Attribute)
    }

    /// A tag starts in the scope where the remark stands, or with a schema's name.
    fn first_part(&self, file: FileId, offset: u32, name: Sym) -> Option<Target> {
        let schema = self.schema_near(file, offset);
        if schema.is_some_and(|schema| self.schema(schema).name == Some(name)) {
            return schema.map(Target::Schema);
        }
        let around = self.piece_at(file, offset).into_iter().flat_map(|piece| {
            let inside = offset - self.placed(piece).span.start;
            self.decls_in(piece).filter(move |&decl| self.decl(decl).span.touches(inside))
        });
        let latest_variable = || {
            let piece = self.piece_at(file, offset)?;
            let is_it = |it: &Variable| {
                it.ty.is_none() && it.name.sym == name && self.locate(piece, it.name.span).span.start < offset
            };
            Some(Target::Variable(
                piece,
                VariableId(self.piece(piece).variables.iter().rposition(is_it)? as u32),
            ))
        };
        (latest_variable())
            .or_else(|| around.filter_map(|decl| self.member(Target::Decl(decl), "", name)).last())
            .or_else(|| self.find_schema(file, name).map(Target::Schema))
            .or_else(|| self.visible(schema?, name).map(Target::Decl))
            .or_else(|| self.items_named(schema?, name).next().map(|(ty, index)| Target::Item(ty, index)))
    }

    fn member(&self, owner: Target, prefix: &str, name: Sym) -> Option<Target> {
        let wanted = |target: &Target| match prefix.to_ascii_lowercase().as_str() {
            "wr" => matches!(target, Target::DomainRule(..)),
            "ur" => matches!(target, Target::UniqueRule(..)),
            _ => true,
        };
        match owner {
            Target::Schema(schema) => self.reachable(schema, name).map(Target::Decl),
            Target::Decl(decl) => {
                let named = |target: &Target| self.name_of(*target).eq_ignore_ascii_case(name.as_str());
                self.members(decl).into_iter().filter(wanted).find(named)
            }
            _ => None,
        }
    }

    /// What a tag can name inside a declaration: its own members first.
    pub fn members(&self, id: DeclId) -> Vec<Target> {
        let (decl, piece) = (self.decl(id), self.piece_of(id));
        let mut members: Vec<Target> = self.own_attributes(id).map(Target::Attribute).collect();
        members.extend((0..decl.rules.len() as u32).map(|index| Target::DomainRule(id, index)));
        members.extend((0..decl.unique_rules().len() as u32).map(|index| Target::UniqueRule(id, index)));
        if let Some(algorithm) = decl.algorithm() {
            let variables = algorithm.parameters.iter().chain(&algorithm.locals);
            members.extend(variables.map(|&variable| Target::Variable(piece, variable)));
            members.extend(self.children(id).map(Target::Decl));
            let (ast, inside) = (self.piece(piece), |span: Span| decl.span.overlaps(span));
            let untyped =
                ast.variables.iter().zip(0..).filter(|(it, _)| it.ty.is_none() && inside(it.name.span));
            members.extend(untyped.map(|(_, index)| Target::Variable(piece, VariableId(index))));
            let labelled =
                ast.types.iter().zip(0..).filter(|(it, _)| it.kind.label().is_some() && inside(it.span));
            members.extend(labelled.map(|(_, index)| Target::TypeLabel(piece, TypeId(index))));
            // Published rules describe their populations as if they were parameters.
            members.extend(
                algorithm.populations.iter().filter_map(|it| self.lookup(id, it.sym)).map(Target::Decl),
            );
        } else if decl.enumeration().is_some() {
            members
                .extend(self.items(self.home(id), id).into_iter().map(|(ty, index)| Target::Item(ty, index)));
        } else if self.is_entity(id) {
            let inherited =
                self.ancestors(id)[1..].iter().flat_map(|&ancestor| self.own_attributes(ancestor));
            members.extend(inherited.map(Target::Attribute));
        }
        members
    }

    /// An informal proposition, `wr:IP1` or `ip:IP1`, and a function's `return` exist only as prose.
    fn is_prose(&self, owner: Target, prefix: &str, name: &str) -> bool {
        let is_function = matches!(owner, Target::Decl(decl) if self.decl(decl).algorithm().is_some());
        matches!(name.as_bytes(), [b'I' | b'i', b'P' | b'p', b'0'..=b'9', ..])
            || prefix.eq_ignore_ascii_case("ip")
            || (is_function && name.eq_ignore_ascii_case("return"))
    }
}
