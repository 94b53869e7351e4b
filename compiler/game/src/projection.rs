//! Knowledge carried over a step without loss, and the order of generality on it.

use rac_budget::{Exhausted, Meter};

use crate::knowledge::{DEAD, Knowledge, Literal, Variable};

impl Knowledge {
    /// All that is known of new variables with these `sources`, of which the first `fixed` are `#` and the constants.
    /// `age` gives the kinds that a value has from now on.
    ///
    /// Names are unlimited, so every valuation of the result extends to one of `self`.
    pub(crate) fn project(
        &self,
        fixed: Variable,
        sources: &[Variable],
        age: impl Fn(u8) -> u8,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        meter.spend(4 * sources.len() + 4 * self.size())?;
        let mut next = Self::unconstrained(fixed, sources.len() as Variable);
        let mut heirs = vec![DEAD; self.leaders.len()];
        // The surviving classes, by what kept them apart without being listed: their kinds, and being fixed.
        let mut groups: Vec<((u8, bool), Vec<Variable>)> = Vec::new();
        for (variable, &source) in (0..).zip(sources).filter(|&(_, &source)| source != DEAD) {
            let class = self.leader(source);
            if heirs[class as usize] == DEAD {
                heirs[class as usize] = variable;
                if variable >= fixed {
                    next.kinds[variable as usize] = age(self.kinds(class));
                }
                let key = (self.kinds(class), class < self.fixed);
                match groups.iter_mut().find(|group| group.0 == key) {
                    Some(group) => group.1.push(variable),
                    None => groups.push((key, vec![variable])),
                }
            }
            next.leaders[variable as usize] = heirs[class as usize];
        }
        for [a, b] in self.apart.iter().map(|&(a, b)| [a, b].map(|class| heirs[class as usize])) {
            if a != DEAD && b != DEAD {
                next.assume(Literal::equal(a, b, false));
            }
        }
        for (index, ((kinds, is_fixed), ones)) in groups.iter().enumerate() {
            for ((other_kinds, other_is_fixed), others) in &groups[..=index] {
                let was_fixed = *is_fixed && *other_is_fixed && self.fixed > fixed;
                if was_fixed || (kinds & other_kinds == 0 && age(*kinds) & age(*other_kinds) != 0) {
                    for &a in ones {
                        meter.spend(8 * others.len())?;
                        for &b in others.iter().filter(|&&b| a != b) {
                            next.assume(Literal::equal(a, b, false));
                        }
                    }
                }
            }
        }
        Ok(next)
    }

    /// Whether every valuation of `other` is one of this.
    pub fn covers(&self, other: &Self) -> bool {
        (self.fixed..self.leaders.len() as Variable).all(|variable| match self.leader(variable) {
            leader if leader == variable => other.kinds(variable) & !self.kinds(variable) == 0,
            leader => other.leader(variable) == other.leader(leader),
        }) && self.apart.iter().all(|&(a, b)| other.equal(a, b) == Some(false))
    }

    /// How many facts are known. Knowledge that covers other knowledge seldom has more.
    pub fn facts(&self) -> usize {
        (0..).zip(&self.leaders).filter(|&(variable, &leader)| variable != leader).count() + self.apart.len()
    }
}
