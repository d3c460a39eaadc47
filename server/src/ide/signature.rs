//! Signature help for functions, procedures, constructors and the built-ins.

use super::{built_ins, cursor};
use crate::model::Model;
use crate::syntax::{Prefix, Sym};
use crate::workspace::FileId;

pub struct Signature {
    pub label: String,
    /// Each is part of the label.
    pub parameters: Vec<String>,
    pub active: usize,
    pub text: &'static str,
}

/// From the tokens alone, since a call is unfinished while it is typed.
pub fn signature(model: &Model, file: FileId, offset: u32) -> Option<Signature> {
    let source = model.file(file);
    let prefix = Prefix::new(&source.text, &source.parsed, offset);
    let context = cursor::declaration(model, file, &prefix, offset)?;
    prefix.open_brackets().into_iter().filter(|&(steps, _)| prefix.back(steps) == "(").find_map(
        |(steps, active)| {
            if let Some(entry) =
                built_ins::entry(prefix.back(steps + 1)).filter(|entry| !entry.parameters.is_empty())
            {
                let parameters = entry.parameters.iter().map(|&it| it.to_owned()).collect();
                return Some(Signature { label: entry.signature(), parameters, active, text: entry.text });
            }
            let is_declared_here = matches!(prefix.back(steps + 2), "FUNCTION" | "PROCEDURE");
            let callee =
                model.lookup(context, Sym::new(prefix.spelling(steps + 1))).filter(|_| !is_declared_here)?;
            let algorithm = model.decl(callee).algorithm();
            let typed = |(parameter, ty)| {
                format!("{} : {}", model.name_of(parameter), model.written_text(callee, ty))
            };
            let parameters: Vec<String> = model.parameters(callee).into_iter().map(typed).collect();
            let result = algorithm
                .and_then(|it| it.result)
                .map_or(String::new(), |ty| format!(" : {}", model.written_text(callee, ty)));
            let label = format!("{}({}){result}", model.decl_name(callee), parameters.join("; "));
            (algorithm.is_some() || model.is_entity(callee)).then_some(Signature {
                label,
                parameters,
                active,
                text: "",
            })
        },
    )
}
