//! Checks a relation that is given as conditions on the registers, by splitting into cases.

use rac_budget::{Exhausted, Meter};
use rac_game::knowledge::{Knowledge, Literal, Variable};
use rac_game::{Layout, Step};
use rac_ir::{Arena, Cube, Side, StateId};
use rustc_hash::FxHashMap;

use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, require_state, unanswered};
use crate::{Rejection, require};

struct Relation<'a> {
    arena: &'a Arena<'a>,
    layout: Layout,
    cubes: FxHashMap<[StateId; 2], Vec<&'a Cube>>,
}

pub(crate) fn verify_cubes(arena: &Arena, cubes: &[Cube], meter: &mut Meter) -> Result<(), Rejection> {
    let mut relation = Relation { arena, layout: Layout::new(arena), cubes: FxHashMap::default() };
    for cube in cubes {
        require_in_range(arena, relation.layout, cube)?;
        relation.cubes.entry(cube.states).or_default().push(cube);
    }
    let (names, sources) = Knowledge::of_start(arena);
    let states = arena.start.sides.each_ref().map(|side| side.state);
    require(relation.contains(states, &names, &sources, meter)? == Ok(true), START_IS_OUTSIDE)?;
    cubes.iter().try_for_each(|cube| relation.check(cube, meter))
}

pub(crate) fn require_in_range(arena: &Arena, layout: Layout, cube: &Cube) -> Result<(), Rejection> {
    Side::BOTH.into_iter().try_for_each(|side| require_state(arena, side, cube.states[side as usize]))?;
    let in_range = cube.equal.iter().chain(&cube.apart).flatten().all(|&variable| variable < layout.letter);
    require(in_range, "a condition names a register that does not exist")
}

/// What a cube that is in range says.
pub(crate) fn premise(layout: Layout, cube: &Cube, meter: &mut Meter) -> Result<Knowledge, Rejection> {
    let mut premise = Knowledge::blank(layout);
    meter.spend(premise.size() + 8 * (cube.equal.len() + cube.apart.len()))?;
    // The solver lists each variable with the first of its class, and that needs no merging of classes.
    let is_flat = cube.equal.is_sorted_by(|a, b| a[1] < b[1])
        && cube.equal.iter().all(|&[first, other]| {
            first < other
                && other >= layout.fixed()
                && cube.equal.binary_search_by_key(&first, |pair| pair[1]).is_err()
        });
    if is_flat {
        cube.equal.iter().for_each(|&[first, other]| premise.leaders[other as usize] = first);
    } else {
        meter.spend(premise.size() * (cube.equal.len() / 8))?;
    }
    require(literals(cube).all(|literal| premise.assume(literal)), "a condition contradicts itself")?;
    Ok(premise)
}

pub(crate) fn literals(cube: &Cube) -> impl Iterator<Item = Literal> + '_ {
    let equal = cube.equal.iter().map(|&[a, b]| Literal::equal(a, b, true));
    equal.chain(cube.apart.iter().map(|&[a, b]| Literal::equal(a, b, false)))
}

impl Relation<'_> {
    fn check(&self, cube: &Cube, meter: &mut Meter) -> Result<(), Rejection> {
        let premise = premise(self.layout, cube, meter)?;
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
