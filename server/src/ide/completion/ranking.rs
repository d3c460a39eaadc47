//! The order of completions. To each candidate's first guess it adds what the text around the cursor
//! suggests, and how often the name is used near here and anywhere.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, FITTING, Site};
use super::{Completion, Completions};
use crate::ide::search::fuzzy;
use crate::ide::{add_import, hover};
use crate::model::{Level, SchemaId, Target, part_numbers};
use crate::syntax::Sym;
use crate::syntax::ast::Name;

/// With more than this, the client is told to ask again as the word grows.
const MAX_ITEMS: usize = 1000;
/// For up to two letters, after which it asks again anyway.
const MAX_AT_FIRST: usize = 300;
const MAX_FOREIGN: usize = 25;
/// Finding a description takes a search, so only the first few get theirs.
const DESCRIBED: usize = 8;
/// How many pieces before and after the cursor count as near.
const NEIGHBOURHOOD: usize = 150;

pub fn finish(site: &Site, mut names: Vec<Candidate>, keywords: Vec<Completion>) -> Completions {
    let (model, clues) = (site.model, if names.len() > 1 { Clues::new(site) } else { Clues::default() });
    for candidate in &mut names {
        candidate.score += clues.weigh(site, candidate);
    }
    let is_prefix = |name: &str| fuzzy(site.typed, name).is_some_and(|fit| fit <= 1);
    let mut ranked: Vec<(bool, Candidate)> = names.into_iter().map(|it| (!is_prefix(&it.name), it)).collect();
    ranked.sort_by(|(a_far, a), (b_far, b)| {
        a_far
            .cmp(b_far)
            .then(b.score.total_cmp(&a.score))
            .then_with(|| (&a.name, a.target).cmp(&(&b.name, b.target)))
    });

    let limit = if site.typed.len() <= 2 { MAX_AT_FIRST } else { MAX_ITEMS };
    // Names that are not imported are looked for from the second letter on, and letters in order from the third.
    let mut incomplete =
        site.typed.len() <= 2 && !(ranked.is_empty() && site.typed.is_empty()) || ranked.len() > limit;
    let (mut items, mut keywords, mut seen, mut foreign) =
        (Vec::new(), Some(keywords), FxHashSet::default(), 0);
    for (is_far, candidate) in
        ranked.into_iter().filter(|(_, it)| seen.insert(it.name.to_ascii_lowercase())).take(limit)
    {
        // Keywords come after what is near or fits; at once, if the word is in their upper case.
        let shouts = site.typed.len() > 1 && !site.typed.contains(char::is_lowercase);
        if is_far || candidate.foreign || (shouts && candidate.score < FITTING) || items.len() >= DESCRIBED {
            items.extend(keywords.take().into_iter().flatten());
        }
        let mut item = Completion { label: candidate.name, ..Completion::of(model, candidate.target) };
        if let (true, Target::Decl(decl)) = (candidate.foreign, candidate.target) {
            foreign += 1;
            if foreign > MAX_FOREIGN {
                incomplete = true;
                continue;
            }
            item.detail.push_str(" (adds the import)");
            item.also.push(add_import::edit(model, site.schema, decl));
        }
        item.documentation =
            (items.len() < DESCRIBED).then(|| hover::summary(model, candidate.target)).flatten();
        items.push(item);
    }
    items.extend(keywords.into_iter().flatten());
    Completions { span: site.word, items, incomplete }
}

#[derive(Default)]
struct Clues {
    /// How strongly each name is mentioned around the cursor.
    near: FxHashMap<Sym, f32>,
    /// The words of the name that is being declared, which its types tend to share.
    words: Vec<String>,
    /// The other names in the list that the cursor is in, and its two neighbours if the list is sorted.
    listed: FxHashSet<Sym>,
    between: Option<(Option<Sym>, Option<Sym>)>,
    /// Names that this schema mentions, or that an import here lists, and that mean nothing yet.
    missing: FxHashSet<Sym>,
    /// The part that the remark on this import gives.
    part: Option<u32>,
}

