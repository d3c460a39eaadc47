//! The number and the types of arguments (12.8, 12.10, 13.8, 15, 16).

use super::{Need, places};
use crate::check::context::listed;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::{BuiltIn, DeclKind, ExprId, ExprKind, Name, VariableKind};

pub fn check(cx: &mut Context, id: ExprId) {
    match (&cx.piece[id].kind, cx.resolution.meaning(id)) {
        (ExprKind::Call(name, arguments), Some(Target::Decl(callee))) => call(cx, *name, callee, arguments),
        (ExprKind::Name(name), Some(Target::Decl(callee)))
            if matches!(cx.model.decl(callee).kind, DeclKind::Function(_)) && !cx.is_assigned(id) =>
        {
            call(cx, *name, callee, &[])
        }
        (ExprKind::BuiltIn(built_in, arguments), _) => call_built_in(cx, id, *built_in, arguments),
        _ => {}
    }
}

fn arguments_text(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

fn call(cx: &mut Context, name: Name, callee: DeclId, arguments: &[ExprId]) {
    let (model, parameters) = (cx.model, cx.model.parameters(callee));
    if model.piece(model.piece_of(callee)).lossy {
        return;
    }
    let callee_name = cx.text(name.span);
    if parameters.len() != arguments.len() {
        let names = listed(parameters.iter().map(|&(parameter, _)| model.name_of(parameter)));
        let names = if names.is_empty() { names } else { format!(" ({names})") };
        let inherits = model.ancestors(callee).len() > 1 && arguments.len() > parameters.len();
        let advice = if inherits {
            "; each supertype's attributes go to its own constructor, joined with `||`"
        } else {
            ""
        };
        let message = format!(
            "`{callee_name}` takes {}{names}, not {}{advice}",
            arguments_text(parameters.len()),
            arguments.len()
        );
        cx.report(Code::ArgumentCount, name.span, message).see(Target::Decl(callee), "declared here");
        return;
    }
    for (&argument, &(parameter, written)) in arguments.iter().zip(&parameters) {
        let user = || format!("`{}` of `{callee_name}`", model.name_of(parameter));
        cx.require_type(argument, &model.written_type(callee, written), &user);
        if matches!(parameter, Target::Variable(piece, id) if model.piece(piece)[id].kind == VariableKind::VarParameter)
        {
            places::assignable(cx, argument, &format!("the VAR parameter {}", user()));
        }
    }
}

fn needs(built_in: BuiltIn) -> &'static [Need] {
    use BuiltIn::*;
    match built_in {
        Abs | Acos | Asin | Cos | Exp | Log | Log10 | Log2 | Odd | Sin | Sqrt | Tan => &[Need::Number],
        Atan => &[Need::Number, Need::Number],
        BLength => &[Need::Binary],
        Exists | TypeOf => &[Need::Any],
        Format => &[Need::Number, Need::String],
        HiBound | HiIndex | LoBound | LoIndex | SizeOf | ValueUnique => &[Need::Aggregate],
        Length | Value => &[Need::String],
        Nvl => &[Need::Any, Need::Any],
        RolesOf => &[Need::Instance],
        UsedIn => &[Need::Instance, Need::String],
        ValueIn => &[Need::Aggregate, Need::Any],
        Insert => &[Need::Aggregate, Need::Any, Need::Number],
        Remove => &[Need::Aggregate, Need::Number],
    }
}

fn call_built_in(cx: &mut Context, id: ExprId, built_in: BuiltIn, arguments: &[ExprId]) {
    let (needs, name) = (needs(built_in), built_in.text());
    if needs.len() != arguments.len() {
        let span = Span::new(0, name.len()).shifted(cx.piece[id].span.start);
        cx.report(
            Code::ArgumentCount,
            span,
            format!("`{name}` takes {}, not {}", arguments_text(needs.len()), arguments.len()),
        );
        return;
    }
    if let Some((&argument, &need)) =
        arguments.iter().zip(needs).find(|&(&argument, &need)| !cx.may_be(argument, need))
    {
        cx.require(argument, need, &format!("`{name}`"));
        return;
    }
    match built_in {
        BuiltIn::Nvl => {
            cx.require_type(arguments[1], cx.type_of(arguments[0]), &|| "the substitute in `NVL`".to_owned())
        }
        BuiltIn::ValueIn | BuiltIn::Insert => {
            let element = cx.model.element_type(cx.schema, cx.type_of(arguments[0]));
            cx.require_type(arguments[1], &element, &|| format!("`{name}`"));
        }
        _ => {}
    }
    if matches!(built_in, BuiltIn::Insert | BuiltIn::Remove) {
        places::assignable(cx, arguments[0], &format!("`{name}`"));
    }
}
