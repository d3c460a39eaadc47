//! A route as a reference path in the published layout: one step a line, with no level left out.

use super::Suggester;
use super::graph::{Cast, Join, Step};
use super::search::Plan;
use crate::mapping::need::{self, Need};
use crate::model::{DeclId, Model, SchemaId, Ty, add};
use crate::syntax::ast::{DeclKind, Underlying};

struct Writer<'a> {
    model: &'a Model,
    mim: SchemaId,
    lines: Vec<String>,
    named: Vec<DeclId>,
    needs: Vec<Need>,
}

/// One level on the way from a type to one of its entities.
#[derive(Clone, Copy)]
enum Level {
    /// The list that has the member is the select's own, a base's, or this extension's.
    Member {
        select: DeclId,
        extension: Option<DeclId>,
        member: DeclId,
    },
    Underlying {
        ty: DeclId,
        inner: DeclId,
        depth: usize,
    },
}

impl Suggester<'_> {
    /// `constraints` has the texts for each instance. Also gives what the MIM lacks for it.
    pub(super) fn write(&self, plan: &Plan, constraints: &[Vec<String>]) -> (String, Vec<Need>) {
        let (model, mim) = (self.graph.model, self.graph.mim);
        let mut writer = Writer { model, mim, lines: Vec::new(), named: Vec::new(), needs: Vec::new() };
        let first = plan.joins[0];
        if first.from == first.to && plan.steps.first().is_none_or(|it| it.is_backwards()) {
            let start = writer.name(first.from).to_owned();
            writer.lines.push(start);
        }
        for (index, &join) in plan.joins.iter().enumerate() {
            writer.cast(join);
            writer.lines.extend(constraints.get(index).into_iter().flatten().cloned());
            if let Some(&step) = plan.steps.get(index) {
                self.step(&mut writer, step, join, plan.joins.get(index + 1).copied());
            }
        }
        let Writer { lines, named, mut needs, .. } = writer;
        let lacking = named.into_iter().filter(|&it| !self.judge.images.interfaces(mim, &[it]));
        needs.extend(lacking.map(Need::Import));
        (lines.join("\n"), needs)
    }

    fn step(&self, writer: &mut Writer, step: Step, before: Join, after: Option<Join>) {
        let (model, link) = (writer.model, self.graph.link(step));
        writer.name(link.attribute.entity);
        let term = format!("{}{}", model.qualified_name(link.attribute), "[i]".repeat(depth(&link.ty)));
        let (outer, join) = (link.ty.named(), if step.is_backwards() { Some(before) } else { after });
        let (Some(outer), Some(join)) = (outer, join) else {
            let select = outer.filter(|&it| model.decl(it).select().is_some());
            let end = select.map(|it| format!(" -> {}", writer.name(it))).unwrap_or_default();
            return writer.lines.push(term + &end);
        };
        let inner = match join.cast {
            Cast::Extend(select) => select,
            _ if step.is_backwards() => join.to,
            _ => join.from,
        };
        let mut lines = vec![match step.is_backwards() {
            true => format!("{} <- {term}", writer.name(outer)),
            false => format!("{term} -> {}", writer.name(outer)),
        }];
        for level in levels(model, writer.mim, outer, inner) {
            lines.extend(writer.level(level, step.is_backwards()));
        }
        if let Cast::Extend(select) = join.cast {
            let (name, member) = (need::extension_name(model, writer.mim, select), join.from);
            lines.extend(selecting(
                model.decl_name(select),
                &name,
                model.decl_name(member),
                step.is_backwards(),
            ));
            add(&mut writer.needs, [Need::Member { select, member }]);
        }
        if step.is_backwards() {
            lines.reverse();
        }
        writer.lines.extend(lines);
    }
}

