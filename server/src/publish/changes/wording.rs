//! Recognizes the descriptions that we write into a list of changes. `--update` may replace those, and no others.

/// What a description of a member starts with. `_` stands for a quoted name or type.
const MEMBERS: [&str; 9] = [
    "attribute _",
    "DERIVE _",
    "INVERSE _",
    "WHERE _",
    "UNIQUE _",
    "a WHERE rule",
    "a UNIQUE rule",
    "member _",
    "item _",
];

/// What such a description goes on with, unless it says which member this one now is.
const MEMBER_CHANGES: [&str; 11] = [
    "added",
    "removed",
    "changed",
    "redeclared",
    "no longer redeclared",
    "renamed to _",
    "changed from _ to _",
    "is now OPTIONAL",
    "is no longer OPTIONAL",
    "expression changed",
    "is FOR another attribute",
];

const WHOLE_DESCRIPTIONS: [&str; 32] = [
    "renamed from _",
    "renamed to _",
    "moved from _",
    "moved to _",
    "changed from _ to _",
    "SUBTYPE OF changed from _ to _",
    "attributes reordered",
    "items reordered",
    "made EXTENSIBLE",
    "no longer EXTENSIBLE",
    "GENERIC_ENTITY added",
    "GENERIC_ENTITY removed",
    "BASED_ON added",
    "BASED_ON changed",
    "is FOR another entity",
    "made ABSTRACT",
    "no longer ABSTRACT",
    "TOTAL_OVER changed",
    "supertype expression changed",
    "type changed",
    "value changed",
    "entities changed",
    "signature changed",
    "local declarations changed",
    "body changed",
    "mapping added",
    "mapping removed",
    "element changed",
    "source changed",
    "path changed",
    "rules changed",
    "alternatives changed",
];

const KINDS_OF_TYPE: [&str; 3] = ["defined type", "select type", "enumeration type"];

/// Returns whether a comparison could have given this very text. Several descriptions may be joined by `; `.
pub fn is_ours(description: &str) -> bool {
    description.split("; ").all(|part| is_our_form(&without_names(part)))
}

fn is_our_form(form: &str) -> bool {
    if let Some(names) = form.strip_prefix("follows the new name or schema of ") {
        return names.split(", ").all(|name| name == "_");
    }
    if let Some((from, to)) = form.strip_prefix("changed from ").and_then(|rest| rest.split_once(" to "))
        && KINDS_OF_TYPE.contains(&from)
    {
        return KINDS_OF_TYPE.contains(&to);
    }

    for member in MEMBERS {
        if let Some(change) = form.strip_prefix(member).and_then(|rest| rest.strip_prefix(' ')) {
            let other_member = change.strip_prefix("is now ");
            return MEMBER_CHANGES.contains(&change) || other_member.is_some_and(|it| MEMBERS.contains(&it));
        }
    }
    WHOLE_DESCRIPTIONS.contains(&form)
}

/// Replaces each `'name'` and each `(list)` by `_`.
fn without_names(description: &str) -> String {
    let mut form = String::new();
    let mut closer = None;
    for character in description.chars() {
        match (closer, character) {
            (None, '\'') => closer = Some('\''),
            (None, '(') => closer = Some(')'),
            (None, _) => form.push(character),
            (Some(wanted), _) if wanted == character => {
                closer = None;
                form.push('_');
            }
            (Some(_), _) => {}
        }
    }
    form
}
