//! The number and the types of arguments (12.8, 12.10, 13.8, 15, 16).

use super::{Need, places};
use crate::check::context::listed;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::{BuiltIn, DeclKind, ExprId, ExprKind, Name, VariableKind};

pub fn check(cx: &mut Context, id: ExprId) {
    match (&cx.piece[id].kind, cx.resolution.meaning(id)) {
        (ExprKind::Call(name, arguments), Some(Target::Decl(callee))) => {
            check_call(cx, *name, callee, arguments)
        }

        // The name of a function on its own is a call without arguments.
        (ExprKind::Name(name), Some(Target::Decl(callee)))
            if matches!(cx.model.decl(callee).kind, DeclKind::Function(_))
                && !places::is_assigned(cx, id) =>
        {
            check_call(cx, *name, callee, &[]);
        }
        (ExprKind::BuiltIn(built_in, arguments), _) => check_built_in_call(cx, id, *built_in, arguments),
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

/// Checks the call of a function, a procedure or an entity constructor.
fn check_call(cx: &mut Context, name: Name, callee: DeclId, arguments: &[ExprId]) {
    let model = cx.model;
    let parameters = model.parameters(callee);
    if model.piece(model.piece_of(callee)).is_incomplete {
        return;
    }
    if parameters.len() != arguments.len() {
        report_argument_count(cx, name, callee, arguments.len());
        return;
    }

    let callee_name = cx.text(name.span);
    for (&argument, &(parameter, ty)) in arguments.iter().zip(&parameters) {
        let place = || format!("`{}` of `{callee_name}`", model.name_of(parameter));
        cx.require_type(argument, &model.written_type(callee, ty), &place);

        if let Target::Variable(piece, id) = parameter
            && model.piece(piece)[id].kind == VariableKind::VarParameter
        {
            places::require_assignable(cx, argument, &format!("the VAR parameter {}", place()));
        }
    }
}

fn report_argument_count(cx: &mut Context, name: Name, callee: DeclId, given: usize) {
    let model = cx.model;
    let parameters = model.parameters(callee);
    let mut message = format!("`{}` takes {}", cx.text(name.span), arguments_text(parameters.len()));

    let names = listed(parameters.iter().map(|&(parameter, _)| model.name_of(parameter)));
    if !names.is_empty() {
        message.push_str(&format!(" ({names})"));
    }
    message.push_str(&format!(", not {given}"));

    let has_supertypes = model.ancestors(callee).len() > 1;
    if has_supertypes && given > parameters.len() {
        message.push_str("; each supertype's attributes go to its own constructor, joined with `||`");
    }
    cx.report(Code::ArgumentCount, name.span, message).see(Target::Decl(callee), "declared here");
}

fn parameters_of(built_in: BuiltIn) -> &'static [Need] {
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

fn check_built_in_call(cx: &mut Context, id: ExprId, built_in: BuiltIn, arguments: &[ExprId]) {
    let name = built_in.text();
    let parameters = parameters_of(built_in);
    if parameters.len() != arguments.len() {
        let span = Span::new(0, name.len()).shifted(cx.piece[id].span.start);
        let message = format!("`{name}` takes {}, not {}", arguments_text(parameters.len()), arguments.len());
        cx.report(Code::ArgumentCount, span, message);
        return;
    }

    for (&argument, &need) in arguments.iter().zip(parameters) {
        if !cx.may_be(argument, need) {
            cx.require(argument, need, &format!("`{name}`"));
            return;
        }
    }

    // In these, the first argument decides the type of the second.
    match built_in {
        BuiltIn::Nvl => {
            cx.require_type(arguments[1], cx.type_of(arguments[0]), &|| "the substitute in `NVL`".to_owned());
        }
        BuiltIn::ValueIn | BuiltIn::Insert => {
            let element = cx.model.element_type(cx.schema, cx.type_of(arguments[0]));
            cx.require_type(arguments[1], &element, &|| format!("`{name}`"));
        }
        _ => {}
    }

    if matches!(built_in, BuiltIn::Insert | BuiltIn::Remove) {
        places::require_assignable(cx, arguments[0], &format!("`{name}`"));
    }
}
