//! The descriptions of a schema's items, in tagged remarks after its end (SD 6.7).

use rustc_hash::FxHashMap;

use crate::check::context::listed;
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{DeclId, Location, Model, SchemaId, Target};
use crate::syntax::{Remark, Span};

type Described = FxHashMap<Target, Remark>;

fn described(model: &Model, schema: SchemaId) -> Described {
    let file = model.schema(schema).file;
    let subject = |remark: &Remark| {
        let tag = model.resolve_tag(Location { file, span: remark.tag? });
        Some((tag.subject().filter(|_| tag.suffix.is_none())?, *remark))
    };
    model.file(file).parsed.remarks.iter().rev().filter_map(subject).collect()
}

fn declarations(model: &Model, schema: SchemaId) -> impl Iterator<Item = DeclId> {
    model.schema(schema).decls().filter(|&it| model.parent(it).is_none())
}

/// It and its members that have no description, each with its tag after the schema's name.
fn undescribed(model: &Model, id: DeclId, described: &Described) -> Vec<(Target, String)> {
    let (decl, own) = (model.decl(id), model.decl_name(id));
    let is_parameter = |variable| decl.algorithm().is_some_and(|it| it.parameters.contains(&variable));
    let tagged = |member: Target| {
        let prefix = match member {
            Target::Attribute(it) if it.entity == id => "",
            Target::Item(owner, _) if owner == id => "",
            Target::Variable(_, it) if is_parameter(it) => "",
            Target::DomainRule(..) => "wr:",
            Target::UniqueRule(..) => "ur:",
            _ => return None,
        };
        Some(model.name_of(member))
            .filter(|it| !it.is_empty())
            .map(|name| (member, format!("{own}.{prefix}{name}")))
    };
    let all = [(Target::Decl(id), own.to_owned())]
        .into_iter()
        .chain(model.members(id).into_iter().filter_map(tagged));
    all.filter(|it| !described.contains_key(&it.0)).collect()
}

pub(super) fn check(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let (described, mut diagnostics) = (described(model, schema), Vec::new());
    for id in declarations(model, schema) {
        diagnostics.extend(described.get(&Target::Decl(id)).and_then(|&it| wording(model, id, it)));
        let lacking = undescribed(model, id, &described);
        let Some(&(first, _)) = lacking.first() else { continue };
        let message = format!("no remark describes {}", listed(lacking.iter().map(|it| &it.1)));
        let fixes = vec![Fix::Describe(schema, Some(id)), Fix::Describe(schema, None)];
        diagnostics.push(Diagnostic {
            fixes,
            ..Diagnostic::new(Code::HouseDescription, model.location(first).span, message)
        });
    }
    diagnostics
}

/// Where the remarks that one declaration lacks go, or those that all lack, and their text. Only an extension's has words.
pub fn missing(model: &Model, schema: SchemaId, only: Option<DeclId>) -> (Span, String) {
    let (described, file) = (described(model, schema), model.file(model.schema(schema).file));
    let lacking = declarations(model, schema)
        .filter(|&it| only.is_none_or(|only| it == only))
        .flat_map(|it| undescribed(model, it, &described));
    let remark = |(target, tag): (Target, String)| {
        let words = if let Target::Decl(decl) = target { sentence(model, decl) } else { None };
        format!("\n\n(*\"{}.{tag}\"\n{}\n*)", model.schema_name(schema), words.unwrap_or_default())
    };
    (
        Span::empty(model.end_of(schema)),
        lacking.map(remark).collect::<String>().replace('\n', file.line_end()),
    )
}

/// What an extension adds to, in the words of SD 6.7.8.
fn kind_of_members(model: &Model, ty: DeclId) -> &'static str {
    if model.decl(ty).select().is_some() { "data types" } else { "enumeration items" }
}

fn sentence(model: &Model, ty: DeclId) -> Option<String> {
    let link = |it: DeclId| {
        format!("<<express:{}.{1},{1}>>", model.schema_name(model.home(it)), model.decl_name(it))
    };
    let opening = format!(
        "The **{}** type is an extension of the {} type.",
        model.decl_name(ty),
        link(model.base(ty)?)
    );
    let named = model.decl(ty).constructed()?.items.iter().map(|&name| {
        let member = model.decl(ty).select().and_then(|_| model.lookup(ty, name.sym));
        member.map_or_else(|| format!("**{}**", model.name_text(ty, name)), link)
    });
    let (members, kind) = (named.collect::<Vec<_>>(), kind_of_members(model, ty));
    let list = match members.split_last() {
        None => return Some(opening),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
    };
    Some(format!("{opening} It adds the {kind} {list} to the list of alternate {kind}."))
}

/// The names and other words of a remark, in lower case; a link counts as its label.
fn words(text: &str) -> Vec<String> {
    let without_targets = text.split("<<express:").enumerate().map(|(index, it)| match it.split_once(">>") {
        Some((link, rest)) if index > 0 => {
            format!("{} {rest}", link.rsplit([',', '.']).next().unwrap_or_default())
        }
        _ => it.to_owned(),
    });
    let plain = without_targets.collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    plain
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect()
}

fn wording(model: &Model, ty: DeclId, remark: Remark) -> Option<Diagnostic> {
    let (right, file) = (sentence(model, ty)?, model.file(model.file_of(model.piece_of(ty))));
    let content = remark.content.trimmed(&file.text);
    let closing = ["to the list of alternate ", kind_of_members(model, ty), "."].concat();
    let length =
        content.of(&file.text).replace(['\r', '\n'], " ").find(&closing).map(|at| at + closing.len());
    // Neither the order of the members counts, nor a singular for one.
    let telling = |text: &str| {
        let mut words = words(text);
        words.retain(|it| !["and", "type", "types", "item", "items"].contains(&it.as_str()));
        words.sort();
        words
    };
    let (wanted, whole) = (telling(&right), content.of(&file.text));
    let opening = whole
        .match_indices('.')
        .map(|(at, _)| &whole[..=at])
        .chain([whole])
        .find(|it| telling(it).len() >= wanted.len());
    let found = telling(length.map(|it| &whole[..it]).or(opening).unwrap_or(whole));
    let lacking: Vec<&String> = wanted.iter().filter(|it| !found.contains(it)).collect();
    let fault = match (length, &lacking[..]) {
        _ if found == wanted => return None,
        (Some(_), [_, ..]) => format!("its description does not name {}", listed(lacking)),
        (Some(_), []) => {
            format!("its description also names {}", listed(found.iter().filter(|it| !wanted.contains(it))))
        }
        (None, _) => "its description does not open with the prescribed sentences".to_owned(),
    };
    let message =
        format!("`{}` extends `{}`, and {fault}", model.decl_name(ty), model.decl_name(model.base(ty)?));
    let text =
        if length.is_some() || content.is_empty() { right } else { right + &file.line_end().repeat(2) };
    let span = Span::new(0, length.unwrap_or(0)).shifted(content.start);
    let fixes = vec![Fix::Replace { title: "Write the prescribed sentences".to_owned(), span, text }];
    Some(Diagnostic { fixes, ..Diagnostic::new(Code::HouseExtensionWording, remark.tag?, message) })
}
