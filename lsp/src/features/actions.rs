//! Quick fixes, and the commands of checks for editors that show no code lens.

use std::collections::HashMap;

use rac_frontend::Span;
use tower_lsp::lsp_types::*;

use super::lenses;
use crate::analysis::Analysis;
use crate::capabilities::Editor;
use crate::checks::{Command, Status};
use crate::diagnostics;
use crate::workspace::View;

/// A quick fix as a command, for a client that takes no edit in a code action. Each argument is a [`Replacement`].
pub(crate) const APPLY_FIX: &str = "rac.applyFix";

#[derive(serde::Serialize, serde::Deserialize)]
pub(crate) struct Replacement {
    location: Location,
    text: String,
}

pub(crate) fn actions(
    analysis: &Analysis,
    view: &View,
    params: &CodeActionParams,
    editor: &Editor,
) -> CodeActionResponse {
    let span = analysis.text().span(params.range);
    let mut actions: Vec<_> =
        analysis.ide.quick_fixes(span).iter().filter_map(|fix| quick_fix(analysis, fix, editor)).collect();
    let touches = |other: Span| other.start <= span.end && span.start <= other.end;
    let here: Vec<Status> = view.statuses.iter().filter(|status| touches(status.span)).cloned().collect();
    for (kind, command) in lenses::offers(&view.revision.buffer.uri, &here, false) {
        // These two answer a diagnostic, and so belong in its menu.
        let answers = matches!(kind, Some(Command::RunLarger | Command::ShowSteps));
        actions.push(CodeAction {
            title: command.title.clone(),
            kind: Some(if answers { CodeActionKind::QUICKFIX } else { CodeActionKind::SOURCE }),
            command: Some(command),
            ..Default::default()
        });
    }
    let wanted = |action: &CodeAction| {
        params
            .context
            .only
            .as_ref()
            .is_none_or(|only| action.kind.as_ref().is_some_and(|kind| only.contains(kind)))
    };
    let offer = |action: CodeAction| match editor.action_literals {
        true => Some(action.into()),
        false => action.command.map(Into::into),
    };
    actions.into_iter().filter(wanted).filter_map(offer).collect()
}

fn quick_fix(analysis: &Analysis, fix: &rac_ide::QuickFix, editor: &Editor) -> Option<CodeAction> {
    let replacement = |edit: &rac_frontend::Edit| {
        Some(Replacement { location: analysis.location(edit.location)?, text: edit.replacement.clone() })
    };
    let replacements: Vec<_> = fix.fix.edits.iter().map(replacement).collect::<Option<_>>()?;
    let command = editor.needs_fix_command().then(|| {
        let arguments = replacements.iter().map(|replacement| serde_json::json!(replacement)).collect();
        tower_lsp::lsp_types::Command::new(fix.fix.title.clone(), APPLY_FIX.into(), Some(arguments))
    });
    let mut diagnostics = Vec::from_iter(diagnostics::convert(analysis, fix.diagnostic));
    editor.trim(&mut diagnostics);
    Some(CodeAction {
        title: fix.fix.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: (!diagnostics.is_empty()).then_some(diagnostics),
        edit: Some(workspace_edit(replacements)),
        command,
        is_preferred: editor.preferred_actions.then_some(fix.preferred),
        ..Default::default()
    })
}

pub(crate) fn workspace_edit(replacements: Vec<Replacement>) -> WorkspaceEdit {
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for Replacement { location, text } in replacements {
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, text));
    }
    WorkspaceEdit::new(changes)
}
