//! From the stored form to a checked automaton.

use rac_ir::{
    self as ir, Automaton, Class, ConstantId, Definition, Filling, RegisterId, RegisterSet, Sharing, Site,
    StackAction, StackEffect, StackTagId, StateId, TagId, Violation,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::quoted;

/// Procedures reserve room for the widest tag. The length of the file bounds only those that a transition reads.
const MAX_UNUSED_ARITY: u32 = 1024;

const MAX_SET_BITS: usize = 1 << 31;

type Loaded<T> = Result<T, JsonError>;

fn wrong<T>(message: String) -> Loaded<T> {
    Err(JsonError::Content(message))
}

fn tag_name(name: &Option<String>) -> &str {
    name.as_deref().unwrap_or(ir::SILENT)
}

impl JsonAutomaton {
    /// For [`from_text`], where an automaton is a whole document.
    pub const HEADER: Header = Header { format: FORMAT, version: VERSION };

    /// Resolves the names, and checks the automaton against its class.
    pub fn load(&self) -> Loaded<Automaton> {
        Self::HEADER.admit(&self.format, self.version)?;
        let class = self.class.as_deref().map(class).transpose()?;
        let tables = Tables {
            states: Table::new("state", self.states.iter().map(|state| &state.name))?,
            registers: Table::new("register", &self.registers)?,
            constants: Table::new("constant", &self.constants)?,
            tags: Table::new("tag", self.tags.iter().map(|tag| tag_name(&tag.name)))?,
            stack_tags: Table::new("stack tag", self.stack_tags.iter().map(|tag| &tag.name))?,
            set_bits: 0.into(),
        };
        self.bound_arities()?;
        if let Some(silent) = self.tags.iter().find(|tag| tag_name(&tag.name) == ir::SILENT) {
            if self.version < 2 || silent.name.is_some() {
                return wrong("a tag has no name, which marks silent steps from version 2 on".into());
            } else if silent.arity > 0 || silent.stack.is_some() {
                return wrong("a silent step has no names and leaves the stack alone".into());
            }
        }
        let state = |state: &State| ir::State { name: state.name.clone(), accepting: state.accepting };
        let tag = |tag: &Tag| {
            let effect = match tag.stack {
                None => StackEffect::None,
                Some(Effect::Push) => StackEffect::Push,
                Some(Effect::Pop) => StackEffect::Pop,
            };
            ir::Tag { name: tag_name(&tag.name).into(), arity: tag.arity, effect }
        };
        let stack_tag = |tag: &StackTag| ir::StackTag { name: tag.name.clone(), arity: tag.arity };
        let transition = |(index, transition)| {
            tables.transition(transition).map_err(|error| error.within(format_args!("transitions[{index}]")))
        };
        let initial = self.initial.resolve(&tables.states, &tables.registers);
        let definition = Definition {
            name: self.name.clone(),
            registers: self.registers.clone(),
            states: self.states.iter().map(state).collect(),
            tags: self.tags.iter().map(tag).collect(),
            stack_tags: self.stack_tags.iter().map(stack_tag).collect(),
            constants: self.constants.clone(),
            initial: initial.map_err(|error| error.within("initial"))?,
            transitions: self.transitions.iter().enumerate().map(transition).collect::<Loaded<_>>()?,
        };
        Automaton::new(definition, class).map_err(|violations| {
            let error = breach(&violations[0], class);
            match violations[0].site {
                Site::Start => error.within("initial"),
                Site::Transition(id) => error.within(format_args!("transitions[{}]", id.0)),
                Site::Declarations => error,
            }
        })
    }

    fn bound_arities(&self) -> Loaded<()> {
        let frames = self.transitions.iter().flat_map(|transition| {
            transition.push.iter().map(|push| &push.tag).chain(transition.pop.iter().map(|pop| &pop.tag))
        });
        let frames: FxHashSet<_> = frames.collect();
        let letters: FxHashSet<_> = self.transitions.iter().flat_map(|transition| &transition.tag).collect();
        let tags = self.tags.iter().filter_map(|tag| Some((tag.name.as_ref()?, tag.arity, &letters)));
        let mut all = tags.chain(self.stack_tags.iter().map(|tag| (&tag.name, tag.arity, &frames)));
        match all.find(|(name, arity, used)| *arity > MAX_UNUSED_ARITY && !used.contains(name)) {
            Some((name, ..)) => {
                wrong(format!("the unused tag {} takes more than {MAX_UNUSED_ARITY} names", quoted(name)))
            }
            None => Ok(()),
        }
    }
}

impl JsonStart {
    /// Resolves the names, and checks that the class of `automaton` allows this start.
    pub fn load(&self, automaton: &Automaton) -> Loaded<ir::Start> {
        let states = Table::new("state", automaton.states.iter().map(|state| &state.name))?;
        let start = self.resolve(&states, &Table::new("register", &automaton.registers)?)?;
        automaton
            .check_start(&start)
            .map_err(|violations| breach(&violations[0], Some(automaton.class())))?;
        Ok(start)
    }

    fn resolve(&self, states: &Table, registers: &Table) -> Loaded<ir::Start> {
        let mut contents = vec![None; registers.numbers.len()];
        for (register, name) in &self.registers {
            contents[registers.get(register)? as usize] = Some(name.clone());
        }
        Ok(ir::Start { state: StateId(states.get(&self.state)?), registers: contents })
    }
}

fn breach(violation: &Violation, class: Option<Class>) -> JsonError {
    JsonError::Content(match (&violation.breach, class) {
        (ir::Breach::Malformed(_), _) | (_, None) => violation.to_string(),
        (_, Some(class)) => format!("this breaks the class {class}: {violation}"),
    })
}

fn class(spelling: &str) -> Loaded<Class> {
    for (fresh, stack) in [(false, false), (true, false), (false, true), (true, true)] {
        for sharing in [Sharing::Single, Sharing::Multiple] {
            for filling in [Filling::Filled, Filling::InitiallyEmpty, Filling::Erasable] {
                let class = Class { fresh, stack, sharing, filling };
                if class.to_string() == spelling {
                    return Ok(class);
                }
            }
        }
    }
    wrong(format!("there is no class {}", quoted(spelling)))
}

/// The position of each name in one of the lists.
struct Table<'a> {
    what: &'static str,
    numbers: FxHashMap<&'a str, u32>,
}

