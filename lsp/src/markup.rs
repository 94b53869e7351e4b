//! Documentation in a format that the client can show.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde_json::Value;
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Markup {
    /// The client's first choice in a list of formats.
    pub fn negotiate(offered: &Value) -> Self {
        let known = |format: &Value| match format.as_str()? {
            "plaintext" => Some(Self::Plain),
            "markdown" => Some(Self::Markdown),
            _ => None,
        };
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or_default()
    }

    pub fn render(self, markdown: String) -> MarkupContent {
        match self {
            Self::Plain => MarkupContent { kind: MarkupKind::PlainText, value: plain(&markdown) },
            Self::Markdown => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
        }
    }
}

fn plain(markdown: &str) -> String {
    let (mut text, mut lists) = (String::new(), 0);
    let end_with = |text: &mut String, breaks: &str| {
        text.truncate(text.trim_end().len());
        text.push_str(breaks);
    };
    for event in Parser::new(markdown) {
        match event {
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
                text.push_str(&part);
            }
            Event::SoftBreak | Event::HardBreak => text.push('\n'),
            Event::Start(Tag::List(_)) => lists += 1,
            Event::Start(Tag::Item) => end_with(&mut text, &format!("\n{}- ", "  ".repeat(lists - 1))),
            Event::End(TagEnd::List(_)) => {
                lists -= 1;
                end_with(&mut text, "\n\n");
            }
            Event::End(TagEnd::Paragraph | TagEnd::CodeBlock | TagEnd::Heading(_)) => {
                end_with(&mut text, "\n\n")
            }
            _ => {}
        }
    }
    text.trim().into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn plain_text_keeps_the_words_and_the_layout() {
        let markdown =
            "```ra\nq[1] -> *p\n```\n\nIt is **hard**, \\[see] `a*b*`\n- one\n  - two\n- three\n\n---\n\nEnd";
        assert_eq!(
            super::plain(markdown),
            "q[1] -> *p\n\nIt is hard, [see] a*b*\n- one\n  - two\n- three\n\nEnd"
        );
    }
}