impl<'a> Writer<'a> {
    fn name(&mut self, decl: DeclId) -> &'a str {
        add(&mut self.named, [decl]);
        self.model.decl_name(decl)
    }

    fn cast(&mut self, Join { from, to, cast }: Join) {
        match cast {
            Cast::Up(_) => self.up(from, to),
            Cast::Down(_) => self.down(from, to),
            Cast::Across(subtype) => {
                self.down(from, subtype);
                self.up(subtype, to);
            }
            Cast::Around { subtype, supertype } => {
                self.down(from, subtype);
                self.up(subtype, supertype);
                self.down(supertype, to);
            }
            Cast::Beside(supertype) => {
                self.up(from, supertype);
                self.down(supertype, to);
            }
            Cast::Extend(_) => {}
        }
    }

    fn up(&mut self, from: DeclId, to: DeclId) {
        for pair in ladder(self.model, from, to).windows(2) {
            let line = format!("{} <= {}", self.name(pair[0]), self.name(pair[1]));
            self.lines.push(line);
        }
    }

    fn down(&mut self, from: DeclId, to: DeclId) {
        for pair in ladder(self.model, to, from).windows(2).rev() {
            let line = format!("{} => {}", self.name(pair[1]), self.name(pair[0]));
            self.lines.push(line);
        }
    }

    /// From the outside in; they are read in reverse on the way `upward`.
    fn level(&mut self, level: Level, upward: bool) -> Vec<String> {
        match level {
            Level::Member { select, extension, member } => selecting(
                self.name(select),
                self.name(extension.unwrap_or(select)),
                self.name(member),
                upward,
            ),
            Level::Underlying { ty, inner, depth: 0 } => {
                vec![format!("{} = {}", self.name(ty), self.name(inner))]
            }
            Level::Underlying { ty, inner, depth } => {
                let (ty, inner) = (format!("{}{}", self.name(ty), "[i]".repeat(depth)), self.name(inner));
                vec![if upward { format!("{inner} <- {ty}") } else { format!("{ty} -> {inner}") }]
            }
        }
    }
}

fn selecting(select: &str, list: &str, member: &str, upward: bool) -> Vec<String> {
    let extended = if upward { format!("{list} <* {select}") } else { format!("{select} *> {list}") };
    (list != select).then_some(extended).into_iter().chain([format!("{list} = {member}")]).collect()
}

fn depth(ty: &Ty) -> usize {
    if let Ty::Aggregate(_, element) = ty { 1 + depth(element) } else { 0 }
}

/// From a subtype up to one of its supertypes, with both.
fn ladder(model: &Model, from: DeclId, to: DeclId) -> Vec<DeclId> {
    let next = |&at: &DeclId| model.supertypes(at).find(|&it| !model.same(at, to) && model.is_a(it, to));
    std::iter::successors(Some(from), next).take(model.ancestors(from).len()).collect()
}

/// The fewest levels from `outer` to `inner`; none if there is no way.
fn levels(model: &Model, mim: SchemaId, outer: DeclId, inner: DeclId) -> Vec<Level> {
    // Each type with the level that leads to it, and the index of the type before.
    let (mut reached, mut done) = (vec![(outer, None::<(Level, usize)>)], 0);
    let mut seen = rustc_hash::FxHashSet::from_iter([outer]);
    while let Some(&(ty, mut way)) = reached.get(done) {
        if model.same(ty, inner) {
            let mut levels = Vec::new();
            while let Some((level, before)) = way {
                levels.insert(0, level);
                way = reached[before].1;
            }
            return levels;
        }
        let next = inside(model, mim, ty).into_iter().filter(|it| seen.insert(it.0));
        reached.extend(next.map(|(it, level)| (it, Some((level, done)))));
        done += 1;
    }
    Vec::new()
}

fn inside(model: &Model, mim: SchemaId, ty: DeclId) -> Vec<(DeclId, Level)> {
    if let DeclKind::Type(Underlying::Concrete(written)) = model.decl(ty).kind {
        let written = model.written_type(ty, written);
        let level = |inner| (inner, Level::Underlying { ty, inner, depth: depth(&written) });
        return written.named().map(level).into_iter().collect();
    }
    let (bases, mut found) = (model.bases(ty), Vec::new());
    let mut family = model.decl(ty).select().map_or(Vec::new(), |_| model.family(mim, ty));
    family.sort_by_key(|&it| model.home(it) != mim);
    for part in family {
        let extension = Some(part).filter(|it| !bases.contains(it));
        found.extend(
            model
                .own_members(part)
                .flatten()
                .map(|member| (member, Level::Member { select: ty, extension, member })),
        );
    }
    found
}
