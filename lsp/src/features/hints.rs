//! Inlay hints: inferred classes, and the steps of a counterexample beside their transitions.

use std::collections::BTreeMap;

use tower_lsp::lsp_types::*;

use super::text_edit;
use crate::analysis::Analysis;
use crate::checks::moves;
use crate::markup::Markup;
use crate::workspace::View;

/// A transition in a loop may be taken thousands of times.
const STEPS_PER_TRANSITION: usize = 6;

pub(crate) fn hints(analysis: &Analysis, view: &View, range: Range, markup: Markup) -> Vec<InlayHint> {
    let text = analysis.text();
    let mut hints: Vec<_> = (analysis.ide.inlay_hints().into_iter())
        .map(|class| InlayHint {
            kind: Some(InlayHintKind::TYPE),
            text_edits: class.edit.map(|edit| vec![text_edit(text, edit)]),
            tooltip: Some(InlayHintTooltip::MarkupContent(markup.render(class.tooltip))),
            ..hint(text.position(class.offset), class.label, None)
        })
        .collect();
    for status in &view.stepped {
        let (Some(current), Some(path)) = (&status.current, &status.steps) else { continue };
        let told = current.tell(path);
        let Some(counterexample) = told.counterexample() else { continue };
        let mut by_place = BTreeMap::<_, Vec<_>>::new();
        for moved in moves(current.check(), counterexample) {
            if current.analysis.uri(moved.location.file) == Some(&view.revision.buffer.uri) {
                by_place.entry(moved.location).or_default().push(moved);
            }
        }
        for (location, moves) in by_place {
            let position = current.analysis.range(location).end;
            let skipped = STEPS_PER_TRANSITION - 1..moves.len() - 1;
            for (index, moved) in moves.iter().enumerate() {
                if !skipped.contains(&index) {
                    let stuck = if moved.step.stuck { " ✗ no answer" } else { "" };
                    hints.push(hint(position, moved.brief() + stuck, Some(moved.to_string())));
                } else if index == skipped.start {
                    hints.push(hint(position, format!("… {} more", skipped.len()), None));
                }
            }
        }
    }
    hints.retain(|hint| range.start <= hint.position && hint.position <= range.end);
    hints
}

fn hint(position: Position, label: String, tooltip: Option<String>) -> InlayHint {
    InlayHint {
        position,
        label: label.into(),
        kind: None,
        text_edits: None,
        tooltip: tooltip.map(InlayHintTooltip::String),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    }
}
