//! The rules of the symbolic game: what Attacker can play in a pair, and what a win for Attacker rests on.

use std::ops::Range;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Action, Attack, Name, Pick, RegisterId, Reply, Side};

use super::joint_letters::{each_joint_letter, spell};
use super::pair::{Joint, JointLetter, Pair, Place, SideView, Table};
use super::refutations::{RefutationId, Refutations};
use crate::normal::{LocalLetter, Move, NONE, NormalForm};
use rac_ir::HistoryModel;

/// A letter, and the moves that each side has on it.
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    pub action: Action,
    pub letter: JointLetter,
    pub moves: [Range<u32>; 2],
    /// The sides on which it is worth Attacker's while to read it.
    pub leaders: &'static [Side],
}

/// One move of Attacker.
#[derive(Clone, Debug)]
pub(crate) struct Challenge {
    pub exchange: Exchange,
    pub side: Side,
    pub attack: u32,
}

impl Exchange {
    pub fn challenges(&self) -> impl Iterator<Item = Challenge> + '_ {
        self.leaders.iter().flat_map(move |&side| {
            self.moves[side as usize].clone().map(move |attack| Challenge {
                exchange: self.clone(),
                side,
                attack,
            })
        })
    }
}

impl Challenge {
    pub fn answers(&self) -> Range<u32> {
        self.exchange.moves[self.side.other() as usize].clone()
    }

    /// The two sides after `answer`.
    #[inline]
    pub fn outcome<'a>(&'a self, form: &'a NormalForm, before: &'a Pair, answer: u32) -> [SideView<'a>; 2] {
        let [left, right] = self.side.arrange(self.attack, answer);
        let view = |side: usize, taken: Move| SideView {
            node: taken.target,
            side,
            before,
            renaming: form.renaming(taken.renaming),
            letter: &self.exchange.letter,
        };
        [view(0, form.moves[left as usize]), view(1, form.moves[right as usize])]
    }
}

/// What a first look at a pair shows.
pub(crate) enum Opening {
    Refuted(RefutationId),
    /// Attacker can read exactly these letters, and Defender has a move on each.
    Even(Vec<Exchange>),
}

pub(crate) struct Game<'a> {
    pub form: NormalForm<'a>,
    pub refutations: Refutations,
    pub table: Table,
    /// Attacker leaves out the letters that make a side hold a name twice. Then Defender's win proves nothing.
    pub distinct_names: bool,
}

impl<'a> Game<'a> {
    pub fn new(form: NormalForm<'a>) -> Self {
        Self { form, refutations: Refutations::default(), table: Table::default(), distinct_names: false }
    }

    pub fn start(&mut self) -> Pair {
        let arena = self.form.arena;
        let [left, right] = Side::BOTH.map(|side| self.form.start(side, &arena.start.sides[side as usize]));
        let partners = [(&left.1, &right.1), (&right.1, &left.1)].map(|(own, other)| {
            let slots: rustc_hash::FxHashMap<Name, u32> =
                other.iter().zip(0..).filter_map(|(name, slot)| Some(((*name)?, slot))).collect();
            own.iter().map(|name| name.and_then(|name| slots.get(&name).copied()).unwrap_or(NONE)).collect()
        });
        Pair { nodes: [left.0, right.0], partners }
    }

    pub fn acceptance_differs(&self, pair: &Pair) -> bool {
        let accepts = |side: Side| self.form.accepting(pair.nodes[side as usize]);
        self.form.arena.attackers().iter().any(|&side| accepts(side) && !accepts(side.other()))
    }

    /// Exchanges that are `settled` already are left out.
    pub fn open(
        &mut self,
        pair: &Pair,
        mut settled: impl FnMut(&NormalForm, &Exchange) -> bool,
        meter: &mut Meter,
    ) -> Result<Opening, Exhausted> {
        meter.spend(32 + pair.partners[0].len() + pair.partners[1].len())?;
        if self.acceptance_differs(pair) {
            return Ok(Opening::Refuted(self.refutations.record(pair.nodes, Attack::Acceptance, Vec::new())));
        }
        let offers = [self.form.expand(pair.nodes[0], meter)?, self.form.expand(pair.nodes[1], meter)?];
        let mut exchanges = Vec::new();
        let mut unanswered = Vec::new();
        for &side in self.form.arena.attackers() {
            self.each_exchange(pair, side, &offers, meter, |exchange| {
                if exchange.moves[side.other() as usize].is_empty() {
                    unanswered.push(Challenge {
                        attack: exchange.moves[side as usize].start,
                        exchange,
                        side,
                    });
                } else if !(settled(&self.form, &exchange)
                    || (self.distinct_names && self.repeats_a_name(pair, &exchange)))
                {
                    exchanges.push(exchange);
                }
            })?;
        }
        // A win that needs no name from the history is preferred, since it holds for a history of any size.
        unanswered.sort_by_key(|challenge| has_old(&challenge.exchange));
        if !self.form.arena.is_about_languages()
            && let Some(challenge) = unanswered.first()
        {
            return Ok(Opening::Refuted(self.refute(pair, challenge, &[])));
        }
        for Challenge { mut exchange, side, .. } in unanswered {
            let other = side.other() as usize;
            meter.spend(64 + pair.partners[other].len())?;
            let mut spelling = LocalLetter::new();
            spell(pair, other, &exchange.letter, &mut spelling);
            exchange.moves[other] = self.form.stuck_move(pair.nodes[other], &spelling);
            exchanges.push(exchange);
        }
        Ok(Opening::Even(exchanges))
    }

