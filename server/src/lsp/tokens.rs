//! Semantic tokens, in the protocol's terms.

use lsp_types::*;

use super::view::View;
use crate::ide::{self, Class};
use crate::syntax::Span;
use crate::workspace::FileId;

const TYPES: [(Class, SemanticTokenType); 17] = {
    use ide::SymbolKind::*;
    [
        (Class::Name(Schema), SemanticTokenType::NAMESPACE),
        (Class::Name(Entity), SemanticTokenType::CLASS),
        (Class::Name(Type), SemanticTokenType::TYPE),
        (Class::Name(Select), SemanticTokenType::INTERFACE),
        (Class::Name(Enumeration), SemanticTokenType::ENUM),
        (Class::Name(Item), SemanticTokenType::ENUM_MEMBER),
        (Class::Name(Attribute), SemanticTokenType::PROPERTY),
        (Class::Name(Algorithm), SemanticTokenType::FUNCTION),
        (Class::Name(Rule), SemanticTokenType::METHOD),
        (Class::Parameter, SemanticTokenType::PARAMETER),
        (Class::Keyword, SemanticTokenType::KEYWORD),
        (Class::Operator, SemanticTokenType::OPERATOR),
        (Class::String, SemanticTokenType::STRING),
        (Class::Number, SemanticTokenType::NUMBER),
        (Class::Remark, SemanticTokenType::COMMENT),
        (Class::Name(Variable), SemanticTokenType::VARIABLE),
        (Class::Name(Constant), SemanticTokenType::VARIABLE),
    ]
};

pub fn legend() -> SemanticTokensLegend {
    let mut token_types: Vec<SemanticTokenType> = TYPES.into_iter().map(|(_, name)| name).collect();
    token_types.dedup();
    SemanticTokensLegend {
        token_types,
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub fn full(view: &View, params: SemanticTokensParams) -> Option<SemanticTokensResult> {
    Some(encode(view, view.file(&params.text_document.uri)?, Span { start: 0, end: u32::MAX }).into())
}

pub fn range(view: &View, params: SemanticTokensRangeParams) -> Option<SemanticTokensRangeResult> {
    let file = view.file(&params.text_document.uri)?;
    Some(encode(view, file, view.span(file, params.range)).into())
}

fn encode(view: &View, file: FileId, within: Span) -> SemanticTokens {
    let (text, classes) = (&view.analysis.model.file(file).text, TYPES.map(|(class, _)| class));
    let (mut data, mut last) = (Vec::new(), Position::default());
    for highlight in ide::highlights(&view.analysis, file, within) {
        // The last two classes share a type.
        let token_type =
            classes.iter().position(|&it| it == highlight.class).unwrap_or(0).min(classes.len() - 2) as u32;
        let token_modifiers_bitset = u32::from(highlight.declares) | u32::from(highlight.read_only) << 1;
        // A token cannot span lines, as a string in a path may.
        let mut start = highlight.span.start;
        for line in highlight.span.of(text).split_inclusive(['\n', '\r']) {
            let Range { start: from, end } =
                view.range(file, Span::new(0, line.len()).shifted(start).trimmed(text));
            start += line.len() as u32;
            if from != end {
                let delta_start = from.character - if from.line == last.line { last.character } else { 0 };
                let length = end.character - from.character;
                data.push(SemanticToken {
                    delta_line: from.line - last.line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                last = from;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}
