//! Where RALib runs a written file differently from the automaton that it says.

use rac_ir::{Automaton, Sharing, Term};
use rustc_hash::FxHashMap;

use super::Direction;
use super::clauses::Comparison;
use super::unfold::{Edge, unfold};
use crate::Caveat;

/// After this many steps, the guards that are left count as overlapping.
const MAX_STEPS: usize = 20_000_000;

const SHADOWED_INPUT: &str =
    "RALib takes only the first enabled transition, and may never take this one where both are";
const SHADOWED_OUTPUT: &str =
    "RALib's simulator gives only the first enabled output, and may never give this one where both are";
const GUARDED_OUTPUT: &str =
    "RALib's `accepts` ignores the guard of an output, and may take this transition where it is disabled";

/// The first case of each kind in what [`write`](super::write) gives for `automaton`.
pub fn caveats(automaton: &Automaton) -> Vec<Caveat> {
    let Ok((locations, edges)) = unfold(automaton) else { return Vec::new() };
    let turn = |edge: &Edge| locations[edge.from].turn;
    let mut overlaps = Overlaps { is_single: automaton.class().sharing == Sharing::Single, steps: 0 };
    let mut shadowed = |direction, message| {
        let is_input = direction == Direction::Input;
        let mut earlier = FxHashMap::<_, Vec<&Edge>>::default();
        edges.iter().filter(|edge| turn(edge) == direction).find_map(|edge| {
            // The environment chooses the symbol of an input, and the model that of an output.
            let rivals = earlier.entry((edge.from, is_input.then_some(edge.tag))).or_default();
            let rival = rivals.iter().find(|rival| overlaps.is_choice(rival, edge)).map(|rival| rival.origin);
            rivals.push(edge);
            rival.map(|_| Caveat {
                rival,
                needs_nondeterminism: is_input,
                ..Caveat::new(Some(edge.origin), message)
            })
        })
    };
    let guarded = edges.iter().find(|edge| turn(edge) == Direction::Output && edge.is_guarded());
    let guarded = guarded.map(|edge| Caveat::new(Some(edge.origin), GUARDED_OUTPUT));
    let (input, output) =
        (shadowed(Direction::Input, SHADOWED_INPUT), shadowed(Direction::Output, SHADOWED_OUTPUT));
    [input, output, guarded].into_iter().flatten().collect()
}

struct Overlaps {
    /// No two registers hold one name.
    is_single: bool,
    steps: usize,
}

impl Overlaps {
    /// Whether both may be enabled at once, and do different things.
    fn is_choice(&mut self, a: &Edge, b: &Edge) -> bool {
        self.steps += 1;
        let is_same = (a.to, a.tag, &a.letter, &a.assignments) == (b.to, b.tag, &b.letter, &b.assignments);
        let mut pairs = a.guard.iter().flat_map(|one| b.guard.iter().map(move |other| (one, other)));
        self.steps > MAX_STEPS
            || (!is_same && pairs.any(|(one, other)| self.can_hold(one.iter().chain(other))))
    }

    fn can_hold<'a>(&mut self, comparisons: impl Iterator<Item = &'a Comparison> + Clone) -> bool {
        let (equal, unequal) =
            (comparisons.clone().filter(|it| it.equal), comparisons.clone().filter(|it| !it.equal));
        self.steps += comparisons.count() * (1 + equal.clone().count());
        if self.steps > MAX_STEPS {
            return true;
        }
        // Each term that is equated with others, and the one that stands for them all.
        let mut leaders = FxHashMap::<Term, Term>::default();
        for comparison in equal {
            let [kept, merged] = comparison.terms.map(|term| *leaders.entry(term).or_insert(term));
            leaders.values_mut().filter(|leader| **leader == merged).for_each(|leader| *leader = kept);
        }
        let are_apart = |a: Term, b: Term| match (a, b) {
            (Term::Constant(_), Term::Constant(_)) => a != b,
            (Term::Register(_), Term::Register(_)) => a != b && self.is_single,
            _ => false,
        };
        let leader = |term| leaders.get(&term).copied().unwrap_or(term);
        unequal.map(|comparison| comparison.terms.map(leader)).all(|[a, b]| a != b)
            && !leaders.iter().any(|(&a, x)| leaders.iter().any(|(&b, y)| x == y && are_apart(a, b)))
    }
}
