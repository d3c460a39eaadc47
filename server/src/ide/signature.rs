//! Signature help for functions, procedures, constructors and the built-ins.

use super::{built_ins, cursor};
use crate::model::{DeclId, Model};
use crate::syntax::{Prefix, Sym};
use crate::workspace::FileId;

pub struct Signature {
    pub label: String,
    /// Each is part of the label.
    pub parameters: Vec<String>,
    /// The index of the parameter that the cursor is at.
    pub active: usize,
    pub text: &'static str,
}

/// Returns the signature of the innermost call around an offset.
///
/// It reads the tokens and not the tree, because a call is unfinished while it is typed.
pub fn signature(model: &Model, file: FileId, offset: u32) -> Option<Signature> {
    let source = model.file(file);
    let prefix = Prefix::new(&source.text, &source.parsed, offset);
    let context = cursor::enclosing_declaration(model, file, &prefix, offset)?;

    for (steps_to_bracket, active) in prefix.open_brackets() {
        if prefix.token_back(steps_to_bracket) != "(" {
            continue;
        }

        if let Some(entry) = built_ins::entry(prefix.token_back(steps_to_bracket + 1))
            && !entry.parameters.is_empty()
        {
            let parameters = entry.parameters.iter().map(|&it| it.to_owned()).collect();
            return Some(Signature { label: entry.signature(), parameters, active, text: entry.text });
        }

        let is_declaration = matches!(prefix.token_back(steps_to_bracket + 2), "FUNCTION" | "PROCEDURE");
        if !is_declaration
            && let Some(callee) = model.lookup(context, Sym::new(prefix.spelling_back(steps_to_bracket + 1)))
            && (model.decl(callee).algorithm().is_some() || model.is_entity(callee))
        {
            return Some(declared_signature(model, callee, active));
        }
    }
    None
}

fn declared_signature(model: &Model, callee: DeclId, active: usize) -> Signature {
    let mut parameters = Vec::new();
    for (parameter, ty) in model.parameters(callee) {
        parameters.push(format!("{} : {}", model.name_of(parameter), model.written_text(callee, ty)));
    }

    let mut label = format!("{}({})", model.decl_name(callee), parameters.join("; "));
    if let Some(result) = model.decl(callee).algorithm().and_then(|algorithm| algorithm.result) {
        label += &format!(" : {}", model.written_text(callee, result));
    }
    Signature { label, parameters, active, text: "" }
}