    fn repeats_a_name(&self, pair: &Pair, exchange: &Exchange) -> bool {
        let is_held = |&name: &Joint| pair.whereabouts(name).is_some();
        let adds_alias = |side: usize| {
            let targets = exchange.moves[side].clone().map(|taken| self.form.moves[taken as usize].target);
            targets.map(|target| self.form.aliases(target)).min() > Some(self.form.aliases(pair.nodes[side]))
        };
        exchange.letter.iter().any(is_held) && (adds_alias(0) || adds_alias(1))
    }

    /// Visits every letter that `side` can read, told apart as finely as the other side can tell them.
    /// Those that both sides can read are visited for the left side only.
    fn each_exchange(
        &self,
        pair: &Pair,
        side: Side,
        offers: &[Range<u32>; 2],
        meter: &mut Meter,
        mut visit: impl FnMut(Exchange),
    ) -> Result<(), Exhausted> {
        let (own, other) = (side as usize, side.other() as usize);
        let [own_offers, mut other_offers] = [own, other]
            .map(|side| &self.form.offers[offers[side].start as usize..offers[side].end as usize]);
        let foreign: Vec<Joint> = (self.form.slots(pair.nodes[other]))
            .filter(|&slot| pair.partners[other][slot as usize] == NONE)
            .map(|slot| pair.name(other, slot))
            .collect();
        let mut spelling = LocalLetter::new();
        for same_action in own_offers.chunk_by(|a, b| a.action == b.action) {
            let action = same_action[0].action;
            other_offers = &other_offers[other_offers.partition_point(|offer| offer.action < action)..];
            let rivals = &other_offers[..other_offers.partition_point(|offer| offer.action == action)];
            let mut rival: Result<usize, usize> = Err(0);
            for offer in same_action {
                each_joint_letter(pair, own, &offer.letter, &foreign, meter, |letter| {
                    spell(pair, other, letter, &mut spelling);
                    // Many letters in a row often look alike to the other side.
                    if !rival.is_ok_and(|index| rivals[index].letter[..] == spelling[..]) {
                        rival = rivals.binary_search_by(|rival| rival.letter[..].cmp(&spelling[..]));
                    }
                    let answers = rival.map_or(0..0, |index| rivals[index].moves.clone());
                    if side == Side::Right && !answers.is_empty() {
                        return;
                    }
                    // With one move on each side, it makes no difference who goes first.
                    let one_leader = answers.is_empty() || answers.len() + offer.moves.len() == 2;
                    let leaders =
                        if one_leader { &Side::BOTH[own..=own] } else { self.form.arena.attackers() };
                    visit(Exchange {
                        action,
                        leaders,
                        letter: JointLetter::from_slice(letter),
                        moves: side.arrange(offer.moves.clone(), answers),
                    });
                })?;
            }
        }
        Ok(())
    }

    /// A known refutation of the pair that `answer` leads to.
    pub fn refutation_after(
        &mut self,
        pair: &Pair,
        challenge: &Challenge,
        answer: u32,
        meter: &mut Meter,
    ) -> Result<Option<RefutationId>, Exhausted> {
        let views = challenge.outcome(&self.form, pair, answer);
        let nodes = [views[0].node, views[1].node];
        self.refutations.find(nodes, || Pair::of(&self.form, views, &mut self.table), meter)
    }

    pub fn pair_after(&mut self, pair: &Pair, challenge: &Challenge, answer: u32) -> Pair {
        Pair::of(&self.form, challenge.outcome(&self.form, pair, answer), &mut self.table)
    }

    /// Records that `challenge` wins in `pair`, given a refutation for each answer in turn.
    pub fn refute(
        &mut self,
        pair: &Pair,
        challenge: &Challenge,
        follow_ups: &[RefutationId],
    ) -> RefutationId {
        let letter = &challenge.exchange.letter;
        let mut played: Vec<Joint> = letter.to_vec();
        let mut replies = Vec::new();
        for (answer, &follow_up) in challenge.answers().zip(follow_ups) {
            let [left, right] = challenge.outcome(&self.form, pair, answer);
            let needs = self.refutations.needs(follow_up).iter();
            played.extend(needs.map(|&[l, r]| if l == NONE { right.name(r) } else { left.name(l) }));
            replies.push(Reply::new(self.form.moves[answer as usize].transition, follow_up));
        }
        let attack = Attack::Move {
            side: challenge.side,
            transition: self.form.moves[challenge.attack as usize].transition,
            names: (0..letter.len()).map(|position| self.pick(pair, letter, position)).collect(),
            replies,
        };
        let needs = played.into_iter().filter_map(|name| pair.whereabouts(name)).collect();
        self.refutations.record(pair.nodes, attack, needs)
    }

    fn pick(&self, pair: &Pair, letter: &[Joint], position: usize) -> Pick {
        let name = letter[position];
        if let Some(earlier) = letter[..position].iter().position(|&earlier| earlier == name) {
            return Pick::Earlier(earlier as u32);
        }
        let slots = pair.whereabouts(name).unwrap_or([NONE; 2]);
        let holder =
            Side::BOTH.into_iter().find(|&s| slots[s as usize] < self.form.registers(pair.nodes[s as usize]));
        match (holder, name.place()) {
            (Some(side), _) => Pick::Register(side, RegisterId(slots[side as usize])),
            (_, Place::Constant(constant)) => Pick::Numbered(Name(constant)),
            (_, Place::Fresh(_)) => Pick::Fresh,
            _ if self.form.history == HistoryModel::Ignored => Pick::Fresh,
            _ => Pick::Seen { outside: Box::new(pair.nodes.map(|node| self.form.held(node))) },
        }
    }
}

fn has_old(exchange: &Exchange) -> bool {
    exchange.letter.iter().any(|name| matches!(name.place(), Place::Old(_)))
}
