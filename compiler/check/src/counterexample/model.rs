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
    /// By side, the silent steps that it takes at once, before the first step.
    #[serde(skip_serializing_if = "have_none")]
    pub opening: [Vec<Event>; 2],
    /// The first play runs from the start. Each other one branches off an earlier one.
    pub plays: Vec<Play>,
    /// How many [`Choice`]s in these plays have no play of their own. They lose too.
    pub omitted: usize,
}

fn have_none(events: &[Vec<Event>; 2]) -> bool {
    events.iter().all(Vec::is_empty)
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
        step.answer.as_ref().filter(|_| self.form != Form::Fork || self.plays[0].steps.len() == step.number)
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Play {
    /// The index of the play that this one leaves, at its own first step.
    pub parent: Option<usize>,
    /// The answer taken at each step from the start that offers a choice.
    pub path: Vec<usize>,
    pub steps: Vec<Step>,
    /// Of a livelock: the silent steps that can then repeat for ever.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cycle: Vec<Event>,
    /// Of a deadlock: each part at the end.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waiting: Vec<Waiting>,
    /// How it ends, and why.
    pub conclusion: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    /// Counted from 1 at the start of the first play.
    pub number: usize,
    /// Such as `login('a, 'b)`.
    pub letter: String,
    #[serde(skip_serializing_if = "StepKind::is_letter")]
    pub kind: StepKind,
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
    /// `None` if the side stays where it is. Of `events`, that of the first part in the letter or the first step.
    pub transition: Option<TransitionId>,
    pub source: Option<Arc<Source>>,
    pub after: Snapshot,
    /// Every step of a move that may have several, or that parts take together.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum StepKind {
    Letter,
    Silent,
    /// The leader shows that it can accept.
    Acceptance,
}

impl StepKind {
    fn is_letter(&self) -> bool {
        *self == Self::Letter
    }
}

impl Step {
    /// What follows the name of the leader, such as `does login('a)`.
    pub fn deed(&self) -> String {
        match self.kind {
            StepKind::Letter => format!("does {}", self.letter),
            StepKind::Silent => "moves silently".into(),
            StepKind::Acceptance => "accepts".into(),
        }
    }
}

/// One step of a model.
#[derive(Clone, Debug, Serialize)]
pub struct Event {
    /// A hidden one has the tag on which its parts meet. A part's own silent step has none.
    pub letter: Option<String>,
    pub hidden: bool,
    /// One that says a name comes first.
    pub movers: Vec<Mover>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Mover {
    /// An index into [`Snapshot::parts`].
    pub lane: usize,
    pub transition: TransitionId,
    pub source: Option<Arc<Source>>,
    pub after: PartSnapshot,
}

/// One automaton of a system. A secret is spelled `$1`, `$2` and so on.
#[derive(Clone, Debug, Serialize)]
pub struct PartSnapshot {
    /// Such as `wire.stage[2]`, or `client#3` for a copy. Empty for a lone automaton.
    pub name: String,
    /// The outermost part that it is or is in, as an index.
    pub part: Option<usize>,
    #[serde(flatten)]
    pub snapshot: Snapshot,
}

#[derive(Clone, Debug, Serialize)]
pub struct Waiting {
    pub part: PartSnapshot,
    /// The transitions that leave its state, each with its tags as the other parts have them.
    pub offers: Vec<(String, Option<Arc<Source>>)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Choice {
    pub transition: Option<TransitionId>,
    pub source: Option<Arc<Source>>,
    /// The state that the answer leads to.
    pub state: String,
    /// The index of the play that takes this answer, if one does.
    pub play: Option<usize>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Snapshot {
    /// Empty for a system, which has `parts` instead of a state and registers. A π-calculus process is its own text.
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<PartSnapshot>,
    /// The state of an automaton, which its drawing has.
    #[serde(skip)]
    pub state_id: Option<rac_ir::StateId>,
    #[serde(skip)]
    pub is_process: bool,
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
