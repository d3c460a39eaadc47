//! Semantic tokens, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, Class};
use crate::lsp::view::{View, WHOLE_FILE};
use crate::syntax::Span;
use crate::workspace::FileId;

/// The token type of each class, in the order of the legend. The last two classes share a type.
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

/// The bits of the modifiers, in the order of the legend.
const DECLARATION_BIT: u32 = 1;
const READ_ONLY_BIT: u32 = 2;

pub fn legend() -> SemanticTokensLegend {
    let mut token_types: Vec<SemanticTokenType> = TYPES.into_iter().map(|(_, name)| name).collect();
    token_types.dedup();
    SemanticTokensLegend {
        token_types,
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub fn full(view: &View, params: SemanticTokensParams) -> Option<SemanticTokensResult> {
    let file = view.file(&params.text_document.uri)?;
    Some(encode(view, file, WHOLE_FILE).into())
}

pub fn range(view: &View, params: SemanticTokensRangeParams) -> Option<SemanticTokensRangeResult> {
    let file = view.file(&params.text_document.uri)?;
    Some(encode(view, file, view.span(file, params.range)).into())
}

/// Returns the tokens in a span. The protocol gives the start of each relative to that of the one before.
fn encode(view: &View, file: FileId, within: Span) -> SemanticTokens {
    let text = &view.analysis.model.file(file).text;
    let classes = TYPES.map(|(class, _)| class);
    let last_type_in_legend = classes.len() - 2;

    let mut data = Vec::new();
    let mut previous = Position::default();
    for highlight in ide::highlights(&view.analysis, file, within) {
        let index = classes.iter().position(|&it| it == highlight.class).unwrap_or(0);
        let token_type = index.min(last_type_in_legend) as u32;
        let token_modifiers_bitset = modifiers(&highlight);

        // A string in a path may span lines, but a token cannot.
        let mut offset = highlight.span.start;
        for line in highlight.span.of(text).split_inclusive(['\n', '\r']) {
            let span = Span::new(0, line.len()).shifted(offset).trimmed(text);
            offset += line.len() as u32;
            let Range { start, end } = view.range(file, span);
            if start == end {
                continue;
            }

            let delta_line = start.line - previous.line;
            let delta_start =
                if delta_line == 0 { start.character - previous.character } else { start.character };
            let length = end.character - start.character;
            data.push(SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset });
            previous = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

fn modifiers(highlight: &ide::Highlight) -> u32 {
    let mut bits = 0;
    if highlight.declares {
        bits |= DECLARATION_BIT;
    }
    if highlight.read_only {
        bits |= READ_ONLY_BIT;
    }
    bits
}
