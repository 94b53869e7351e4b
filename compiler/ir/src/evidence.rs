//! Verdicts and what backs them.

use serde::{Deserialize, Serialize};

use crate::{
    Arena, Family, Name, Proof, RegisterId, RegisterSet, Side, SpelledLetter, Swap, TransitionId, Unknown,
};

/// Whether a claim is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// With evidence if it was asked for.
    True(Option<Evidence>),
    False(Evidence),
    Unknown(Unknown),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    /// Refutes bisimilarity or simulation.
    Strategy(Strategy),
    /// Refutes a claim about languages, emptiness or determinism, or settles `accepts`.
    Word(Vec<SpelledLetter>),
    Proof(Proof),
    /// Settles the plain claim that one about systems or silent steps reduces to.
    Reduced {
        /// How many layers of the product the reduction takes in, if not all.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        horizon: Option<u32>,
        evidence: Box<Evidence>,
    },
}

impl Evidence {
    /// What it says of the plain problem, which is itself unless the claim was reduced.
    pub fn plain(&self) -> &Evidence {
        if let Evidence::Reduced { evidence, .. } = self { evidence } else { self }
    }

    /// The first version of the evidence file that can hold this.
    pub fn version(&self) -> u64 {
        match self {
            Evidence::Strategy(strategy) if !strategy.symmetry.is_empty() => 2,
            Evidence::Strategy(_) | Evidence::Word(_) => 1,
            Evidence::Proof(proof) => proof.version(),
            Evidence::Reduced { .. } => 3,
        }
    }
}

/// How Attacker wins a game. Plays start at the last attack and only ever go to earlier ones.
///
/// An attack picks names by where they are held, so one attack serves many concrete positions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Strategy {
    pub attacks: Vec<Attack>,
    /// The families that the replies swap blocks of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub symmetry: Vec<Family>,
}

impl Strategy {
    pub fn new(attacks: Vec<Attack>) -> Self {
        Self { attacks, symmetry: Vec::new() }
    }

    /// Adds the families, if some reply needs them.
    pub fn up_to(self, families: &[Family]) -> Self {
        let has_swaps = |attack: &Attack| matches!(attack, Attack::Move { replies, .. } if replies.iter().any(|reply| !reply.swaps.is_empty()));
        if self.attacks.iter().any(has_swaps) { Self { symmetry: families.into(), ..self } } else { self }
    }

    /// The strategy for `to`, which has the sides of `from` exchanged. One that swaps blocks has none.
    pub fn mirrored(mut self, from: &Arena, to: &Arena) -> Option<Self> {
        for attack in &mut self.attacks {
            let Attack::Move { side, names, .. } = attack else { continue };
            *side = side.other();
            for pick in names {
                match pick {
                    Pick::Register(side, _) | Pick::Stacked { side, .. } => *side = side.other(),
                    Pick::Numbered(name) => {
                        *name = from.spelling(*name).and_then(|known| to.name(known)).unwrap_or(*name)
                    }
                    Pick::Seen { outside } => outside.reverse(),
                    Pick::Earlier(_) | Pick::Fresh => {}
                }
            }
        }
        self.symmetry.is_empty().then_some(self)
    }

    /// Every pick of every attack.
    pub fn picks(&self) -> impl Iterator<Item = &Pick> {
        self.attacks
            .iter()
            .flat_map(|attack| if let Attack::Move { names, .. } = attack { &names[..] } else { &[] })
    }

    /// The attacks that `root` leads to, numbered anew. Every reply must name an earlier attack.
    pub fn rooted_at(attacks: &[Attack], root: usize) -> Self {
        let mut used = vec![false; root + 1];
        used[root] = true;
        for index in (0..=root).rev() {
            if let (true, Attack::Move { replies, .. }) = (used[index], &attacks[index]) {
                replies.iter().for_each(|reply| used[reply.attack as usize] = true);
            }
        }
        let mut numbers = vec![0; root + 1];
        let mut kept = Vec::new();
        for index in (0..=root).filter(|&index| used[index]) {
            let mut attack = attacks[index].clone();
            if let Attack::Move { replies, .. } = &mut attack {
                replies.iter_mut().for_each(|reply| reply.attack = numbers[reply.attack as usize]);
            }
            numbers[index] = kept.len() as u32;
            kept.push(attack);
        }
        Self::new(kept)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Attack {
    /// One side accepts here and the other does not.
    Acceptance,
    /// Attacker takes a transition, and has a further attack for each one that Defender can answer with.
    Move { side: Side, transition: TransitionId, names: Vec<Pick>, replies: Vec<Reply> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reply {
    pub transition: TransitionId,
    /// An index into [`Strategy::attacks`].
    pub attack: u32,
    /// That attack speaks of the position after these swaps.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub swaps: Vec<Swap>,
}

impl Reply {
    pub fn new(transition: TransitionId, attack: u32) -> Self {
        Self { transition, attack, swaps: Vec::new() }
    }
}

/// How Attacker picks one name of a letter.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Pick {
    Register(Side, RegisterId),
    /// A name of the frame this far from the top of a stack.
    Stacked {
        side: Side,
        depth: u32,
        field: u32,
    },
    /// The name with this number: a constant, or any other name of the history.
    Numbered(Name),
    /// The name at an earlier position of this letter.
    Earlier(u32),
    /// A name never seen before.
    Fresh,
    /// A name of the history that is no constant, is not yet in this letter, and is in none of these
    /// registers of the left and the right side.
    Seen {
        outside: Box<[RegisterSet; 2]>,
    },
}
