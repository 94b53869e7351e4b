//! Semantic tokens, with standard types only, so that every theme colours them.

use rac_frontend::Span;
use rac_ide::{Access, SemanticKind, SymbolKind};
use tower_lsp::lsp_types::{
    Range, SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

use crate::analysis::Analysis;

static TYPES: [Type; 12] = [
    Type::KEYWORD,
    Type::TYPE,
    Type::NUMBER,
    Type::STRING,
    Type::COMMENT,
    Type::CLASS,
    Type::ENUM_MEMBER,
    Type::PROPERTY,
    Type::FUNCTION,
    Type::STRUCT,
    Type::VARIABLE,
    Type::PARAMETER,
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.to_vec(),
        token_modifiers: vec![Modifier::DECLARATION, Modifier::MODIFICATION],
    }
}

fn token_type(kind: SemanticKind) -> u32 {
    let wanted = match kind {
        SemanticKind::Keyword => Type::KEYWORD,
        SemanticKind::Class => Type::TYPE,
        SemanticKind::Number => Type::NUMBER,
        SemanticKind::String | SemanticKind::Symbol(SymbolKind::Name) => Type::STRING,
        SemanticKind::Comment => Type::COMMENT,
        SemanticKind::Symbol(SymbolKind::Automaton) => Type::CLASS,
        SemanticKind::Symbol(SymbolKind::State) => Type::ENUM_MEMBER,
        SemanticKind::Symbol(SymbolKind::Register | SymbolKind::Part) => Type::PROPERTY,
        SemanticKind::Symbol(SymbolKind::Tag) => Type::FUNCTION,
        SemanticKind::Symbol(SymbolKind::StackTag) => Type::STRUCT,
        SemanticKind::Symbol(SymbolKind::Variable) => Type::VARIABLE,
        SemanticKind::Symbol(SymbolKind::Parameter | SymbolKind::LoopVariable | SymbolKind::Constant) => {
            Type::PARAMETER
        }
    };
    TYPES.iter().take_while(|&listed| *listed != wanted).count() as u32
}

pub(crate) fn tokens(analysis: &Analysis, range: Option<Range>) -> SemanticTokens {
    let text = analysis.text();
    let within = range.map_or(Span::new(0, u32::MAX), |range| text.span(range));
    let (mut data, mut previous_line, mut previous_offset) = (Vec::new(), 0, 0);
    let width = |span: Span| text.encoding.width(text.as_str().get(span.range()).unwrap_or_default()) as u32;
    for token in analysis.ide.semantic_tokens() {
        if token.span.end <= within.start || token.span.start >= within.end {
            continue;
        }
        // Measuring from the token before keeps a very long line linear.
        let (line, prefix) = text.line_prefix(token.span.start);
        let from =
            if line == previous_line { previous_offset } else { token.span.start - prefix.len() as u32 };
        data.push(SemanticToken {
            delta_line: line - previous_line,
            delta_start: width(Span::new(from, token.span.start)),
            length: width(token.span),
            token_type: token_type(token.kind),
            token_modifiers_bitset: match token.access {
                Access::Read => 0,
                Access::Declaration => 1,
                Access::Write => 2,
            },
        });
        (previous_line, previous_offset) = (line, token.span.start);
    }
    SemanticTokens { result_id: None, data }
}
