//! Constraints on a value: `a.x = 'text'`, `= .ITEM.`, `= 2`.

use super::{Pending, State, Step, Walker};
use crate::mapping::path::{Kind, Operator, Term, Token};
use crate::mapping::{Fault, FaultKind, listed};
use crate::model::{Target, Ty};
use crate::syntax::ast::SimpleType;

fn is_truth_value(name: &str) -> bool {
    ["TRUE", "FALSE", "UNKNOWN", "T", "F", "U"].iter().any(|truth| truth.eq_ignore_ascii_case(name))
}

impl Walker<'_> {
    /// Takes a value as the right side of the pending operator.
    pub(super) fn walk_value(&mut self, value: &Token, state: &mut State) {
        if state.pending.is_empty() {
            let message = format!("expected `=` before the value {}", value.text);
            self.report(FaultKind::Notation, self.span(value.range()), message);
        }

        for Pending { operator, span, left } in std::mem::take(&mut state.pending) {
            // Before a number, `<=` means "at most".
            if operator.compares() || (operator == Operator::SubtypeOf && value.kind == Kind::Number) {
                self.check_value(&left.ty, value);
            } else {
                let message = format!("`{operator}` takes no value; write `=`");
                self.out.faults.push(Fault::new(FaultKind::Notation, span, message).fixed_by(span, "="));
            }
            self.out.steps.push(Step { operator, span, left, right: None });
        }
    }

    /// Returns whether a term is really a value that is written without its dots, as in `= TRUE` or `= item`.
    pub(super) fn is_bare_value(&self, term: &Term, state: &State) -> bool {
        if !term.tail.is_empty() {
            return false;
        }

        let name = term.head.text;
        let is_truth = name.len() > 1 && is_truth_value(name);
        let mut comparisons = state.pending.iter().filter(|it| it.operator.compares());
        comparisons.any(|it| is_truth || self.find_item(&self.enumeration_items(&it.left.ty), name).is_some())
    }

    fn enumeration_items(&self, ty: &Ty) -> Vec<Target> {
        self.mim
            .of(ty)
            .enumerations
            .iter()
            .flat_map(|&it| self.model.enumeration_items(self.mim.schema, it))
            .map(|(ty, index)| Target::Item(ty, index))
            .collect()
    }

    fn find_item(&self, items: &[Target], name: &str) -> Option<Target> {
        items.iter().copied().find(|&it| self.model.name_of(it).eq_ignore_ascii_case(name))
    }

    /// Reports a value that the type cannot have.
    fn check_value(&mut self, ty: &Ty, value: &Token) {
        let domain = self.mim.of(ty);
        let items = self.enumeration_items(ty);
        let content = value.text.trim_matches(['\'', '"', '.']);
        let item = self.find_item(&items, &content.replace(' ', "_"));
        let is_truth = is_truth_value(content) && domain.simple.iter().any(|it| it.is_logical());

        if let Some(item) = item
            && matches!(value.kind, Kind::Item | Kind::Name)
        {
            let start = value.start + usize::from(value.kind == Kind::Item);
            self.mention(&Token { kind: Kind::Name, text: content, start }, item);
        }

        let fits = match value.kind {
            Kind::String => domain.simple.contains(&SimpleType::String),
            Kind::Number => domain.simple.iter().any(|it| it.is_number()),
            _ => is_truth || item.is_some(),
        };
        if fits || domain.open {
            return;
        }

        if value.kind == Kind::Item && !items.is_empty() {
            self.report_unknown_item(ty, value, content, &items);
        } else if let Some(item) = item {
            self.report_wrong_value(ty, value, Some(self.model.name_of(item)));
        } else {
            self.report_wrong_value(ty, value, is_truth.then_some(content));
        }
    }

    fn report_unknown_item(&mut self, ty: &Ty, value: &Token, name: &str, items: &[Target]) {
        let names: Vec<&str> = items.iter().map(|&it| self.model.name_of(it)).collect();
        let message =
            format!("`{}` has no item `{name}`; it has {}", self.model.type_text(ty), listed(&names));
        let between_dots = self.span(value.start + 1..value.range().end - 1);
        let fault = Fault::new(FaultKind::UnknownName, between_dots, message);

        let upper_case: Vec<String> = names.iter().map(|it| it.to_ascii_uppercase()).collect();
        self.out.faults.extend(fault.for_unknown_name(name, upper_case.iter().map(String::as_str), None));
    }

    /// Reports a value. `meant` is the item or truth value that it spells in the wrong notation, if there is one.
    fn report_wrong_value(&mut self, ty: &Ty, value: &Token, meant: Option<&str>) {
        let span = self.span(value.range());
        let message = format!("{} is no value of `{}`", value.text, self.model.type_text(ty));
        let mut fault = Fault::new(FaultKind::WrongValue, span, message);

        if let Some(name) = meant {
            let written = format!(".{}.", name.to_ascii_uppercase());
            fault.message.push_str(&format!("; write `{written}`"));
            fault = fault.fixed_by(span, &written);
        }
        self.out.faults.push(fault);
    }
}
