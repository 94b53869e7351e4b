//! A transition as a condition on variables and a renaming of them.

use rac_ir::{
    Arena, Comparand, Guard, Side, StackAction, StackTagId, StateId, Term, Test, Transition, TransitionId,
};

use crate::Layout;
use crate::knowledge::{Atom, EMPTY, Knowledge, Literal, Variable};

/// One transition of one side.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    arena: &'a Arena<'a>,
    layout: Layout,
    pub side: Side,
    pub id: TransitionId,
    pub transition: &'a Transition,
}

/// A truth, or a literal that would help to settle it.
pub type Judgement = Result<bool, Literal>;

impl<'a> Step<'a> {
    pub fn new(arena: &'a Arena<'a>, layout: Layout, side: Side, id: TransitionId) -> Self {
        Self { arena, layout, side, id, transition: arena.machine(side).transition(id) }
    }

    fn variable(&self, term: Term) -> Variable {
        self.layout.term(self.arena, self.side, term)
    }

    /// Whether `visit` accepts every literal that the tests of the letter and the stack clause demand.
    pub fn all_tests(&self, mut visit: impl FnMut(Literal) -> bool) -> bool {
        self.all_of(self.transition.tests.iter(), self.layout.letter, |term| term, &mut visit)
            && match self.transition.stack.as_deref() {
                None => true,
                Some(StackAction::Push { .. }) => self
                    .pushed()
                    .iter()
                    .flat_map(|frame| &frame.1)
                    .all(|&value| visit(Literal::equal(EMPTY, value, false))),
                Some(StackAction::Pop { tag, fields }) => {
                    let (tests, first) =
                        (fields.iter().map(|field| &field.test), self.layout.frame(self.side).start);
                    self.layout.tops[self.side as usize] == Some(*tag)
                        && self.all_of(tests, first, |term| self.transition.after(term), &mut visit)
                }
            }
    }

    /// The `tests` are of the variables from `first`, and read each term as its `meaning`.
    fn all_of(
        &self,
        tests: impl Iterator<Item = &'a Test>,
        first: Variable,
        meaning: impl Fn(Term) -> Term,
        visit: &mut impl FnMut(Literal) -> bool,
    ) -> bool {
        let registers = self.layout.registers(self.side).len();
        tests.enumerate().all(|(position, test)| {
            let name = first + position as Variable;
            test.all_conditions(position, registers, |other, equal| {
                visit(match other {
                    Comparand::Term(term) => Literal::equal(self.variable(meaning(term)), name, equal),
                    Comparand::Earlier(earlier) => Literal::equal(first + earlier as Variable, name, equal),
                    Comparand::History => Literal { atom: Atom::Fresh(name), holds: !equal },
                })
            })
        })
    }

    /// The frame that the transition pushes, if any.
    pub fn pushed(&self) -> Option<(StackTagId, Vec<Variable>)> {
        let StackAction::Push { tag, values } = self.transition.stack.as_deref()? else { return None };
        Some((*tag, values.iter().map(|&value| self.variable(self.transition.after(value))).collect()))
    }

    /// The cost of judging the transition.
    pub fn size(&self) -> usize {
        let reads_all =
            self.transition.tests.iter().filter(|test| matches!(test, Test::New | Test::Exactly(_)));
        8 + 3 * reads_all.count() * self.layout.registers(self.side).len()
    }

    pub fn enabled(&self, known: &Knowledge) -> Judgement {
        let mut open = None;
        let possible = self.all_tests(|literal| {
            let truth = known.truth(literal);
            open = open.or(truth.is_none().then_some(literal));
            truth != Some(false)
        });
        match (if possible { self.guard_holds(known) } else { Ok(false) }, open) {
            (Ok(false), _) => Ok(false),
            (_, Some(literal)) => Err(literal),
            (guard, None) => guard,
        }
    }

    pub fn guard_holds(&self, known: &Knowledge) -> Judgement {
        self.transition.guard.as_ref().map_or(Ok(true), |guard| self.judge(guard, known))
    }

