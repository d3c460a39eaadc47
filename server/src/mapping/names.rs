//! What the names in a path or a MIM element mean.

use std::ops::Range;

use super::Module;
use super::path::{Kind, Token};
use crate::model::{Model, Target};
use crate::syntax::Sym;

/// A name in a text of a mapping file, by its range in the text's value.
#[derive(Clone, Debug)]
pub struct Mention {
    pub range: Range<usize>,
    pub target: Target,
}

impl Module {
    /// Names are the MIM's, except in templates.
    pub fn mentions(&self, model: &Model, tokens: &[Token]) -> Vec<Mention> {
        let mut mentions: Vec<Mention> = Vec::new();
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Name) {
            let name = Sym::new(token.text);
            let target = match at.checked_sub(1).map(|before| tokens[before].kind) {
                Some(Kind::TemplateOpen) => self.arm_item(model, token.text).map(Target::Decl),
                Some(Kind::Dot) => match mentions.last() {
                    Some(Mention { target: Target::Decl(entity), range })
                        if range.end == tokens[at - 1].start =>
                    {
                        model.find_attribute(*entity, name).first().copied().map(Target::Attribute)
                    }
                    _ => None,
                },
                _ => self.mim.and_then(|mim| model.reachable(mim, name)).map(Target::Decl),
            };
            mentions.extend(target.map(|target| Mention { range: token.range(), target }));
        }
        mentions
    }
}
