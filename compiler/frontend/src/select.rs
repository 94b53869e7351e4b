//! Finds the instance that a command names.

use rac_grammar::{Span, canonical, canonical_bare};

use crate::program::{Body, Declaration, Program, applied};
use crate::report::{Failed, Fallible, Report};
use crate::{Code, Diagnostic, FileId, Instance, Location};

const MAX_LISTED: usize = 12;

/// The text of the source `wanted` names an automaton that `file` declares or imports.
pub(crate) fn instance(
    program: &mut Program,
    file: FileId,
    wanted: Option<FileId>,
    report: &mut Report,
) -> Fallible<Instance> {
    let (namespace, own) = (program.namespace(file, report), &program.principals(file));
    let mut candidates: Vec<_> = namespace.declarations.values().copied().collect();
    if candidates.is_empty() || (wanted.is_none() && !own.is_empty()) {
        candidates.clone_from(own);
    }
    let is_damaged = namespace.incomplete || program.parse(file).is_none_or(|parse| !parse.errors.is_empty());
    if candidates.is_empty() && is_damaged {
        return Err(Failed);
    }
    let (declaration, values, at) = match (wanted, &candidates[..]) {
        (Some(wanted), _) => {
            let text = program.files.text(wanted);
            let at = wanted.at((0..text.len()).into());
            // The automaton of a file in another format has the file's name, brackets and all.
            let whole = canonical(text);
            let (name, values) = match candidates.iter().any(|candidate| candidate.name == whole) {
                true => (whole, Vec::new()),
                false => split(text, at, report).map(|(name, values)| (canonical_bare(name), values))?,
            };
            let Some(&declaration) = candidates.iter().find(|candidate| candidate.name == name) else {
                let likely = report.suggest(&name, candidates.iter().map(|candidate| candidate.name));
                let error =
                    Diagnostic::new(Code::UnknownAutomaton, at, format!("unknown automaton `{name}`"));
                return Err(report.add(error.note(listing(program, &candidates)).did_you_mean(at, likely)));
            };
            (declaration, values, at)
        }
        (None, &[only]) if program.parameters(only.body?).is_empty() => (only, Vec::new(), only.location),
        (None, _) => {
            let path = program.files.sources[file].path.display();
            let message = match candidates.len() {
                0 => format!("`{path}` has no automaton"),
                1 => format!("name the automaton of `{path}` with values for its parameters"),
                _ => format!("name one of the automata of `{path}`"),
            };
            let at = candidates.last().map_or(file.at(Span::at(0)), |last| last.location);
            let mut error = Diagnostic::new(Code::NotOneAutomaton, at, message);
            error.notes.extend((!candidates.is_empty()).then(|| listing(program, &candidates)));
            return Err(report.add(error));
        }
    };
    let index = program.instantiate(declaration, &values, at, report)?;
    Ok(program.expansion(index).instance.clone())
}

/// `Stack(3)` as its name and its values.
fn split<'t>(text: &'t str, at: Location, report: &mut Report) -> Fallible<(&'t str, Vec<i64>)> {
    let Some((name, rest)) = text.split_once('(') else { return Ok((text.trim(), Vec::new())) };
    let values = rest.trim_end().strip_suffix(')').and_then(|list| {
        list.trim().split_terminator(',').map(|value| value.trim().parse().ok()).collect::<Option<_>>()
    });
    let message = "expected a name with whole numbers in brackets, such as `Stack(3)`";
    Ok((name.trim(), values.ok_or_else(|| report.add(Diagnostic::new(Code::Syntax, at, message)))?))
}

fn listing(program: &Program, candidates: &[Declaration]) -> String {
    let signature = |candidate: &Declaration| {
        let parameters: Vec<_> = match candidate.body.map(|body| &program.bodies[body]) {
            Ok(Body::Source(template)) => {
                let text = program.files.text(template.file);
                template.parameters.iter().map(|word| &text[word.span.range()]).collect()
            }
            _ => Vec::new(),
        };
        format!("`{}`", applied(candidate.name, &parameters))
    };
    let names: Vec<_> = candidates.iter().take(MAX_LISTED).map(signature).collect();
    match candidates.len() {
        0 => "the file has no automaton".into(),
        1..=MAX_LISTED => format!("the file has {}", names.join(", ")),
        all => format!("the file has {} and {} more", names.join(", "), all - MAX_LISTED),
    }
}
