//! Checks one belief: every move of Attacker, in every case that matters, must have an answer.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Attack, Case, Defence, Reply, TransitionId};

use super::cube::{Control, Successor};
use super::refutation::choose_letter;
use super::search::{Search, Standing};
use rac_game::Step;
use rac_game::knowledge::{Atom, Knowledge, Literal};

/// An attack and where it wins.
type Win = (Attack, Vec<Literal>);

enum Finding {
    /// Attacker's guard is false.
    Disabled,
    Answered(Case),
    /// The case must be split on this literal. The half where it holds comes first.
    Depends(Literal),
    Unanswered(Win),
}

impl Search<'_> {
    /// A win for Attacker somewhere in `cube`, or else `None` once every answer lies in some belief or
    /// the belief is queued again.
    pub fn examine(
        &mut self,
        belief: u32,
        control: Control,
        cube: &Knowledge,
        meter: &mut Meter,
    ) -> Result<Option<Win>, Exhausted> {
        let (arena, states) = (self.arena, control.states);
        if arena.lone_acceptor(states).is_some() {
            return Ok(Some((Attack::Acceptance, Vec::new())));
        }
        let (mut defences, mut answers) = (Vec::new(), (None, Vec::new()));
        for &side in arena.attackers() {
            for &id in arena.machine(side).outgoing(states[side as usize]) {
                let attack = Step::new(arena, self.layout, side, id);
                meter.spend(cube.size() / 4)?;
                let Some(known) = attack.attempt(cube) else { continue };
                if answers.0.replace((side, attack.transition.tag)) != Some((side, attack.transition.tag)) {
                    answers.1 = attack.rivals(states);
                }
                meter.spend(cube.size() + 2 * attack.size())?;
                let (mut open, mut cases) = (vec![known], Vec::new());
                while let Some(known) = open.pop() {
                    let case =
                        match self.examine_case((belief, control), attack, &answers.1, &known, meter)? {
                            Finding::Disabled => continue,
                            Finding::Answered(Case::Answer(TransitionId::STUCK, target, _))
                                if !open.is_empty() && self.waits_for(belief, target) =>
                            {
                                return Ok(None);
                            }
                            Finding::Answered(case) => case,
                            Finding::Unanswered(win) => return Ok(Some(win)),
                            Finding::Depends(literal) => {
                                meter.spend(2 * known.size())?;
                                open.extend(known.split(literal));
                                match literal.atom {
                                    Atom::Equal(a, b) => Case::Equal(a, b, literal.holds),
                                    Atom::Fresh(name) => Case::Fresh(name, literal.holds),
                                }
                            }
                        };
                    cases.extend(self.defences.is_some().then_some(case));
                }
                defences.extend((!cases.is_empty()).then_some(Defence { side, transition: id, cases }));
            }
        }
        if let Some(all) = &mut self.defences {
            all.insert(belief, defences);
        }
        Ok(None)
    }

    fn examine_case(
        &mut self,
        (belief, control): (u32, Control),
        attack: Step,
        answers: &[Step],
        known: &Knowledge,
        meter: &mut Meter,
    ) -> Result<Finding, Exhausted> {
        match attack.guard_holds(known) {
            Ok(true) => {}
            Ok(false) => return Ok(Finding::Disabled),
            Err(literal) => return Ok(Finding::Depends(literal)),
        }
        // An answer that is surely enabled saves splitting on the others.
        let (mut doubt, mut clear, mut refuted) = (None, Vec::new(), Vec::new());
        meter.spend(answers.iter().map(Step::size).sum())?;
        for (answer, enabled) in attack.possible_answers(answers, known) {
            match enabled {
                Ok(false) => {}
                Err(literal) => doubt = doubt.or(Some(literal.negated())),
                Ok(true) => {
                    meter.spend(2 * known.size() + self.sorter.size())?;
                    let successor = self.after(control, attack, answer, known);
                    if let Some(target) = self.rely(belief, &successor, meter)? {
                        return Ok(Finding::Answered(Case::Answer(answer.id, target, successor.swaps)));
                    }
                    match self.standing(&successor, meter)? {
                        Standing::Clear => clear.push((answer.id, successor)),
                        Standing::Doubtful(literal) => doubt = Some(literal),
                        Standing::Refuted(follow_up) => refuted.push((answer, successor, follow_up)),
                    }
                }
            }
        }
        // The more names the sides share, the likelier they are to be bisimilar.
        if let Some((answer, best)) = clear
            .iter()
            .rev()
            .max_by_key(|(_, successor)| if clear.len() > 1 { successor.sharing() } else { 0 })
        {
            let target = self.believe(belief, best, meter)?;
            return Ok(Finding::Answered(Case::Answer(*answer, target, best.swaps.clone())));
        }
        let is_possible = || if control.whole_history { self.layout.history_allows(known) } else { Ok(true) };
        Ok(match doubt.map_or_else(is_possible, Err) {
            Ok(true) => Finding::Unanswered(self.win(control, attack, answers, &refuted, known)),
            Ok(false) => Finding::Answered(Case::Impossible),
            Err(literal) => Finding::Depends(literal),
        })
    }

    fn after<'k>(&self, from: Control, attack: Step, answer: Step, known: &'k Knowledge) -> Successor<'k> {
        let (states, sources) = attack.outcome(answer);
        self.successor(Control { states, ..from }, known, sources, true)
    }

    /// The win that `attack` is, where each of the `answers` is disabled or among the `refuted`.
    fn win(
        &self,
        control: Control,
        attack: Step,
        answers: &[Step],
        refuted: &[(Step, Successor, u32)],
        known: &Knowledge,
    ) -> Win {
        let mut reasons = Vec::new();
        attack.explain(known, &mut reasons);
        // Where Defender can get stuck, it also matters that the refuted answers are enabled.
        for answer in answers
            .iter()
            .filter(|answer| self.arena.is_about_languages() || answer.enabled(known) == Ok(false))
        {
            answer.explain(known, &mut reasons);
        }
        for (_, successor, follow_up) in refuted {
            reasons.extend(self.condition(*follow_up).iter().map(|&literal| successor.preimage(literal)));
        }
        // Where the history is known, a win by an old name holds only if some variable has such a name.
        for name in (self.layout.letter..known.leaders.len() as u32).filter(|_| control.whole_history) {
            if reasons.contains(&Literal { atom: Atom::Fresh(name), holds: false }) {
                reasons.push(Literal::equal(known.leader(name), name, true));
            }
        }
        let (names, condition) = choose_letter(self.layout, attack.transition.tests.len(), &reasons);
        let replies = refuted
            .iter()
            .map(|(answer, after, attack)| Reply {
                transition: answer.id,
                attack: *attack,
                swaps: after.swaps.clone(),
            })
            .collect();
        (Attack::Move { side: attack.side, transition: attack.id, names, replies }, condition)
    }
}
