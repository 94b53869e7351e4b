//! Bisimilarity of automata without names, by refining a partition of all their states.

use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Arena, Attack, ClassMember, Evidence, HistoryModel, Proof, Reply, Shape, ShapeClass, Side, StateId,
    Strategy, TransitionId, Verdict,
};
use rac_systems::partition::{Partition, Rows, refine};
use rustc_hash::FxHashMap;

use crate::task::{Finding, Task};

type Pair = [StateId; 2];

struct Refined<'a> {
    arena: &'a Arena<'a>,
    partition: Partition,
    /// The number of each side's first state in the partition.
    firsts: [u32; 2],
}

/// Both sides must be finite.
pub(super) fn solve(task: &mut Task) -> Finding {
    let arena = task.arena;
    let [Some(left), Some(right)] = arena.machines.each_ref().map(|machine| machine.system.state_count())
    else {
        return Ok(None);
    };
    let (firsts, start) = ([0, left as u32], arena.start.sides.each_ref().map(|side| side.state));
    let all = (0..left).map(|state| (Side::Left, state)).chain((0..right).map(|state| (Side::Right, state)));
    let all = all.map(|(side, state)| (side, StateId::new(state)));
    let (mut edges, mut kinds) = (Rows::default(), Vec::with_capacity(left + right));
    for (side, state) in all.clone() {
        let (machine, first) = (arena.machine(side), firsts[side as usize]);
        let outgoing = machine.outgoing(state).iter().map(|&id| machine.transition(id));
        edges.push(outgoing.map(|step| (machine.action(step.tag).0, first + step.to.0)));
        kinds.push(u32::from(machine.accepting(state) != arena.machine(Side::Left).accepting(start[0])));
    }
    task.progress.explored = kinds.len();
    let refined = Refined { arena, partition: refine(&edges, kinds, task.meter)?, firsts };
    if refined.parted(start) != u32::MAX {
        return Ok(Some(Verdict::False(Evidence::Strategy(refined.strategy(start, task.meter)?))));
    }
    Ok(Some(task.proved(|| {
        let mut classes =
            vec![ShapeClass { members: Vec::new(), generators: Vec::new() }; refined.partition.origins.len()];
        for ((side, state), &block) in all.zip(&refined.partition.blocks) {
            let shape = Shape { side, state, registers: Vec::new(), forgotten: None };
            classes[block as usize].members.push(ClassMember { shape, ray: Vec::new() });
        }
        classes.retain(|class| class.members.len() > 1);
        Proof::GeneratingSystem { history: HistoryModel::Ignored, classes }
    })))
}

impl Refined<'_> {
    /// The split that parted the two states: 0 for acceptance, and `u32::MAX` for none.
    fn parted(&self, pair: Pair) -> u32 {
        let Partition { blocks, origins } = &self.partition;
        let mut both = [0, 1].map(|side| blocks[(self.firsts[side] + pair[side].0) as usize]);
        let mut time = u32::MAX;
        while both[0] != both[1] && time > 0 {
            let later =
                both.iter_mut().max_by_key(|block| origins[**block as usize].1).expect("there are two");
            (*later, time) = origins[*later as usize];
        }
        time
    }

    /// Defender's answers to a move, each with where the two sides then are.
    fn answers(
        &self,
        pair: Pair,
        (side, id): (Side, TransitionId),
    ) -> impl Iterator<Item = (TransitionId, Pair)> {
        let (own, other) = (self.arena.machine(side), self.arena.machine(side.other()));
        let answers = other.outgoing_on(pair[side.other() as usize], own.action_of(id)).iter();
        answers.map(move |&answer| (answer, side.arrange(own.transition(id).to, other.transition(answer).to)))
    }

    /// The move whose answers were all parted soonest. That is before `pair` was, as some move split it.
    fn best_move(&self, pair: Pair, meter: &mut Meter) -> Result<Option<(Side, TransitionId)>, Exhausted> {
        let (mut best, mut bound) = (None, self.parted(pair));
        for side in Side::BOTH {
            for &id in self.arena.machine(side).outgoing(pair[side as usize]) {
                let (mut latest, mut answers) = (0, self.answers(pair, (side, id)));
                while latest < bound
                    && let Some((_, next)) = answers.next()
                {
                    meter.spend(16)?;
                    latest = latest.max(self.parted(next));
                }
                if latest < bound {
                    (best, bound) = (Some((side, id)), latest);
                }
            }
        }
        Ok(best)
    }

    fn strategy(&self, start: Pair, meter: &mut Meter) -> Result<Strategy, Exhausted> {
        let (mut attacks, mut known) = (Vec::new(), FxHashMap::<Pair, u32>::default());
        // A pair comes up twice: to choose its move, and again once the answers to that have their attacks.
        let mut pending = vec![(start, None)];
        while let Some((pair, chosen)) = pending.pop() {
            meter.spend(64)?;
            let attack = match chosen {
                _ if known.contains_key(&pair) => continue,
                Some((side, transition)) => {
                    let replies =
                        self.answers(pair, (side, transition)).map(|(id, next)| Reply::new(id, known[&next]));
                    Attack::Move { side, transition, names: Vec::new(), replies: replies.collect() }
                }
                None => match self.best_move(pair, meter)? {
                    None => Attack::Acceptance,
                    Some(chosen) => {
                        pending.push((pair, Some(chosen)));
                        pending.extend(self.answers(pair, chosen).map(|(_, next)| (next, None)));
                        continue;
                    }
                },
            };
            known.insert(pair, attacks.len() as u32);
            attacks.push(attack);
        }
        Ok(Strategy::new(attacks))
    }
}
