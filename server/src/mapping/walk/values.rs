//! Constraints on a value: `a.x = 'text'`, `= .ITEM.`, `= 2`.

use super::{Pending, State, Step, Walker};
use crate::mapping::path::{Kind, Operator, Term, Token};
use crate::mapping::{Fault, FaultKind, listed};
use crate::model::{Target, Ty};
use crate::syntax::ast::SimpleType;

fn is_truth(name: &str) -> bool {
    ["TRUE", "FALSE", "UNKNOWN", "T", "F", "U"].iter().any(|truth| truth.eq_ignore_ascii_case(name))
}

impl Walker<'_> {
    pub(super) fn value(&mut self, value: &Token, state: &mut State) {
        let span = self.span(value.range());
        if state.pending.is_empty() {
            self.fault(FaultKind::Notation, span, format!("expected `=` before the value {}", value.text));
        }
        for Pending { operator, span: place, left } in std::mem::take(&mut state.pending) {
            match operator.compares() || (operator == Operator::SubtypeOf && value.kind == Kind::Number) {
                true => self.fits(&left.ty, value),
                false => {
                    let fault = Fault::new(
                        FaultKind::Notation,
                        place,
                        format!("`{operator}` takes no value; write `=`"),
                    );
                    self.out.faults.push(fault.fixed_by(place, "="));
                }
            }
            self.out.steps.push(Step { operator, span: place, left, right: None });
        }
    }

    /// `= TRUE` and `= item`, written without their dots. False if the term is no such thing.
    pub(super) fn bare_value(&mut self, term: &Term, state: &mut State) -> bool {
        let is_item = |ty: &Ty| {
            self.items(ty).iter().any(|&it| self.model.name_of(it).eq_ignore_ascii_case(term.head.text))
        };
        let takes_it = |it: &Pending| {
            it.operator.compares()
                && ((term.head.text.len() > 1 && is_truth(term.head.text)) || is_item(&it.left.ty))
        };
        let is_value = term.tail.is_empty() && state.pending.iter().any(takes_it);
        if is_value {
            self.value(&term.head, state);
        }
        is_value
    }

    fn items(&self, ty: &Ty) -> Vec<Target> {
        let domain = self.mim.of(ty);
        domain
            .enumerations
            .iter()
            .flat_map(|&it| self.model.items(self.mim.schema, it))
            .map(|(ty, index)| Target::Item(ty, index))
            .collect()
    }

    fn fits(&mut self, ty: &Ty, value: &Token) {
        let (model, domain, items, span) =
            (self.model, self.mim.of(ty), self.items(ty), self.span(value.range()));
        let content = value.text.trim_matches(['\'', '"', '.']);
        let item = items
            .iter()
            .copied()
            .find(|&it| model.name_of(it).eq_ignore_ascii_case(&content.replace(' ', "_")));
        let has = |test: fn(SimpleType) -> bool| domain.simple.iter().any(|&simple| test(simple));
        let truth = is_truth(content) && has(SimpleType::is_logical);
        let fits = match value.kind {
            Kind::String => has(|it| it == SimpleType::String),
            Kind::Number => has(SimpleType::is_number),
            _ => truth || item.is_some(),
        };
        if let (Some(item), Kind::Item | Kind::Name) = (item, value.kind) {
            let start = value.start + usize::from(value.kind == Kind::Item);
            self.mention(&Token { kind: Kind::Name, text: content, start }, item);
        }
        if fits || domain.open {
            return;
        }
        let (shown, names) = (model.type_text(ty), items.iter().map(|&it| model.name_of(it)));
        let fault = if value.kind == Kind::Item && !items.is_empty() {
            let inside = self.span(value.start + 1..value.range().end - 1);
            let message = format!("`{shown}` has no item `{content}`; it has {}", listed(names.clone()));
            let upper: Vec<String> = names.map(str::to_ascii_uppercase).collect();
            Fault::new(FaultKind::UnknownName, inside, message).unknown(
                content,
                upper.iter().map(String::as_str),
                None,
            )
        } else {
            let fault =
                Fault::new(FaultKind::WrongValue, span, format!("{} is no value of `{shown}`", value.text));
            Some(match item.map(|it| model.name_of(it)).or(truth.then_some(content)) {
                Some(name) => {
                    let written = format!(".{}.", name.to_ascii_uppercase());
                    Fault { message: format!("{}; write `{written}`", fault.message), ..fault }
                        .fixed_by(span, &written)
                }
                None => fault,
            })
        };
        self.out.faults.extend(fault);
    }
}
