//! The game on whole configurations, explored by depth. It finds every win of Attacker in the end, and proves
//! the claim if Defender can keep to finitely many positions. No search can do both always, by the paper's Theorem 8.2.
//!
//! Only one answer to each challenge is followed, until it is refuted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rac_budget::{Exhausted, Meter};
use rac_game::{Pool, canonical, letters};
use rac_ir::{
    Arena, Attack, Configuration, Evidence, Growth, Letter, Name, Pick, Position, Proof, RegisterId, Reply,
    Side, Strategy, TransitionId, Valuation, ValuationPair, Verdict,
};
use rustc_hash::FxBuildHasher;

use crate::task::{Finding, Task};

struct Vertex {
    depth: usize,
    /// Its challenges, once it is opened.
    obligations: Option<std::ops::Range<usize>>,
    /// The obligations that it is the current answer to.
    dependents: Vec<usize>,
    attack: Option<u32>,
}

struct Obligation {
    vertex: usize,
    side: Side,
    transition: TransitionId,
    letter: Letter,
    refuted: Vec<Reply>,
    current: Option<usize>,
}

struct Search<'a> {
    arena: &'a Arena<'a>,
    twins: bool,
    distinct_names: bool,
    vertices: IndexMap<Position, Vertex, FxBuildHasher>,
    obligations: Vec<Obligation>,
    attacks: Vec<Attack>,
    /// Obligations that need a new answer.
    unmet: Vec<usize>,
    /// Vertices by depth, whenever that has dropped.
    frontier: BinaryHeap<Reverse<(usize, usize)>>,
    /// The same vertices by stack height. Taking turns with `frontier` finds long plays that push little.
    lowest: BinaryHeap<Reverse<(usize, usize)>>,
}

pub(super) fn solve(task: &mut Task) -> Finding {
    let (arena, meter) = (task.arena, &mut *task.meter);
    let (vertices, obligations, attacks, unmet, frontier, lowest) = Default::default();
    let twins = arena.has_twins();
    let mut search = Search {
        arena,
        twins,
        distinct_names: task.distinct_names,
        vertices,
        obligations,
        attacks,
        unmet,
        frontier,
        lowest,
    };
    search.vertex(arena.start.clone(), 0);
    loop {
        if let Some(root) = search.vertices[0].attack {
            let strategy = Strategy::rooted_at(&search.attacks, root as usize);
            return Ok(Some(Verdict::False(Evidence::Strategy(strategy))));
        } else if let Some(obligation) = search.unmet.pop() {
            search.meet(obligation, meter)?;
        } else if let Some(Reverse((level, vertex))) = search.frontier.pop() {
            let frames = search.vertices.keys()[vertex].sides[0].stack.len();
            let growth = if frames > 1 { Growth::Frames(frames) } else { Growth::EqualityPatterns };
            task.progress.reach(search.vertices.len(), level.max(1) - 1, growth);
            search.visit(vertex, meter)?;
            if let Some(Reverse((_, vertex))) = search.lowest.pop().filter(|_| !search.distinct_names) {
                search.visit(vertex, meter)?;
            }
        } else {
            return Ok((!task.distinct_names).then(|| task.proved(|| search.proof())));
        }
    }
}