impl<'a> Table<'a> {
    fn new<S: AsRef<str> + ?Sized + 'a>(
        what: &'static str,
        names: impl IntoIterator<Item = &'a S>,
    ) -> Loaded<Self> {
        let mut numbers = FxHashMap::default();
        for (name, number) in names.into_iter().map(AsRef::as_ref).zip(0..) {
            if numbers.insert(name, number).is_some() {
                return wrong(format!("the {what} {} is listed twice", quoted(name)));
            }
        }
        Ok(Self { what, numbers })
    }

    fn get(&self, name: &str) -> Loaded<u32> {
        let missing = || wrong(format!("there is no {} {}", self.what, quoted(name)));
        self.numbers.get(name).map_or_else(missing, |&number| Ok(number))
    }
}

struct Tables<'a> {
    states: Table<'a>,
    registers: Table<'a>,
    constants: Table<'a>,
    tags: Table<'a>,
    stack_tags: Table<'a>,
    /// The size of the sets of registers so far. A few bytes can stand for a run of any length.
    set_bits: std::cell::Cell<usize>,
}

impl Tables<'_> {
    fn transition(&self, transition: &Transition) -> Loaded<ir::Transition> {
        let assignment = |each: &Assignment| {
            Ok(ir::Assignment { register: self.register(&each.register)?, value: self.term(&each.value)? })
        };
        let field = |field: &PopField| {
            let store = field.store.as_ref().map(|register| self.register(register)).transpose()?;
            Ok(ir::PopField { test: self.test(&field.test)?, store })
        };
        let stack = match (&transition.push, &transition.pop) {
            (None, None) => None,
            (Some(Push { tag, values }), None) => Some(StackAction::Push {
                tag: StackTagId(self.stack_tags.get(tag)?),
                values: values.iter().map(|value| self.term(value)).collect::<Loaded<_>>()?,
            }),
            (None, Some(Pop { tag, fields })) => Some(StackAction::Pop {
                tag: StackTagId(self.stack_tags.get(tag)?),
                fields: fields.iter().map(field).collect::<Loaded<_>>()?,
            }),
            (Some(_), Some(_)) => return wrong("a transition cannot both push and pop".into()),
        };
        Ok(ir::Transition {
            from: StateId(self.states.get(&transition.from)?),
            to: StateId(self.states.get(&transition.to)?),
            tag: TagId(self.tags.get(tag_name(&transition.tag))?),
            tests: transition.tests.iter().map(|test| self.test(test)).collect::<Loaded<_>>()?,
            guard: transition.guard.as_ref().map(|guard| self.guard(guard)).transpose()?.map(Box::new),
            assignments: transition.assign.iter().map(assignment).collect::<Loaded<_>>()?,
            erased: self.set(&transition.erase)?,
            stack: stack.map(Box::new),
        })
    }

    fn register(&self, name: &str) -> Loaded<RegisterId> {
        self.registers.get(name).map(RegisterId)
    }

    fn set(&self, parts: &[Registers]) -> Loaded<RegisterSet> {
        let bounds = |part: &Registers| {
            let (Registers::One(first @ last) | Registers::Run { first, last }) = part;
            match (self.registers.get(first)?, self.registers.get(last)?) {
                (start, end) if start <= end => Ok((start, end)),
                _ => wrong(format!("the register {} comes after {}", quoted(first), quoted(last))),
            }
        };
        let mut runs = parts.iter().map(bounds).collect::<Loaded<Vec<_>>>()?;
        runs.sort_unstable();
        if !runs.is_sorted_by(|earlier, later| earlier.1 < later.0) {
            return wrong("a set lists a register twice".into());
        }
        let width = runs.first().zip(runs.last()).map_or(0, |(first, last)| last.1 - first.0);
        self.set_bits.set(self.set_bits.get() + width as usize);
        if self.set_bits.get() > MAX_SET_BITS {
            return wrong(format!("the sets of registers span more than {MAX_SET_BITS} registers in all"));
        }
        Ok(runs.into_iter().flat_map(|(first, last)| first..=last).map(RegisterId).collect())
    }

    fn term(&self, term: &Term) -> Loaded<ir::Term> {
        Ok(match term {
            Term::Register(register) => ir::Term::Register(self.register(register)?),
            Term::Argument(position) => ir::Term::Argument(*position),
            Term::Constant(constant) => ir::Term::Constant(ConstantId(self.constants.get(constant)?)),
            Term::Empty => ir::Term::Empty,
        })
    }

    fn test(&self, test: &Test) -> Loaded<ir::Test> {
        Ok(match test {
            Test::Any => ir::Test::Any,
            Test::New => ir::Test::New,
            Test::Fresh => ir::Test::Fresh,
            Test::Equals(term) => ir::Test::Equals(self.term(term)?),
            Test::Exactly(set) => ir::Test::Exactly(Box::new(self.set(set)?)),
        })
    }

    fn guard(&self, guard: &Guard) -> Loaded<ir::Guard> {
        let each = |parts: &[Guard]| parts.iter().map(|part| self.guard(part)).collect::<Loaded<_>>();
        Ok(match guard {
            Guard::Equal(a, b) => ir::Guard::Equal(self.term(a)?, self.term(b)?),
            Guard::Not(inner) => ir::Guard::Not(Box::new(self.guard(inner)?)),
            Guard::All(parts) => ir::Guard::All(each(parts)?),
            Guard::Any(parts) => ir::Guard::Any(each(parts)?),
        })
    }
}
