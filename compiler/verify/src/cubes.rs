//! Checks a relation that is given as conditions on the registers, by splitting into cases.

use rac_budget::{Exhausted, Meter};
use rac_game::Step;
use rac_game::knowledge::{Knowledge, Layout, Literal, Variable};
use rac_ir::{Arena, Cube, Side, StateId};
use rustc_hash::FxHashMap;

use crate::proof::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, require_state, unanswered};
use crate::{Rejection, require};

struct Relation<'a> {
    arena: &'a Arena<'a>,
    layout: Layout,
    cubes: FxHashMap<[StateId; 2], Vec<&'a Cube>>,
}

pub(crate) fn verify_cubes(arena: &Arena, cubes: &[Cube], meter: &mut Meter) -> Result<(), Rejection> {
    let mut relation = Relation { arena, layout: Layout::new(arena), cubes: FxHashMap::default() };
    for cube in cubes {
        Side::BOTH.into_iter().try_for_each(|side| require_state(arena, side, cube.states[side as usize]))?;
        let in_range =
            cube.equal.iter().chain(&cube.apart).flatten().all(|&variable| variable < relation.layout.letter);
        require(in_range, "a condition names a register that does not exist")?;
        relation.cubes.entry(cube.states).or_default().push(cube);
    }
    let (names, sources) = Knowledge::of_start(arena);
    let states = arena.start.sides.each_ref().map(|side| side.state);
    require(relation.contains(states, &names, &sources, meter)? == Ok(true), START_IS_OUTSIDE)?;
    cubes.iter().try_for_each(|cube| relation.check(cube, meter))
}

fn literals(cube: &Cube) -> impl Iterator<Item = Literal> + '_ {
    let equal = cube.equal.iter().map(|&[a, b]| Literal::equal(a, b, true));
    equal.chain(cube.apart.iter().map(|&[a, b]| Literal::equal(a, b, false)))
}

impl Relation<'_> {
    fn check(&self, cube: &Cube, meter: &mut Meter) -> Result<(), Rejection> {
        let mut premise = Knowledge::blank(self.layout);
        meter.spend(premise.size() * (1 + cube.equal.len() / 8))?;
        require(literals(cube).all(|literal| premise.assume(literal)), "a condition contradicts itself")?;
        require(self.arena.lone_acceptor(cube.states).is_none(), ACCEPTANCE_DIFFERS)?;
        for &side in self.arena.attackers() {
            for &id in self.arena.machine(side).outgoing(cube.states[side as usize]) {
                let attack = Step::new(self.arena, self.layout, side, id);
                let answers = attack.rivals(cube.states);
                let mut cases = Vec::from_iter(attack.attempt(&premise));
                while let Some(known) = cases.pop() {
                    meter.spend(2 * known.size() + attack.size())?;
                    match self.is_answered(attack, &answers, &known, meter)? {
                        Ok(true) => {}
                        Ok(false) => return unanswered(side, id),
                        Err(literal) => cases.extend(known.split(literal)),
                    }
                }
            }
        }
        Ok(())
    }

    fn is_answered(
        &self,
        attack: Step,
        answers: &[Step],
        known: &Knowledge,
        meter: &mut Meter,
    ) -> Result<rac_game::Judgement, Exhausted> {
        if attack.guard_holds(known) != Ok(true) {
            return Ok(attack.guard_holds(known).map(|_| true));
        }
        let mut judgement = Ok(false);
        for (answer, enabled) in attack.possible_answers(answers, known) {
            meter.spend(answer.size() + known.size())?;
            let (states, sources) = attack.outcome(answer);
            match if enabled.is_ok() { self.contains(states, known, &sources, meter)? } else { enabled } {
                Ok(true) => return Ok(Ok(true)),
                Err(literal) if enabled.is_ok() || judgement.is_ok() => judgement = Err(literal),
                _ => {}
            }
        }
        Ok(judgement)
    }

    /// Whether some cube holds of the position whose variables have these `sources`.
    fn contains(
        &self,
        states: [StateId; 2],
        known: &Knowledge,
        sources: &[Variable],
        meter: &mut Meter,
    ) -> Result<rac_game::Judgement, Exhausted> {
        let mut nearest: Option<(usize, Literal)> = None;
        for cube in self.cubes.get(&states).into_iter().flatten() {
            meter.spend(4 + 2 * (cube.equal.len() + cube.apart.len()))?;
            let demands =
                || literals(cube).map(|literal| literal.renamed(|variable| sources[variable as usize]));
            if demands().any(|literal| known.truth(literal) == Some(false)) {
                continue;
            }
            let mut open = demands().filter(|&literal| known.truth(literal).is_none());
            let Some(first) = open.next() else { return Ok(Ok(true)) };
            nearest = nearest.into_iter().chain([(open.count(), first)]).min();
        }
        Ok(nearest.map_or(Ok(false), |(_, literal)| Err(literal)))
    }
}
