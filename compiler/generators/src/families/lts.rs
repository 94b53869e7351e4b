//! Labelled transition systems, for Aldebaran files.

use fastrand::Rng;

use crate::game::Positions;

/// It starts in state 0, and reaches every state.
#[derive(Clone)]
pub struct Lts {
    states: usize,
    /// Label 0 is silent.
    pub transitions: Vec<(usize, u32, usize)>,
}

impl Lts {
    /// With about `silent` in a hundred steps silent.
    pub fn random(states: usize, transitions: usize, labels: u32, silent: u32, random: &mut Rng) -> Self {
        let transition = |index: usize| {
            let label = if random.u32(..100) < silent { 0 } else { random.u32(1..=labels) };
            if index < states {
                (random.usize(..index), label, index)
            } else {
                (random.usize(..states), label, random.usize(..states))
            }
        };
        Self { states, transitions: (1..=transitions).map(transition).collect() }
    }

    /// A ring of `n` cyclers that pass their token silently.
    pub fn scheduler(n: usize) -> Self {
        // The cycler with the token, whether it has started its task, and the running tasks.
        let (mut states, mut transitions, mut from) = (Positions::new((0, false, 0usize)), Vec::new(), 0);
        while let Some((turn, has_started, busy)) = states.get(from) {
            let next = (turn + 1) % n;
            let stops =
                (0..n).filter(|i| busy >> i & 1 == 1).map(|i| (1 + i, (turn, has_started, busy ^ 1 << i)));
            let start = (!has_started).then_some((1 + n + turn, (turn, true, busy | 1 << turn)));
            let pass = (has_started && busy >> next & 1 == 0).then_some((0, (next, false, busy)));
            transitions.extend(
                stops.chain(start).chain(pass).map(|(label, to)| (from, label as u32, states.add(to))),
            );
            from += 1;
        }
        Self { states: from, transitions }
    }

    /// A weakly bisimilar system that is seldom branching bisimilar: one step in ten is followed by a silent one,
    /// and as many can take the silent step after them at once.
    pub fn slowed(mut self, random: &mut Rng) -> Self {
        let mut silent = vec![None; self.states];
        self.transitions.iter().filter(|step| step.1 == 0).for_each(|&(from, _, to)| silent[from] = Some(to));
        for index in 0..self.transitions.len() {
            let (from, label, to) = self.transitions[index];
            match random.u32(..10) {
                0 => {
                    self.transitions[index].2 = self.states;
                    self.transitions.push((self.states, 0, to));
                    self.states += 1;
                }
                1 => self.transitions.extend(silent[to].map(|beyond| (from, label, beyond))),
                _ => {}
            }
        }
        self
    }

    /// With a label on its last transition that no other has.
    pub fn faulty(mut self) -> Self {
        let unused = self.transitions.iter().map(|step| step.1 + 1).max().unwrap_or(1);
        self.transitions.last_mut().into_iter().for_each(|last| last.1 = unused);
        self
    }

    /// The file, with states and transitions in random order.
    pub fn shuffled_text(&self, random: &mut Rng) -> String {
        let (mut numbers, mut transitions) = (Vec::from_iter(0..self.states), self.transitions.clone());
        random.shuffle(&mut numbers);
        random.shuffle(&mut transitions);
        let line = |&(from, label, to): &(usize, u32, usize)| {
            format!(
                "({},\"{}\",{})\n",
                numbers[from],
                if label == 0 { "i".into() } else { format!("a{label}") },
                numbers[to]
            )
        };
        format!("des ({},{},{})\n", numbers[0], transitions.len(), self.states)
            + &String::from_iter(transitions.iter().map(line))
    }
}
