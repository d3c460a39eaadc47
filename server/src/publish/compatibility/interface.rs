//! What a root has: the entities that an exchange file may hold, and the names that another schema may import.

use super::reason::Reason;
use super::root::{Cause, Findings, Root};
use crate::model::effective::Reason as Presence;
use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::Sym;

pub fn compare(root: &Root, findings: &mut Findings) {
    for old in root.old.declarations() {
        let is_offered = root.old.may_stand_alone(old);
        if root.pair.old.is_entity(old) {
            compare_entity(root, old, findings);
        } else if is_offered && root.pair.old.can_be_imported(old) && !is_still_offered(root, old) {
            findings.add(Reason::NameNotOffered { name: offered_spelling(root, old) }, [Cause::Old(old)]);
        }
    }
}

fn compare_entity(root: &Root, old: DeclId, findings: &mut Findings) {
    let stood_alone = root.old.may_stand_alone(old);
    let name = || root.old_name(old);

    let reason = match root.counterpart(old) {
        None if stood_alone || root.is_used_as_value(old) => Reason::EntityLost { entity: name() },
        None => return,
        Some(new) if root.pair.new.decl(new).name.sym != root.pair.old.decl(old).name.sym => {
            Reason::WrittenNameLost { name: name() }
        }
        Some(new) if stood_alone && !root.new.may_stand_alone(new) => {
            Reason::NoLongerAlone { entity: name() }
        }
        // An exchange file writes the name that AS gives.
        Some(_) if stood_alone && !is_still_offered(root, old) => {
            Reason::WrittenNameLost { name: offered_spelling(root, old) }
        }
        Some(_) => return,
    };
    findings.add(reason, [Cause::Old(old)]);
}

/// Returns the name under which the old root offered a declaration.
fn offered_name(root: &Root, old: DeclId) -> Sym {
    match root.old.reason(old) {
        Some(Presence::Used { name }) => name,
        _ => root.pair.old.decl(old).name.sym,
    }
}

fn offered_spelling(root: &Root, old: DeclId) -> String {
    root.pair.old.spelling(offered_name(root, old), old).to_owned()
}

fn is_still_offered(root: &Root, old: DeclId) -> bool {
    let Some(new) = root.counterpart(old) else { return false };
    root.new.may_stand_alone(new) && is_visible_as(root.pair.new, root.new.root, offered_name(root, old), new)
}

fn is_visible_as(model: &Model, schema: SchemaId, name: Sym, decl: DeclId) -> bool {
    if model.visible(schema, name).is_some_and(|visible| model.is_same_declaration(visible, decl)) {
        return true;
    }

    // Where two imports clash, the name may mean the other declaration, in both editions.
    model.decl(decl).name.sym == name && model.clashes(schema).iter().any(|clash| clash.name == name)
}
