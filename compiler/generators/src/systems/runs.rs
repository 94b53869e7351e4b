//! The rules of systems, applied as they are written to parts that hold concrete names.

use rac_ir::{Action, Configuration, Letter, Machine, Name, Process, Renaming, SILENT, Stack, Test};

/// Public names are below this, and each level of nesting has as many secrets after it.
pub(super) const BAND: u32 = 1000;
/// The names from here on have never been seen.
pub(super) const UNSEEN: u32 = 100 * BAND;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum State {
    Automaton(Configuration),
    /// The copies of each part.
    System(Vec<Vec<State>>),
}

/// What is done about one name of a letter. Among parts, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Listens,
    Makes,
    Says,
}

type Outcome = (State, Vec<Role>);

impl State {
    pub fn rename(&mut self, rename: &mut dyn FnMut(Name) -> Name) {
        match self {
            State::Automaton(configuration) => configuration.rename(rename),
            State::System(parts) => parts.iter_mut().flatten().for_each(|part| part.rename(rename)),
        }
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.clone().rename(&mut |name| *names.push_mut(name));
        names.sort_unstable();
        names.dedup();
        names
    }
}

fn renamed<'a>(renaming: &'a Renaming, tag: &'a str) -> Vec<&'a str> {
    let new = Vec::from_iter(renaming.iter().filter(|pair| pair.0 == tag).map(|pair| &*pair.1));
    if new.is_empty() { vec![tag] } else { new }
}

/// Every list of `arity` names from `old` and the next unseen ones.
pub(super) fn name_lists(old: &[Name], arity: usize) -> Vec<Vec<Name>> {
    (0..arity).fold(vec![Vec::new()], |lists, _| {
        let longer = |list: Vec<Name>| {
            let next = list.iter().fold(UNSEEN, |next, name| next.max(name.0 + 1));
            Vec::from_iter(
                old.iter()
                    .copied()
                    .chain((UNSEEN..=next).map(Name))
                    .map(|name| [&list[..], &[name]].concat()),
            )
        };
        lists.into_iter().flat_map(longer).collect()
    })
}

/// A process with its parts, `depth` systems deep.
pub(super) struct Model<'a> {
    process: &'a Process,
    machine: Machine<'a>,
    parts: Vec<Model<'a>>,
    depth: u32,
    constants: Vec<Name>,
    pub start: State,
    /// Each with its arity.
    pub tags: Vec<(&'a str, usize)>,
    /// Those of the parts after their renamings, with the tags of each part that become it.
    shared: Vec<(&'a str, usize, Vec<Vec<&'a str>>)>,
}

impl<'a> Model<'a> {
    pub fn new(process: &'a Process, depth: u32, name: &mut dyn FnMut(&str) -> Name) -> Self {
        let automaton = &*process.automaton;
        let constants = Vec::from_iter(automaton.constants.iter().map(|constant| name(constant)));
        let machine = Machine::new(
            automaton,
            constants.clone(),
            (0..automaton.tags.len() as u32).map(Action).collect(),
        );
        let registers = process.start.registers.iter().map(|held| held.as_deref().map(&mut *name)).collect();
        let start = State::Automaton(Configuration {
            state: process.start.state,
            registers,
            stack: Stack::default(),
        });
        let tags = automaton
            .tags
            .iter()
            .filter(|tag| !tag.is_silent())
            .map(|tag| (&*tag.name, tag.arity as usize))
            .collect();
        let mut model =
            Self { process, machine, parts: Vec::new(), depth, constants, start, tags, shared: Vec::new() };
        let Some(assembly) = automaton.system().map(|system| &system.assembly) else { return model };
        model.parts = assembly.parts.iter().map(|part| Self::new(&part.process, depth + 1, name)).collect();
        model.start = State::System(
            assembly
                .parts
                .iter()
                .zip(&model.parts)
                .map(|(part, own)| vec![own.start.clone(); part.count()])
                .collect(),
        );
        for (index, (part, own)) in assembly.parts.iter().zip(&model.parts).enumerate() {
            for &(tag, arity) in &own.tags {
                for new in renamed(&part.renaming, tag) {
                    let known =
                        model.shared.iter().position(|known| known.0 == new).unwrap_or(model.shared.len());
                    model.shared.resize(
                        model.shared.len().max(known + 1),
                        (new, arity, vec![Vec::new(); assembly.parts.len()]),
                    );
                    model.shared[known].2[index].push(tag);
                }
            }
        }
        let shown =
            model.shared.iter().filter(|shared| !assembly.hidden.iter().any(|hidden| hidden == shared.0));
        model.tags = shown
            .flat_map(|shared| renamed(&assembly.renaming, shared.0).into_iter().map(|tag| (tag, shared.1)))
            .collect();
        model.tags.sort_unstable();
        model.tags.dedup();
        model
    }

    pub fn accepts(&self, state: &State) -> bool {
        match state {
            State::Automaton(configuration) => self.machine.accepting(configuration.state),
            State::System(parts) => parts
                .iter()
                .zip(&self.parts)
                .all(|(copies, part)| copies.iter().all(|copy| part.accepts(copy))),
        }
    }

    /// The unseen ones among `names` stay as they are in the result.
    pub fn read(&self, state: &State, tag: &str, names: &[Name]) -> Vec<State> {
        self.letter(state, tag, names).into_iter().map(|outcome| outcome.0).collect()
    }

