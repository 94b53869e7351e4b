//! A counterexample as plain data. Names and states are spelled as in source; pairs are left, right.

use std::sync::Arc;

use rac_explain::Source;
use rac_ir::{Side, TransitionId};
use serde::Serialize;

/// Plays, or runs on a word, that settle a claim. `Display` gives the text for people.
#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    pub form: Form,
    /// One sentence on what the steps show.
    pub introduction: String,
    /// Unless the form is a game: the word, as it is written after `accepts`.
    pub word: Option<String>,
    /// What the two sides are called. Those of a comparison differ even if the automata have one name.
    pub sides: [String; 2],
    /// The starting configurations, with every register.
    pub start: [Snapshot; 2],
    /// The first play runs from the start. Each other one branches off an earlier one.
    pub plays: Vec<Play>,
    /// How many [`Choice`]s in these plays have no play of their own. They lose too.
    pub omitted: usize,
}

/// What the two sides of a counterexample stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// A game in which either side may lead.
    Bisimulation,
    /// A game in which only the left side leads.
    Simulation,
    /// The leader accepts the word. The answers are one of the longest runs of the other side.
    Language,
    /// One run of one automaton, on the left. No step has an answer.
    Run,
    /// Two runs of one automaton that part at the last step.
    Fork,
}

impl Counterexample {
    /// The other side's move at `step`, unless it only repeats the lead.
    pub fn distinct_answer<'a>(&self, step: &'a Step) -> Option<&'a Move> {
        step.answer
            .as_ref()
            .filter(|answer| self.form != Form::Fork || answer.transition != step.lead.transition)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Play {
    /// The index of the play that this one leaves, at its own first step.
    pub parent: Option<usize>,
    /// The answer taken at each step from the start that offers a choice.
    pub path: Vec<usize>,
    pub steps: Vec<Step>,
    /// How it ends, and why.
    pub conclusion: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    /// Counted from 1 at the start of the first play.
    pub number: usize,
    /// Such as `login('a, 'b)`.
    pub letter: String,
    /// The side that moves first.
    pub leader: Side,
    pub lead: Move,
    /// The other side's move, if it has one.
    pub answer: Option<Move>,
    /// This is the step at which the other side gets stuck.
    pub stuck: bool,
    /// Every answer of the other side, if it has more than one.
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Move {
    pub transition: TransitionId,
    pub source: Option<Arc<Source>>,
    pub after: Snapshot,
}

#[derive(Clone, Debug, Serialize)]
pub struct Choice {
    pub transition: TransitionId,
    pub source: Option<Arc<Source>>,
    /// The state that the answer leads to.
    pub state: String,
    /// The index of the play that takes this answer, if one does.
    pub play: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Snapshot {
    pub state: String,
    /// All registers if they are few. Otherwise those that are needed, changed or hold a name of the letter, and
    /// some other filled ones.
    pub registers: Vec<Register>,
    /// How many registers are not listed.
    pub unlisted: usize,
    /// How many of those hold a name.
    pub unlisted_filled: usize,
    /// The top few frames, top first.
    pub stack: Vec<StackFrame>,
    pub stack_depth: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct Register {
    pub name: String,
    pub value: Option<String>,
    pub changed: bool,
    /// A later step of the play, or the refusal at its end, depends on what the register holds now.
    pub needed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct StackFrame {
    pub tag: String,
    pub names: Vec<String>,
}
