//! Attacker's strategy as a formula of Hennessy–Milner logic, true of the left side and false of the right.

use rac_budget::{Budget, Meter};
use rac_explain::applied;
use rac_formats::source::SILENT_LABEL;
use rac_grammar::{quote_label, quote_name};
use rac_ir::{Arena, Evidence, Letter, Position, Problem, SILENT, Side, Strategy};
use rac_systems::ACCEPT;
use rac_verify::{Answer, Cursor, Rejection, Round, play_round};
use rustc_hash::FxHashMap;

use crate::subject::Subject;

/// The most operators in a formula that is written out.
const MAX_OPERATORS: usize = 50_000;
/// The most answers that are followed to build one, each counted once more for every 16 names in play.
const MAX_WORK: usize = 1_000_000;

/// Why a strategy was not turned into a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoFormula {
    #[error("the formula is too large to write out: the strategy unfolds into too many different plays")]
    TooLarge,
    #[error("the strategy does not replay: {0}")]
    Invalid(#[from] Rejection),
}

/// The formula that verified `evidence` amounts to if it is a strategy, with concrete names, on one line.
pub fn formula(problem: &Problem, evidence: &Evidence) -> Option<Result<String, NoFormula>> {
    matches!(evidence.plain(), Evidence::Strategy(_)).then_some(())?;
    Subject::new(problem, evidence, &mut Meter::new(&Budget::unlimited()))
        .map_or_else(|fault| Some(Err(fault.into())), |subject| of_subject(&subject, evidence.plain()))
}

pub(crate) fn of_subject(subject: &Subject, evidence: &Evidence) -> Option<Result<String, NoFormula>> {
    let Evidence::Strategy(strategy) = evidence else { return None };
    let (arena, mut table) = (Arena::new(subject.plain()), Table::default());
    Some(unfold(&arena, strategy, &mut table).map(|root| table.write(root, &arena, subject.is_weak_game())))
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Operator {
    /// `final` for the left side, `not final` for the right.
    Accepts(Side),
    /// `<letter>` over a conjunction for the left side, `[letter]` over a disjunction for the right.
    Move(Side, Letter, Vec<usize>),
}

/// Formulas by number. Equal ones have one number, which is how equal parts are merged.
#[derive(Default)]
struct Table {
    nodes: Vec<Operator>,
    sizes: Vec<usize>,
    numbers: FxHashMap<Operator, usize>,
}

/// A move whose answers are being followed.
struct Pending {
    origin: (Cursor, Position),
    side: Side,
    letter: Letter,
    answers: Vec<Answer>,
    parts: Vec<usize>,
}

fn unfold(arena: &Arena, strategy: &Strategy, table: &mut Table) -> Result<usize, NoFormula> {
    let mut known: FxHashMap<(Cursor, Position), usize> = FxHashMap::default();
    let mut path: Vec<Pending> = Vec::new();
    let mut next = Some((Cursor::start(strategy), arena.start.clone()));
    let weight = 1 + arena.ample_history() as usize / 16;
    let mut work = 0;
    loop {
        let finished = match next.take() {
            Some(origin) if known.contains_key(&origin) => Some(known[&origin]),
            Some(origin) => match play_round(arena, strategy, &origin.0, &origin.1)? {
                Round::Acceptance(side) => Some(table.number(Operator::Accepts(side))?),
                Round::Move { side, letter, answers, .. } => {
                    work += weight * (1 + answers.len());
                    if work > MAX_WORK {
                        return Err(NoFormula::TooLarge);
                    }
                    path.push(Pending { origin, side, letter, answers, parts: Vec::new() });
                    None
                }
            },
            None => match path.pop() {
                Some(Pending { origin, side, letter, mut parts, .. }) => {
                    parts.sort_unstable();
                    parts.dedup();
                    let number = table.number(Operator::Move(side, letter, parts))?;
                    known.insert(origin, number);
                    Some(number)
                }
                None => unreachable!("the last move to finish ends the loop"),
            },
        };
        match (path.last_mut(), finished) {
            (Some(pending), _) => {
                pending.parts.extend(finished);
                next = pending.answers.pop().map(|answer| (answer.next, answer.position));
            }
            (None, Some(root)) => return Ok(root),
            (None, None) => unreachable!("an unfinished move is on the path"),
        }
    }
}

impl Table {
    fn number(&mut self, node: Operator) -> Result<usize, NoFormula> {
        if let Some(&number) = self.numbers.get(&node) {
            return Ok(number);
        }
        let parts = if let Operator::Move(_, _, parts) = &node { &parts[..] } else { &[] };
        let size = 1 + parts.iter().map(|&part| self.sizes[part]).sum::<usize>();
        if size > MAX_OPERATORS {
            return Err(NoFormula::TooLarge);
        }
        self.sizes.push(size);
        self.numbers.insert(node.clone(), self.nodes.len());
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// The modalities of a `weak` formula pass over silent steps, and have double brackets.
    fn write(&self, root: usize, arena: &Arena, weak: bool) -> String {
        enum Piece {
            Text(&'static str),
            Formula(usize),
        }
        let history = self.nodes.iter().fold(0, |history, node| match node {
            Operator::Move(_, letter, _) => letter.history_after(history),
            Operator::Accepts(_) => history,
        });
        let names: Vec<_> = arena.spellings().take(history as usize).map(|name| quote_name(&name)).collect();
        let (mut text, mut pieces) = (String::new(), vec![Piece::Formula(root)]);
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Formula(number) => match &self.nodes[number] {
                    Operator::Accepts(Side::Left) => text += "final",
                    Operator::Accepts(Side::Right) => text += "not final",
                    Operator::Move(side, letter, parts) => {
                        let [open, close, unit, joint] = match side {
                            Side::Left if weak => ["<<", ">> ", "true", " and "],
                            Side::Right if weak => ["[[", "]] ", "false", " or "],
                            Side::Left => ["<", "> ", "true", " and "],
                            Side::Right => ["[", "] ", "false", " or "],
                        };
                        let spelled: Vec<_> =
                            letter.names.iter().map(|n| names[n.0 as usize].clone()).collect();
                        let tag = match arena.tag(letter.action) {
                            SILENT => SILENT_LABEL.into(),
                            ACCEPT => "✓".into(),
                            tag => quote_label(tag),
                        };
                        text.extend([open, &applied(&tag, &spelled), close]);
                        match &parts[..] {
                            [] => text += unit,
                            [only] => pieces.push(Piece::Formula(*only)),
                            [first, rest @ ..] => {
                                text += "(";
                                pieces.push(Piece::Text(")"));
                                let later = rest.iter().rev();
                                pieces.extend(
                                    later.flat_map(|&part| [Piece::Formula(part), Piece::Text(joint)]),
                                );
                                pieces.push(Piece::Formula(*first));
                            }
                        }
                    }
                },
            }
        }
        text
    }
}