impl Search<'_> {
    /// The positions that Attacker has not won. The current answer to each of their challenges is among them.
    fn proof(&self) -> Proof {
        let held = self.vertices.iter().filter(|(_, vertex)| vertex.attack.is_none());
        let pair = |(position, _): (&Position, _)| ValuationPair {
            sides: position.sides.each_ref().map(Valuation::from),
            history: position.history,
        };
        Proof::Positions { positions: held.map(pair).collect() }
    }

    fn vertex(&mut self, position: Position, depth: usize) -> usize {
        let entry = self.vertices.entry(canonical(self.arena, position));
        let index = entry.index();
        entry.or_insert(Vertex {
            depth: usize::MAX,
            obligations: None,
            dependents: Vec::new(),
            attack: None,
        });
        self.reach(index, depth);
        index
    }

    fn reach(&mut self, vertex: usize, depth: usize) {
        if depth < self.vertices[vertex].depth {
            self.vertices[vertex].depth = depth;
            self.frontier.push(Reverse((depth, vertex)));
            self.lowest.push(Reverse((self.vertices.keys()[vertex].sides[0].stack.len(), vertex)));
        }
    }

    fn visit(&mut self, vertex: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        meter.spend(32)?;
        if let Some(obligations) = self.vertices[vertex].obligations.clone() {
            for answer in Vec::from_iter(
                self.obligations[obligations].iter().filter_map(|obligation| obligation.current),
            ) {
                self.reach(answer, self.vertices[vertex].depth + 1);
            }
            return Ok(());
        }
        let (arena, position, first) =
            (self.arena, self.vertices.keys()[vertex].clone(), self.obligations.len());
        if arena.lone_acceptor(position.sides.each_ref().map(|side| side.state)).is_some() {
            self.win(vertex, Attack::Acceptance);
        } else if !self.twins || position.sides[0] != position.sides[1] {
            let both = Side::BOTH.map(|side| (side, &position.sides[side as usize]));
            let pool =
                if self.distinct_names { Pool::Asked(arena, &both) } else { Pool::whole(arena, &position) };
            for &side in arena.attackers() {
                let (machine, from) = (arena.machine(side), &position.sides[side as usize]);
                for letter in letters(machine, from, pool, position.history, meter)? {
                    for (transition, _) in machine.successors(from, &letter, position.history) {
                        self.obligations.push(Obligation {
                            vertex,
                            side,
                            transition,
                            letter: letter.clone(),
                            refuted: Vec::new(),
                            current: None,
                        });
                    }
                }
            }
        }
        self.vertices[vertex].obligations = Some(first..self.obligations.len());
        self.unmet.extend((first..self.obligations.len()).rev());
        Ok(())
    }

    /// Moves on to the first answer that is not refuted, or else wins the obligation's vertex.
    fn meet(&mut self, index: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let Obligation { vertex, side, transition, ref letter, ref refuted, .. } = self.obligations[index];
        if self.vertices[vertex].attack.is_some() {
            return Ok(());
        }
        let (position, letter, skipped) =
            (self.vertices.keys()[vertex].clone(), letter.clone(), refuted.len());
        let [own, other] = [side, side.other()].map(|side| &position.sides[side as usize]);
        let Ok(reached) = self.arena.machine(side).fire(transition, own, &letter.names, position.history)
        else {
            return Ok(());
        };
        let mut answers = self.arena.answers(side.other(), other, &letter, position.history);
        // An answer that makes the two sides one is as good as any.
        answers.sort_by_key(|(_, answered)| !self.twins || *answered != reached);
        for (transition, answered) in answers.into_iter().skip(skipped) {
            meter.spend(192 + 16 * (own.registers.len() + other.registers.len()) + 64 * own.stack.len())?;
            let next = Position {
                sides: side.arrange(reached.clone(), answered),
                history: letter.history_after(position.history),
            };
            let answer = self.vertex(next, self.vertices[vertex].depth + 1);
            let Some(attack) = self.vertices[answer].attack else {
                self.obligations[index].current = Some(answer);
                self.vertices[answer].dependents.push(index);
                return Ok(());
            };
            self.obligations[index].refuted.push(Reply::new(transition, attack));
        }
        let names =
            (0..letter.names.len()).map(|at| pick(self.arena, &position, &letter.names[..=at])).collect();
        let replies = std::mem::take(&mut self.obligations[index].refuted);
        self.win(vertex, Attack::Move { side, transition, names, replies });
        Ok(())
    }

    fn win(&mut self, vertex: usize, attack: Attack) {
        self.vertices[vertex].attack = Some(self.attacks.len() as u32);
        self.attacks.push(attack);
        self.unmet.append(&mut self.vertices[vertex].dependents);
    }
}

/// How to pick the last of `names` wherever the position looks like this one.
fn pick(arena: &Arena, position: &Position, names: &[Name]) -> Pick {
    let (name, earlier) = (names[names.len() - 1], &names[..names.len() - 1]);
    let place = |side: Side| {
        let Configuration { registers, stack, .. } = &position.sides[side as usize];
        let stacked = || {
            stack.iter().zip(0..).find_map(|(frame, depth)| {
                Some(Pick::Stacked {
                    side,
                    depth,
                    field: frame.names.iter().position(|&held| held == name)? as u32,
                })
            })
        };
        registers
            .iter()
            .position(|&held| held == Some(name))
            .map(|r| Pick::Register(side, RegisterId::new(r)))
            .or_else(stacked)
    };
    match earlier.iter().position(|&other| other == name) {
        Some(at) => Pick::Earlier(at as u32),
        None if name.0 < arena.constants => Pick::Numbered(name),
        None if name.0 >= position.history => Pick::Fresh,
        None => {
            Side::BOTH.into_iter().find_map(place).unwrap_or_else(|| Pick::Seen { outside: Box::default() })
        }
    }
}
