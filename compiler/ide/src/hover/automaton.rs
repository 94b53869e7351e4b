//! An automaton's class, size and complexity.

use rac_frontend::{FileId, Location, Span};
use rac_grammar::counted;
use rac_ir::{Automaton, Body, Term, Test, Transition};

use crate::folds::is_next_line;
use crate::text::{code, code_block, one_line};
use crate::{Analysis, classes, tree};

const MOST_INSTANCES: usize = 8;

impl Analysis {
    /// `automaton A(n) : RA(S#)` as it is written.
    pub(crate) fn automaton_header(&self, body: Location) -> String {
        match self.written_automaton(body) {
            Some((_, statement)) => {
                one_line(self.compilation.sources.text(body.file.at(tree::head(statement))))
            }
            None => format!("automaton {}", self.automaton_name(body)),
        }
    }

    /// `instances` are those that the place of the cursor stands for.
    pub(super) fn describe_automaton(&self, body: Location, instances: &[usize]) -> String {
        let automata: Vec<_> =
            instances.iter().map(|&index| &*self.compilation.automata[index].automaton).collect();
        let written = self.written_class(body);
        let class = match automata[..] {
            [first, ..] if automata.iter().all(|other| other.class() == first.class()) => Some(first.class()),
            _ => self.class_of(body),
        };
        let mut paragraphs = vec![code_block(&self.automaton_header(body))];
        paragraphs.extend(self.comment_above(body));
        if body.file != FileId::ROOT {
            paragraphs.push(format!("From {}.", code(&self.file_name(body.file))));
        }
        let has_parameters = (self.written_automaton(body))
            .and_then(|(automaton, _)| automaton.signature.as_ref())
            .is_some_and(|signature| !signature.parameters.is_empty());
        paragraphs.push(match automata[..] {
            [] if has_parameters => "Its size is known once a check uses it without errors.".into(),
            [] => "Its size is known once it compiles without errors.".into(),
            [only, ..] if !has_parameters => format!("{}.", size(only)),
            _ => instance_list(&automata, written.is_none()),
        });
        if let Some(class) = class {
            let inferred =
                if written.is_none() { format!("Its inferred class is `{class}`. ") } else { String::new() };
            paragraphs.push(inferred + &classes::describe(class));
            if !class.stack
                && automata
                    .iter()
                    .any(|automaton| !automaton.is_plain() || !automaton.transitions.iter().all(is_plain))
            {
                paragraphs.push(
                    "That bound is for transitions that read one name, with no guard, copy or constant. This \
                     automaton has others."
                        .into(),
                );
            }
        }
        paragraphs.join("\n\n")
    }

    /// The comment lines directly above an automaton, as text that Markdown leaves alone.
    fn comment_above(&self, body: Location) -> Option<String> {
        let (text, comments) = (self.text(body.file), &self.index(body.file).comments);
        let mut start = self.written_automaton(body)?.1.span.start;
        let mut lines = Vec::new();
        for comment in comments[..comments.partition_point(|comment| comment.span.start < start)].iter().rev()
        {
            if !comment.starts_line || !is_next_line(&text[Span::new(comment.span.end, start).range()]) {
                break;
            }
            lines.push(text[comment.span.range()].trim_start_matches('/').trim());
            start = comment.span.start;
        }
        lines.reverse();
        let escaped = lines.join("\n").replace('\\', r"\\").replace('[', r"\[").replace('<', r"\<");
        Some(escaped).filter(|comment| !comment.is_empty())
    }
}

fn size(automaton: &Automaton) -> String {
    if let Body::Process(calculus, _) = automaton.body() {
        let names = counted(calculus.constants.len(), "free name");
        return format!(
            "A π-calculus process with {} and {names}",
            counted(calculus.agents.len(), "definition")
        );
    } else if let Some(system) = automaton.system() {
        let hidden = system.channels.iter().filter(|channel| channel.outer.is_empty()).count();
        let tags = crate::text::listed(automaton.tags.iter().map(|tag| code(&tag.name)));
        let shown = if tags.is_empty() { "nothing".into() } else { tags };
        return format!(
            "{} and {}, showing {shown}",
            counted(system.assembly.parts.len(), "part"),
            counted(hidden, "hidden tag")
        );
    }
    let parts = [
        (automaton.states.len(), "state"),
        (automaton.registers.len(), "register"),
        (automaton.transitions.len(), "transition"),
    ];
    parts.map(|(number, noun)| counted(number, noun)).join(", ")
}

fn instance_list(automata: &[&Automaton], with_classes: bool) -> String {
    let mut lines = Vec::new();
    for automaton in automata.iter().take(MOST_INSTANCES) {
        let class = if with_classes { format!(", `{}`", automaton.class()) } else { String::new() };
        lines.push(format!("- {}: {}{class}", code(&automaton.name), size(automaton)));
    }
    if automata.len() > MOST_INSTANCES {
        lines.push(format!("- and {} more", automata.len() - MOST_INSTANCES));
    }
    lines.join("\n")
}

/// Whether it stays within the model for which the complexity of the classes is proved.
fn is_plain(transition: &Transition) -> bool {
    transition.guard.is_none()
        && matches!(
            transition.tests[..],
            [] | [Test::Any | Test::New | Test::Fresh | Test::Exactly(_) | Test::Equals(Term::Register(_))]
        )
        && transition.assignments.len() <= 1
        && transition.assignments.iter().all(|assignment| matches!(assignment.value, Term::Argument(_)))
}
