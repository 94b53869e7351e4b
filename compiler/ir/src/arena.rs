//! The two sides of a claim, set up for a game.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rustc_hash::FxBuildHasher;

use crate::{
    Action, Automaton, Claim, Configuration, HistoryModel, Letter, LiveRegisters, Machine, Name, Position,
    Problem, Relation, Side, SpelledLetter, Stack, Start, StateId, TransitionId, TransitionSystem,
};

/// The two sides of a problem with one numbering of names and tags.
#[derive(Clone, Debug)]
pub struct Arena<'a> {
    pub machines: [Machine<'a>; 2],
    pub start: Position,
    /// The names below this number are the constants of the two sides.
    pub constants: u32,
    /// What the game is about. For a claim about one process, inclusion.
    pub relation: Relation,
    max_arity: u32,
    twins: bool,
    names: IndexSet<&'a str, FxBuildHasher>,
    actions: IndexSet<(&'a str, u32), FxBuildHasher>,
}

impl<'a> Arena<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let [left, right] = problem.claim.processes();
        assert!(
            left.automaton.is_listed() && right.automaton.is_listed(),
            "a system is reduced before it plays"
        );
        let relation =
            if let Claim::Related { relation, .. } = problem.claim { relation } else { Relation::IncludedIn };
        let sides =
            [left, right].map(|process| (&*process.automaton as &dyn TransitionSystem, &process.start));
        Self {
            twins: are_twins(&left.automaton, &right.automaton),
            ..Self::between(sides, relation, &problem.history)
        }
    }

    /// The game of `relation` between two systems. `history` has the names seen besides registers and constants.
    pub fn between(
        sides: [(&'a dyn TransitionSystem, &'a Start); 2],
        relation: Relation,
        history: &'a [String],
    ) -> Self {
        let mut names = IndexSet::<&str, FxBuildHasher>::default();
        let mut actions = IndexSet::<(&str, u32), FxBuildHasher>::default();
        let machines = sides.map(|(system, _)| {
            let signature = system.signature();
            let constants = signature.constants.iter().map(|name| Name(names.insert_full(name).0 as u32));
            let tags =
                signature.tags.iter().map(|tag| Action(actions.insert_full((&tag.name, tag.arity)).0 as u32));
            Machine::new(system, constants.collect(), tags.collect())
        });
        let constants = names.len() as u32;
        let sides = sides.map(|(_, start)| Configuration {
            state: start.state,
            registers: (start.registers.iter())
                .map(|name| name.as_deref().map(|name| Name(names.insert_full(name).0 as u32)))
                .collect(),
            stack: Stack::default(),
        });
        names.extend(history.iter().map(String::as_str));
        let start = Position { sides, history: names.len() as u32 };
        let max_arity = actions.iter().map(|action| action.1).max().unwrap_or(0);
        Self { machines, start, constants, relation, max_arity, twins: false, names, actions }
    }

    /// The same sides in the game of another relation.
    pub fn for_relation(&self, relation: Relation) -> Self {
        Self { relation, ..self.clone() }
    }

    pub fn liveness(&self, meter: &mut Meter) -> Result<[&'a dyn LiveRegisters; 2], Exhausted> {
        let [left, right] = &self.machines;
        Ok([left.system.liveness(meter)?, right.system.liveness(meter)?])
    }

    pub fn machine(&self, side: Side) -> &Machine<'a> {
        &self.machines[side as usize]
    }

    /// The sides on which Attacker may move.
    pub fn attackers(&self) -> &'static [Side] {
        match self.relation {
            Relation::Bisimilar | Relation::WeaklyBisimilar | Relation::SameLanguage => &Side::BOTH,
            Relation::SimulatedBy | Relation::WeaklySimulatedBy | Relation::IncludedIn => &[Side::Left],
        }
    }

    /// Whether only acceptance counts, so that a side without an answer gets stuck and plays on.
    pub fn is_about_languages(&self) -> bool {
        matches!(self.relation, Relation::SameLanguage | Relation::IncludedIn)
    }

    /// A side of Attacker that accepts in these states while the other does not, which wins the game.
    pub fn lone_acceptor(&self, states: [StateId; 2]) -> Option<Side> {
        let accepts = |side: Side| self.machine(side).accepting(states[side as usize]);
        self.attackers().iter().copied().find(|&side| accepts(side) && !accepts(side.other()))
    }

    /// What Defender can do on `letter` with `side`.
    pub fn answers(
        &self,
        side: Side,
        from: &Configuration,
        letter: &Letter,
        history: u32,
    ) -> Vec<(TransitionId, Configuration)> {
        let mut answers: Vec<_> = self.machine(side).successors(from, letter, history).collect();
        if answers.is_empty() && self.is_about_languages() {
            let registers = vec![None; from.registers.len()];
            answers.push((
                TransitionId::STUCK,
                Configuration { state: StateId::STUCK, registers, stack: Stack::default() },
            ));
        }
        answers
    }

    /// Whether the two sides are one automaton but for the names of states and registers.
    pub fn has_twins(&self) -> bool {
        self.twins
    }

    /// The simplest model of the history that gives Attacker every real choice.
    pub fn plain_history(&self) -> HistoryModel {
        if self.uses_fresh() { HistoryModel::Ample } else { HistoryModel::Ignored }
    }

    /// The size from which a history, less its constants, can fill the registers of both sides and a letter. For the
    /// paper's letters of one name this is the bound of Definition 7.2, past which a history counts as infinite.
    pub fn ample_history(&self) -> u32 {
        self.start.sides.iter().map(|side| side.registers.len() as u32).sum::<u32>() + self.max_arity()
    }

    pub fn max_arity(&self) -> u32 {
        self.max_arity
    }

    /// A spelling for every name in order: those of the starting history, then `a`, `b`, … where they are free.
    pub fn spellings(&self) -> impl Iterator<Item = String> + '_ {
        let invented = (0u32..).map(|number| {
            let (round, initial) = (number / 26, char::from(b'a' + (number % 26) as u8));
            if round == 0 { initial.to_string() } else { format!("{initial}{}", round + 1) }
        });
        self.names
            .iter()
            .map(|&name| name.to_owned())
            .chain(invented.filter(|name| self.name(name).is_none()))
    }

    pub fn spell_word(&self, word: &[Letter]) -> Vec<SpelledLetter> {
        let history = word.iter().fold(0, |history, letter| letter.history_after(history));
        let spellings: Vec<String> = self.spellings().take(history as usize).collect();
        let spell = |letter: &Letter| SpelledLetter {
            tag: self.tag(letter.action).to_owned(),
            names: letter.names.iter().map(|name| spellings[name.0 as usize].clone()).collect(),
        };
        word.iter().map(spell).collect()
    }

    /// How the problem spells a name of the starting history. Later names have no spelling.
    pub fn spelling(&self, name: Name) -> Option<&'a str> {
        self.names.get_index(name.0 as usize).copied()
    }

    /// The name of the starting history that is spelled so.
    pub fn name(&self, spelling: &str) -> Option<Name> {
        self.names.get_index_of(spelling).map(|index| Name(index as u32))
    }

    pub fn actions(&self) -> impl Iterator<Item = Action> + use<> {
        (0..self.actions.len() as u32).map(Action)
    }

    pub fn action(&self, tag: &str, arity: usize) -> Option<Action> {
        let known: &IndexSet<(&str, u32), FxBuildHasher> = &self.actions;
        known.get_index_of(&(tag, arity as u32)).map(|index| Action(index as u32))
    }

    pub fn tag(&self, action: Action) -> &'a str {
        self.actions[action.0 as usize].0
    }

    pub fn arity(&self, action: Action) -> usize {
        self.actions[action.0 as usize].1 as usize
    }

    /// Whether the history can matter to either side.
    pub fn uses_fresh(&self) -> bool {
        self.machines.iter().any(|machine| machine.signature.uses_fresh)
    }

    /// A tag on which the two sides treat the stack differently, so that their stacks would not move in step.
    pub fn stack_disagreement(&self) -> Option<&'a str> {
        let [left, right] = self.machines.each_ref().map(|machine| machine.signature.tags);
        let effects: rustc_hash::FxHashMap<_, _> =
            left.iter().filter(|_| self.uses_stack()).map(|tag| (&tag.name, tag.effect)).collect();
        right
            .iter()
            .find(|tag| effects.get(&tag.name).is_some_and(|&effect| effect != tag.effect))
            .map(|tag| &*tag.name)
    }

    pub fn uses_stack(&self) -> bool {
        self.machines.iter().any(|machine| machine.signature.uses_stack)
    }
}

fn are_twins(a: &Automaton, b: &Automaton) -> bool {
    std::ptr::eq(a, b)
        || (a.registers.len() == b.registers.len()
            && (&a.tags, &a.stack_tags, &a.constants) == (&b.tags, &b.stack_tags, &b.constants)
            && a.states.iter().map(|state| state.accepting).eq(b.states.iter().map(|state| state.accepting))
            && a.transitions == b.transitions)
}