    fn judge(&self, guard: &Guard, known: &Knowledge) -> Judgement {
        let (parts, decisive) = match guard {
            Guard::Equal(a, b) => {
                let (a, b) = (self.variable(*a), self.variable(*b));
                return known.equal(a, b).ok_or(Literal::equal(a, b, false));
            }
            Guard::Not(inner) => return self.judge(inner, known).map(|truth| !truth),
            Guard::All(parts) => (parts, false),
            Guard::Any(parts) => (parts, true),
        };
        let mut judgement = Ok(!decisive);
        for part in parts {
            match self.judge(part, known) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                other => judgement = judgement.and_then(|truth| other.map(|_| truth)),
            }
        }
        judgement
    }

    /// Adds known literals from which it follows that the transition is enabled, or that it is not.
    pub fn explain(&self, known: &Knowledge, reasons: &mut Vec<Literal>) {
        let enabled = self.enabled(known) == Ok(true);
        let tests_pass = self.all_tests(|literal| {
            let fails = known.truth(literal) == Some(false);
            reasons.extend(if fails { Some(literal.negated()) } else { enabled.then_some(literal) });
            !fails
        });
        if let Some(guard) = self.transition.guard.as_ref().filter(|_| tests_pass) {
            self.explain_guard(guard, enabled, known, reasons);
        }
    }

    fn explain_guard(&self, guard: &Guard, truth: bool, known: &Knowledge, reasons: &mut Vec<Literal>) {
        match guard {
            Guard::Equal(a, b) => reasons.push(Literal::equal(self.variable(*a), self.variable(*b), truth)),
            Guard::Not(inner) => self.explain_guard(inner, !truth, known, reasons),
            Guard::All(parts) | Guard::Any(parts) => {
                let needed = if truth == matches!(guard, Guard::All(_)) { parts.len() } else { 1 };
                let agreeing = parts.iter().filter(|part| self.judge(part, known) == Ok(truth));
                agreeing.take(needed).for_each(|part| self.explain_guard(part, truth, known, reasons));
            }
        }
    }

    /// What is known if the letter passes the transition's tests, unless the transition is surely disabled.
    pub fn attempt(&self, before: &Knowledge) -> Option<Knowledge> {
        let mut known = before.with_letter(self.transition.tests.len());
        (self.guard_holds(&known) != Ok(false) && self.all_tests(|literal| known.assume(literal)))
            .then_some(known)
    }

    /// The other side's transitions with the same action.
    pub fn rivals(&self, states: [StateId; 2]) -> Vec<Self> {
        let (other, action) = (self.side.other(), self.arena.machine(self.side).action_of(self.id));
        let ids = self.arena.machine(other).outgoing_on(states[other as usize], action);
        ids.iter().map(|&id| Self::new(self.arena, self.layout, other, id)).collect()
    }

    /// The `rivals` that are or may be enabled, or else the move that gets stuck if the game has one.
    pub fn possible_answers<'k>(
        &self,
        rivals: &'k [Self],
        known: &'k Knowledge,
    ) -> impl Iterator<Item = (Self, Judgement)> + use<'a, 'k> {
        let judged = rivals.iter().map(|rival| (*rival, rival.enabled(known)));
        let mut possible = judged.filter(|(_, enabled)| *enabled != Ok(false)).peekable();
        let stuck = (self.arena.is_about_languages() && possible.peek().is_none())
            .then(|| (Self::new(self.arena, self.layout, self.side.other(), TransitionId::STUCK), Ok(true)));
        possible.chain(stuck)
    }

    /// The states after this transition and `answer`, and for each variable the old one with its new value.
    pub fn outcome(&self, answer: Self) -> ([StateId; 2], Vec<Variable>) {
        let mut sources: Vec<_> = (0..self.layout.letter).collect();
        self.write(&mut sources);
        answer.write(&mut sources);
        (self.side.arrange(self.transition.to, answer.transition.to), sources)
    }

    /// Makes each register that the transition writes stand for the variable with its new value.
    pub fn write(&self, sources: &mut [Variable]) {
        let registers = &mut sources[self.layout.registers(self.side).start as usize..];
        self.transition.erased.iter().for_each(|register| registers[register.index()] = EMPTY);
        for assignment in &self.transition.assignments {
            registers[assignment.register.index()] = self.variable(assignment.value);
        }
        if let Some(StackAction::Pop { fields, .. }) = self.transition.stack.as_deref() {
            for (field, name) in fields.iter().zip(self.layout.frame(self.side)) {
                field.store.iter().for_each(|register| registers[register.index()] = name);
            }
        }
    }
}