    fn letter(&self, state: &State, tag: &str, names: &[Name]) -> Vec<Outcome> {
        let (parts, assembly) = match (state, self.process.automaton.system()) {
            (State::System(parts), Some(system)) => (parts, &system.assembly),
            (State::System(_), None) => unreachable!("a state has the shape of its model"),
            (State::Automaton(from), _) => {
                let Some(own) = self.process.automaton.tags.iter().position(|own| own.name == tag) else {
                    return Vec::new();
                };
                let letter = Letter { action: Action(own as u32), names: names.into() };
                let role = |test: &Test| match test {
                    Test::Equals(_) => Role::Says,
                    Test::Exactly(set) if !set.is_empty() => Role::Says,
                    Test::Fresh => Role::Makes,
                    _ => Role::Listens,
                };
                let outcome = |(id, next)| {
                    (State::Automaton(next), self.machine.transition(id).tests.iter().map(role).collect())
                };
                return self.machine.successors(from, &letter, UNSEEN).map(outcome).collect();
            }
        };
        // Each unseen name may be one of this system's secrets, which some part says wherever it stands.
        let secrets =
            Vec::from_iter(state.names().into_iter().filter(|name| name.0 / BAND == self.depth + 1));
        let mut readings = vec![names.to_vec()];
        for unseen in (0..names.len() as u32)
            .map(|offset| Name(UNSEEN + offset))
            .filter(|unseen| names.contains(unseen))
        {
            for reading in readings.clone() {
                let with = |&secret: &Name| {
                    reading.iter().map(|&name| if name == unseen { secret } else { name }).collect()
                };
                readings.extend(secrets.iter().filter(|secret| !reading.contains(secret)).map(with));
            }
        }
        let leads_out = |inner: &str| {
            !assembly.hidden.iter().any(|hidden| hidden == inner)
                && renamed(&assembly.renaming, inner).contains(&tag)
        };
        let mut outcomes = Vec::new();
        for (shared, reading) in self
            .shared
            .iter()
            .filter(|shared| leads_out(shared.0))
            .flat_map(|shared| readings.iter().map(move |reading| (shared, reading)))
        {
            let told = Vec::from_iter((0..names.len()).filter(|&at| reading[at] != names[at]));
            for (mut next, mut roles) in self.together(parts, &shared.2, reading) {
                if told.iter().all(|&at| roles[at] == Role::Says) {
                    told.iter()
                        .filter(|&&at| !names[..at].contains(&names[at]))
                        .for_each(|&at| roles[at] = Role::Makes);
                    next.rename(&mut |name| {
                        told.iter().find(|&&at| reading[at] == name).map_or(name, |&at| names[at])
                    });
                    outcomes.push((next, roles));
                }
            }
        }
        outcomes
    }

    /// Each part that has one of its `tags` takes the letter, by one copy.
    fn together(&self, parts: &[Vec<State>], tags: &[Vec<&str>], names: &[Name]) -> Vec<Outcome> {
        let mut ways = vec![(parts.to_vec(), vec![Role::Listens; names.len()])];
        for (index, tags) in tags.iter().enumerate().filter(|(_, tags)| !tags.is_empty()) {
            let mut longer = Vec::new();
            for ((copy, state), tag) in
                parts[index].iter().enumerate().flat_map(|copy| tags.iter().map(move |tag| (copy, tag)))
            {
                for (next, own) in self.parts[index].letter(state, tag, names) {
                    for (states, roles) in &ways {
                        let mut states = states.clone();
                        states[index][copy] = next.clone();
                        longer.push((states, roles.iter().zip(&own).map(|(a, b)| *a.max(b)).collect()));
                    }
                }
            }
            ways = longer;
        }
        ways.into_iter().map(|(states, roles)| (State::System(states), roles)).collect()
    }

    /// The secrets that these steps make have numbers that no state in its usual form has.
    pub fn silent_steps(&self, state: &State) -> Vec<State> {
        let (State::System(parts), Some(system)) = (state, self.process.automaton.system()) else {
            return self.read(state, SILENT, &[]);
        };
        let mut all = Vec::new();
        for (index, copies) in parts.iter().enumerate() {
            for (copy, next) in copies.iter().enumerate().flat_map(|(copy, own)| {
                self.parts[index].silent_steps(own).into_iter().map(move |next| (copy, next))
            }) {
                let mut parts = parts.clone();
                parts[index][copy] = next;
                all.push(State::System(parts));
            }
        }
        let mut known = Vec::from_iter(
            state
                .names()
                .into_iter()
                .filter(|name| name.0 / BAND <= self.depth + 1)
                .chain(self.constants.iter().copied()),
        );
        known.sort_unstable();
        known.dedup();
        for (_, arity, tags) in
            self.shared.iter().filter(|shared| system.assembly.hidden.iter().any(|hidden| hidden == shared.0))
        {
            for names in name_lists(&known, *arity) {
                for (mut next, _) in self
                    .together(parts, tags, &names)
                    .into_iter()
                    .filter(|(_, roles)| !roles.contains(&Role::Listens))
                {
                    next.rename(&mut |name| {
                        name.0
                            .checked_sub(UNSEEN)
                            .map_or(name, |offset| Name((self.depth + 2) * BAND - 1 - offset))
                    });
                    all.push(next);
                }
            }
        }
        all
    }
}
