//! What the text around the cursor says about the name that is wanted.
//!
//! In `ENTITY Kit; main_part : |`, the type `Part` gains points because it shares a word with `main_part`. It
//! gains more if the declarations nearby mention it, and if this schema declares it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, is_arm, score_if};
use super::site::Site;
use crate::ide::add_import;
use crate::model::{PieceId, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::Name;

/// This many pieces before and after the cursor count as near.
const NEARBY_PIECES: usize = 150;
/// A mention counts once, and up to this much more if it is close to the cursor.
const CLOSE_MENTION: f32 = 4.0;

// These weights apply to any name.
const ALL_WORDS_SHARED: f32 = 18.0;
const EACH_SHARED_WORD: f32 = 7.0;
const SAME_LAST_WORD: f32 = 8.0;
const MENTIONED_NEARBY: f32 = 12.0;
const LOG_NEARBY_MENTIONS: f32 = 7.0;
const LOG_POPULARITY: f32 = 5.0;
const DECLARED_IN_THIS_SCHEMA: f32 = 22.0;
const RESOLVES_UNKNOWN_NAME: f32 = 60.0;
const KEEPS_LIST_SORTED: f32 = 45.0;
const ALREADY_LISTED: f32 = -200.0;

// These weights apply to the schema after FROM.
const ONLY_ONE_IS_ARM: f32 = -400.0;
const DECLARES_ALL_ITEMS: f32 = 300.0;
const HAS_PART_NUMBER_OF_REMARK: f32 = 200.0;

#[derive(Default)]
pub struct Clues {
    /// The weighted number of mentions of each name around the cursor.
    nearby_mentions: FxHashMap<Sym, f32>,
    /// The words of the name that is being declared. Its type tends to share them.
    declared_words: Vec<String>,
    /// The other names in the list that the cursor is in.
    listed: FxHashSet<Sym>,
    /// The names on both sides of the cursor, if that list is sorted.
    neighbours: Option<Neighbours>,
    /// In an import, the names that are mentioned nearby and do not resolve yet.
    unresolved: FxHashSet<Sym>,
    /// The part number that the remark on this import gives.
    part_number: Option<u32>,
}

struct Neighbours {
    before: Option<Sym>,
    after: Option<Sym>,
}

struct ListEntry {
    name: Sym,
    has_cursor: bool,
}

impl Clues {
    pub fn collect(site: &Site) -> Clues {
        let model = site.model;
        let mut clues = Clues::default();
        let Some(piece) = site.piece else { return clues };

        clues.nearby_mentions = nearby_mentions(site, piece);
        if let Some(import) = model.import_of(piece) {
            let mentioned = clues.nearby_mentions.keys().copied();
            clues.unresolved = mentioned.filter(|&name| model.visible(site.schema, name).is_none()).collect();
            clues.part_number = add_import::part_number_in_remark(model, import);
        }
        if let Some(name) = declared_name(site, piece) {
            clues.declared_words = name.as_str().split('_').map(str::to_owned).collect();
        }

        let list = list_around_cursor(site, piece);
        let others: Vec<Sym> = list.iter().filter(|it| !it.has_cursor).map(|it| it.name).collect();
        if let Some(position) = list.iter().position(|it| it.has_cursor)
            && is_mostly_sorted(&others)
        {
            let before = position.checked_sub(1).map(|index| others[index]);
            clues.neighbours = Some(Neighbours { before, after: others.get(position).copied() });
        }
        clues.listed = others.into_iter().collect();
        clues
    }

    /// Returns the points that a candidate gains or loses.
    pub fn score(&self, site: &Site, candidate: &Candidate) -> f32 {
        let model = site.model;
        let name = Sym::new(&candidate.name);

        let nearby = match self.nearby_mentions.get(&name) {
            Some(mentions) => MENTIONED_NEARBY + LOG_NEARBY_MENTIONS * mentions.ln(),
            None => 0.0,
        };
        let popularity = LOG_POPULARITY * (1.0 + model.popularity(name) as f32).ln();
        let by_target = match candidate.target {
            Target::Schema(schema) if site.prefix.token_back(0) == "FROM" => self.score_schema(site, schema),
            Target::Decl(decl) => {
                score_if(model.home(decl) == site.schema, DECLARED_IN_THIS_SCHEMA)
                    + score_if(self.unresolved.contains(&name), RESOLVES_UNKNOWN_NAME)
            }
            _ => 0.0,
        };

        self.score_shared_words(name)
            + nearby
            + popularity
            + by_target
            + score_if(self.keeps_list_sorted(name), KEEPS_LIST_SORTED)
            + score_if(self.listed.contains(&name), ALREADY_LISTED)
    }

    fn score_shared_words(&self, name: Sym) -> f32 {
        let words: Vec<&str> = name.as_str().split('_').collect();
        let shared =
            words.iter().filter(|word| self.declared_words.iter().any(|it| it == *word)).count() as f32;
        let ends_alike = words.last().copied() == self.declared_words.last().map(String::as_str);

        shared / words.len() as f32 * ALL_WORDS_SHARED
            + shared * EACH_SHARED_WORD
            + score_if(ends_alike, SAME_LAST_WORD)
    }

    fn keeps_list_sorted(&self, name: Sym) -> bool {
        let Some(Neighbours { before, after }) = self.neighbours else { return false };
        before.is_none_or(|it| it.as_str() < name.as_str())
            && after.is_none_or(|it| name.as_str() < it.as_str())
    }

    fn score_schema(&self, site: &Site, schema: SchemaId) -> f32 {
        let model = site.model;
        let interface = site.piece.and_then(|piece| model.piece(piece).interface.as_ref());
        let items = interface.map_or(&[][..], |it| &it.items);
        let declared = model.own(schema);

        let declares_all_items =
            !items.is_empty() && items.iter().all(|it| declared.contains_key(&it.name.sym));
        let resolves_a_name = self.unresolved.iter().any(|name| declared.contains_key(name));
        let has_part_number = self.part_number.is_some() && self.part_number == model.part(schema);

        score_if(is_arm(model, schema) != is_arm(model, site.schema), ONLY_ONE_IS_ARM)
            + score_if(declares_all_items, DECLARES_ALL_ITEMS)
            + score_if(resolves_a_name, RESOLVES_UNKNOWN_NAME)
            + score_if(has_part_number, HAS_PART_NUMBER_OF_REMARK)
    }
}

fn nearby_mentions(site: &Site, here: PieceId) -> FxHashMap<Sym, f32> {
    let mut mentions: FxHashMap<Sym, f32> = FxHashMap::default();
    for piece in site.model.schema(site.schema).pieces() {
        let distance = piece.index().abs_diff(here.index());
        if distance > NEARBY_PIECES {
            continue;
        }

        let weight = 1.0 + CLOSE_MENTION / (1 + distance) as f32;
        for &(name, count) in site.model.piece(piece).mentions() {
            *mentions.entry(name).or_default() += weight * count as f32;
        }
    }
    mentions
}

/// Returns the name of the attribute, variable, declaration or schema that the cursor is in.
fn declared_name(site: &Site, piece: PieceId) -> Option<Sym> {
    let model = site.model;
    let piece = model.piece(piece);
    let offset = site.offset_in_piece();
    let decl = site.context.map(|context| model.decl(context));

    if let Some(decl) = decl
        && let Some(attribute) = decl.attributes().iter().find(|it| it.span.touches(offset))
    {
        return Some(attribute.name.sym);
    }
    if let Some(variable) =
        piece.variables.iter().find(|it| it.ty.is_some_and(|ty| piece[ty].span.touches(offset)))
    {
        return Some(variable.name.sym);
    }
    match decl {
        Some(decl) => Some(decl.name.sym),
        None => model.schema(site.schema).name,
    }
}

/// Returns the list of names that the cursor is in. After FROM, that is the list of imported schemas.
fn list_around_cursor(site: &Site, piece: PieceId) -> Vec<ListEntry> {
    let model = site.model;
    let has_cursor = |name: &Name| name.span.touches(site.offset_in_piece());
    let entry = |name: &Name| ListEntry { name: name.sym, has_cursor: has_cursor(name) };

    if let Some(interface) = &model.piece(piece).interface {
        if site.prefix.token_back(0) != "FROM" {
            return interface.items.iter().map(|item| entry(&item.name)).collect();
        }

        let mut schemas = Vec::new();
        for import in model.schema(site.schema).imports() {
            let name = model.interface(import).schema.sym;
            schemas.push(ListEntry { name, has_cursor: model.import(import).piece == piece });
        }
        return schemas;
    }

    if let Some(context) = site.context
        && matches!(site.prefix.token_back(0), "(" | ",")
        && let Some(list) = model.decl(context).name_lists().into_iter().find(|it| it.iter().any(has_cursor))
    {
        return list.iter().map(entry).collect();
    }
    Vec::new()
}

/// Returns whether at least three quarters of the adjacent pairs are in order.
fn is_mostly_sorted(names: &[Sym]) -> bool {
    let pairs_in_order = names.windows(2).filter(|pair| pair[0].as_str() <= pair[1].as_str()).count();
    4 * pairs_in_order >= 3 * names.len().saturating_sub(1)
}
