//! Hover, with the symmetry of a state where that is cheap to work out.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rac_budget::Budget;
use rac_check::{SymmetryReport, symmetry};
use rac_ir::{Automaton, Process, StateId};
use tower_lsp::lsp_types::{Hover, HoverContents, Position};

use crate::analysis::Analysis;
use crate::markup::Markup;

/// How long the first hover over an automaton may wait for its symmetry.
const PATIENCE: Duration = Duration::from_millis(250);
const REMEMBERED: usize = 16;

/// Holds `None` if the symmetry was too costly, so that no later hover waits again.
type Attempt = Arc<OnceLock<Option<SymmetryReport>>>;

/// The automata that were hovered over last, the latest first. An edit elsewhere leaves them equal.
#[derive(Default)]
pub(crate) struct Symmetries(Mutex<VecDeque<(Arc<Automaton>, Attempt)>>);

impl Symmetries {
    fn describe(&self, automaton: &Arc<Automaton>, state: StateId) -> Option<String> {
        let budget = Budget { time: PATIENCE, ..Budget::default() };
        let attempt = self.attempt(automaton);
        let report = attempt.get_or_init(|| symmetry(&Process::initial(automaton.clone()), &budget).ok());
        Some(report.as_ref()?.describe_state(state))
    }

    fn attempt(&self, automaton: &Arc<Automaton>) -> Attempt {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|(known, _)| known == automaton).and_then(|at| recent.remove(at));
        let attempt = known.map_or_else(Attempt::default, |(_, attempt)| attempt);
        recent.push_front((automaton.clone(), attempt.clone()));
        recent.truncate(REMEMBERED);
        attempt
    }
}

pub(crate) fn hover(
    analysis: &Analysis,
    position: Position,
    symmetries: &Symmetries,
    markup: Markup,
) -> Option<Hover> {
    let mut hover = analysis.ide.hover(analysis.text().offset(position))?;
    if let Some(first) = hover.states.first() {
        let automaton = &analysis.compilation().automata[first.instance].automaton;
        if let Some(description) = symmetries.describe(automaton, first.state) {
            if hover.states.len() > 1 {
                let state = rac_grammar::quote_label(&automaton.states[first.state.index()].name);
                hover.markdown += &format!("\n\nFor `{state}` in `{}`:", automaton.name);
            }
            hover.markdown += &format!("\n\n{description}");
        }
    }
    let range = Some(analysis.text().range(hover.span));
    Some(Hover { contents: HoverContents::Markup(markup.render(hover.markdown)), range })
}

#[cfg(test)]
mod tests {
    use rac_ir::{Definition, State};

    use super::*;

    fn automaton(name: usize) -> Arc<Automaton> {
        let states = vec![State { name: "q".into(), accepting: true }];
        Arc::new(
            Automaton::new(Definition { name: format!("A{name}"), states, ..Definition::default() }, None)
                .unwrap(),
        )
    }

    #[test]
    fn an_equal_automaton_shares_its_attempt_until_it_is_forgotten() {
        let symmetries = Symmetries::default();
        let first = symmetries.attempt(&automaton(0));
        assert!(Arc::ptr_eq(&first, &symmetries.attempt(&automaton(0))));
        (1..=REMEMBERED).for_each(|name| drop(symmetries.attempt(&automaton(name))));
        assert!(!Arc::ptr_eq(&first, &symmetries.attempt(&automaton(0))));
    }
}
