//! Checks cubes that stand for their orbits, by following the cases and the swaps that come with them.

use rac_budget::Meter;
use rac_game::knowledge::{Atom, EMPTY, Knowledge, Literal, Variable};
use rac_game::symmetry::apply_swap;
use rac_game::{Layout, Step};
use rac_ir::{Arena, Case, Cube, DerivedCube, Family, StateId, TransitionId};
use rustc_hash::FxHashMap;

use crate::cubes::{literals, premise, require_in_range};
use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, require_symmetry, unanswered};
use crate::{Rejection, require};

struct Derivation<'a> {
    arena: &'a Arena<'a>,
    layout: Layout,
    families: &'a [Family],
    cubes: &'a [DerivedCube],
}

pub(crate) fn verify_derivation(
    arena: &Arena,
    families: &[Family],
    spares: u32,
    cubes: &[DerivedCube],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    require(spares <= arena.ample_history(), "there are more spare variables than a history can need")?;
    let derivation = Derivation { arena, layout: Layout::new(arena).with_spares(spares), families, cubes };
    require_symmetry(arena, families, meter)?;
    cubes.iter().try_for_each(|derived| require_in_range(arena, derivation.layout, &derived.cube))?;
    let (names, mut sources) = Knowledge::of_start(arena);
    sources.resize(derivation.layout.letter as usize, EMPTY);
    let is_whole = derivation.layout.retain_history(&names, &mut sources);
    let states = arena.start.sides.each_ref().map(|side| side.state);
    require(
        cubes.first().is_some_and(|first| {
            (is_whole || !first.whole_history) && holds(&first.cube, states, &names, &sources)
        }),
        START_IS_OUTSIDE,
    )?;
    cubes.iter().try_for_each(|derived| derivation.check(derived, meter))
}

/// Whether `cube` holds of the position whose variables have these `sources`.
fn holds(cube: &Cube, states: [StateId; 2], known: &Knowledge, sources: &[Variable]) -> bool {
    cube.states == states
        && literals(cube)
            .all(|literal| known.truth(literal.renamed(|variable| sources[variable as usize])) == Some(true))
}

impl Derivation<'_> {
    fn check(&self, derived: &DerivedCube, meter: &mut Meter) -> Result<(), Rejection> {
        let DerivedCube { cube, whole_history, defences } = derived;
        let premise = premise(self.layout, cube, meter)?;
        require(self.arena.lone_acceptor(cube.states).is_none(), ACCEPTANCE_DIFFERS)?;
        let defences: FxHashMap<_, _> =
            defences.iter().map(|each| ((each.side, each.transition), &each.cases[..])).collect();
        for &side in self.arena.attackers() {
            for &id in self.arena.machine(side).outgoing(cube.states[side as usize]) {
                let attack = Step::new(self.arena, self.layout, side, id);
                let mut listed = defences.get(&(side, id)).copied().unwrap_or_default().iter();
                meter.spend(premise.size() + attack.size())?;
                let mut cases = Vec::from_iter(attack.attempt(&premise));
                while let Some(known) = cases.pop() {
                    meter.spend(3 * known.size())?;
                    if attack.guard_holds(&known) == Ok(false) {
                        continue;
                    }
                    let exists = |variable: Variable| (variable as usize) < known.leaders.len();
                    match listed.next() {
                        Some(&Case::Equal(a, b, holds)) if exists(a) && exists(b) => {
                            cases.extend(known.split(Literal::equal(a, b, holds)))
                        }
                        Some(&Case::Fresh(name, holds)) if exists(name) => {
                            cases.extend(known.split(Literal { atom: Atom::Fresh(name), holds }))
                        }
                        Some(answer @ Case::Answer(..))
                            if self.answers(attack, derived, answer, &known, meter)? => {}
                        Some(Case::Impossible)
                            if *whole_history && self.layout.history_allows(&known) == Ok(false) => {}
                        _ => return unanswered(side, id),
                    }
                }
            }
        }
        Ok(())
    }

    fn answers(
        &self,
        attack: Step,
        from: &DerivedCube,
        case: &Case,
        known: &Knowledge,
        meter: &mut Meter,
    ) -> Result<bool, Rejection> {
        let Case::Answer(id, target, swaps) = case else { return Ok(false) };
        let (defender, action) = (attack.side.other(), self.arena.machine(attack.side).action_of(attack.id));
        let rivals = self.arena.machine(defender).outgoing_on(from.cube.states[defender as usize], action);
        let step = |id: TransitionId| Step::new(self.arena, self.layout, defender, id);
        let is_enabled = match *id {
            TransitionId::STUCK => {
                self.arena.is_about_languages()
                    && rivals.iter().all(|&rival| step(rival).enabled(known) == Ok(false))
            }
            id => rivals.contains(&id) && step(id).enabled(known) == Ok(true),
        };
        let Some(target) = self.cubes.get(*target as usize).filter(|_| is_enabled) else { return Ok(false) };
        meter.spend(
            rivals.len() + 16 * swaps.len() + 2 * (target.cube.equal.len() + target.cube.apart.len()),
        )?;
        let (mut states, mut sources) = attack.outcome(step(*id));
        if target.whole_history && !(from.whole_history && self.layout.retain_history(known, &mut sources)) {
            return Ok(false);
        }
        let swapped = swaps
            .iter()
            .try_for_each(|&swap| apply_swap(self.layout, self.families, swap, &mut states, &mut sources));
        Ok(swapped.is_some() && holds(&target.cube, states, known, &sources))
    }
}