impl Clues {
    fn new(site: &Site) -> Clues {
        let (model, mut clues) = (site.model, Clues::default());
        let Some(here) = site.piece else { return clues };
        let pieces = model
            .schema(site.schema)
            .pieces()
            .filter(|it| it.index().abs_diff(here.index()) <= NEIGHBOURHOOD);
        for piece in pieces {
            let weight = 1.0 + 4.0 / (1 + piece.index().abs_diff(here.index())) as f32;
            for &(name, count) in model.piece(piece).mentions() {
                *clues.near.entry(name).or_default() += weight * count as f32;
            }
        }
        let (piece, import) = (model.piece(here), model.import_of(here));
        if let Some(import) = import {
            clues.missing = clues
                .near
                .keys()
                .copied()
                .filter(|&name| model.visible(site.schema, name).is_none())
                .collect();
            let remark = model.import_remark(import);
            clues.part = remark
                .and_then(|it| part_numbers(&model.file(site.file).text, it.content).next())
                .map(|(_, part)| part);
        }
        let decl = site.context.map(|it| model.decl(it));
        let attribute = decl.and_then(|it| it.attributes().iter().find(|it| it.span.touches(site.inside())));
        let variable =
            piece.variables.iter().find(|it| it.ty.is_some_and(|ty| piece[ty].span.touches(site.inside())));
        let declared = attribute.map(|it| it.name).or(variable.map(|it| it.name)).or(decl.map(|it| it.name));
        let declared = declared.map(|it| it.sym).or(model.schema(site.schema).name);
        clues.words = declared.iter().flat_map(|it| it.as_str().split('_')).map(str::to_owned).collect();

        let schemas = || {
            model.schema(site.schema).imports().map(|it| (model.import(it).piece, model.interface(it).schema))
        };
        let is_here = |name: &Name| name.span.touches(site.inside());
        let list: Vec<(bool, Sym)> = match (&piece.interface, decl) {
            (Some(_), _) if site.prefix.back(0) == "FROM" => {
                schemas().map(|(piece, name)| (piece == here, name.sym)).collect()
            }
            (Some(interface), _) => {
                interface.items.iter().map(|it| (is_here(&it.name), it.name.sym)).collect()
            }
            (_, Some(decl)) if matches!(site.prefix.back(0), "(" | ",") => {
                let lists = decl.name_lists().into_iter().find(|list| list.iter().any(is_here));
                lists.into_iter().flatten().map(|name| (is_here(name), name.sym)).collect()
            }
            _ => Vec::new(),
        };
        let others: Vec<Sym> = list.iter().filter(|(here, _)| !here).map(|&(_, name)| name).collect();
        let in_order = others.windows(2).filter(|pair| pair[0].as_str() <= pair[1].as_str()).count();
        if let Some(at) = list
            .iter()
            .position(|(here, _)| *here)
            .filter(|_| 4 * in_order >= 3 * others.len().saturating_sub(1))
        {
            clues.between = Some((at.checked_sub(1).map(|before| others[before]), others.get(at).copied()));
        }
        clues.listed = others.into_iter().collect();
        clues
    }

    fn weigh(&self, site: &Site, candidate: &Candidate) -> f32 {
        let (model, name) = (site.model, Sym::new(&candidate.name));
        let flag = |holds: bool, weight: f32| if holds { weight } else { 0.0 };
        let words: Vec<&str> = name.as_str().split('_').collect();
        let shared = words.iter().filter(|word| self.words.iter().any(|it| it == *word)).count() as f32;
        let likeness = shared / words.len() as f32 * 18.0
            + shared * 7.0
            + flag(words.last().copied() == self.words.last().map(String::as_str), 8.0);
        let in_place = self.between.is_some_and(|(before, after)| {
            before.is_none_or(|it| it.as_str() < name.as_str())
                && after.is_none_or(|it| name.as_str() < it.as_str())
        });
        let near = self.near.get(&name).map_or(0.0, |weight| 12.0 + 7.0 * weight.ln());
        let common = 5.0 * (1.0 + model.popularity(name) as f32).ln();
        let own = match candidate.target {
            Target::Schema(schema) if site.prefix.back(0) == "FROM" => self.weigh_schema(site, schema),
            Target::Decl(decl) => {
                flag(model.home(decl) == site.schema, 22.0) + flag(self.missing.contains(&name), 60.0)
            }
            _ => 0.0,
        };
        likeness + near + common + own + flag(in_place, 45.0) - flag(self.listed.contains(&name), 200.0)
    }

    fn weigh_schema(&self, site: &Site, schema: SchemaId) -> f32 {
        let model = site.model;
        let is_arm = |it: SchemaId| model.level(it) == Some(Level::Arm);
        let items =
            site.piece.and_then(|it| model.piece(it).interface.as_ref()).map_or(&[][..], |it| &it.items);
        let own = model.own(schema);
        let supplies_list = !items.is_empty() && items.iter().all(|item| own.contains_key(&item.name.sym));
        let supplies_missing = self.missing.iter().any(|name| own.contains_key(name));
        let is_noted = self.part.is_some() && self.part == model.part(schema);
        let weights = [
            (is_arm(schema) != is_arm(site.schema), -400.0),
            (supplies_list, 300.0),
            (supplies_missing, 60.0),
            (is_noted, 200.0),
        ];
        weights.into_iter().filter(|(holds, _)| *holds).map(|(_, weight)| weight).sum()
    }
}
