//! Says in plain words why a side cannot read a letter.

use std::cmp::Reverse;
use std::mem::discriminant;

use indexmap::{IndexMap, IndexSet};
use rac_formats::source::ranges;
use rac_grammar::quote_label;
use rac_ir::{
    Configuration, Guard, Letter, Machine, Name, Obstacle, RegisterId, StackAction, Term, Test, TransitionId,
};

use crate::source::Source;
use crate::spelling::{applied, listed, word};

/// The most reasons that are spelled out.
const MAX_REASONS: usize = 3;
/// The most transitions of one reason whose lines are looked up.
const MAX_LOCATED: usize = 64;

/// Transitions that refuse a letter in the same way, as those of one loop do.
struct Group {
    obstacle: Obstacle,
    transitions: Vec<TransitionId>,
}

/// What makes a guard false, each with the names that it would have wanted instead.
type Facts = IndexMap<String, IndexSet<String>>;

/// What a refusal needs to know of the names seen so far.
pub trait Seen {
    fn spell(&self, name: Name) -> String;
    /// The step at which `name` first appeared, unless it was there from the start.
    fn first_step(&self, name: Name) -> Option<u64>;
}

pub struct Refusal<'a> {
    pub machine: &'a Machine<'a>,
    pub from: &'a Configuration,
    pub tag: &'a str,
    pub letter: &'a Letter,
    pub history: u32,
    pub names: &'a dyn Seen,
}

impl Refusal<'_> {
    /// A clause that follows "… cannot:".
    pub fn explain(&self, locate: impl Fn(TransitionId) -> Option<Source>) -> String {
        let candidates = self.machine.outgoing_on(self.from.state, self.letter.action);
        if candidates.is_empty() {
            let state = word(&self.machine.state_name(self.from.state));
            let what = if self.tag == rac_ir::SILENT {
                "silent step".into()
            } else {
                format!("transition on {}", quote_label(self.tag))
            };
            return format!("it has no {what} from state {state}");
        }
        let groups = self.groups();
        let mut reasons: Vec<String> = (groups.iter().take(MAX_REASONS).enumerate())
            .map(|(index, group)| self.reason(group, index == 0, &locate))
            .collect();
        if groups.len() > MAX_REASONS {
            let (all, tag) = (
                candidates.len(),
                if self.tag == rac_ir::SILENT { "no letter".into() } else { quote_label(self.tag) },
            );
            reasons.push(format!("the rest of its {all} transitions on {tag} refuse it too"));
        }
        reasons.join("; ")
    }

    /// The registers whose contents the refusal rests on, the most telling first.
    pub fn registers_at_fault(&self) -> Vec<RegisterId> {
        let (mut registers, mut nearest) = (Vec::new(), None);
        for Group { obstacle, transitions } in self.groups() {
            for transition in transitions.into_iter().map(|id| self.machine.transition(id)) {
                let mut read = |term: Term| registers.extend(term.register());
                match (obstacle, transition.stack.as_deref()) {
                    (Obstacle::Argument(at), _) => {
                        // The tests that passed show why this transition is the nearest miss.
                        for (test, &name) in transition.tests[..=at].iter().zip(&self.letter.names).rev() {
                            self.registers_tested(test, Some(name), &mut registers);
                        }
                    }
                    (Obstacle::Guard, _) => {
                        transition.guard.iter().for_each(|guard| guard.for_each_term(&mut read))
                    }
                    (Obstacle::PushesEmpty(at), Some(StackAction::Push { values, .. })) => read(values[at]),
                    (Obstacle::FrameField(at), Some(StackAction::Pop { fields, .. })) => {
                        let name = self.from.stack.top().map(|frame| frame.names[at]);
                        self.registers_tested(&fields[at].test, name, &mut registers);
                    }
                    _ => {}
                }
            }
            nearest.get_or_insert(registers.len());
        }
        // That the transitions for other slots find them empty says nothing.
        let mut farther = registers.split_off(nearest.unwrap_or(0));
        farther.retain(|register| self.from.registers[register.index()].is_some());
        [registers, farther].concat()
    }

    fn registers_tested(&self, test: &Test, name: Option<Name>, registers: &mut Vec<RegisterId>) {
        match test {
            Test::Any | Test::Fresh => return,
            Test::New => {}
            Test::Equals(term) => return registers.extend(term.register()),
            Test::Exactly(set) => registers.extend(set.iter()),
        }
        registers.extend(name.into_iter().flat_map(|name| self.holders(name)));
    }

    /// The transitions on the letter's tag by how they refuse it. Those that get furthest explain most, and come first.
    fn groups(&self) -> Vec<Group> {
        let mut groups = IndexMap::<_, Group>::new();
        for &id in self.machine.outgoing_on(self.from.state, self.letter.action) {
            let Err(obstacle) = self.machine.fire(id, self.from, &self.letter.names, self.history) else {
                continue;
            };
            let test = self.failed_test(id, obstacle).map(|test| match test {
                Test::Equals(term) => (discriminant(test), Some(discriminant(term))),
                _ => (discriminant(test), None),
            });
            let group = groups.entry((obstacle, test)).or_insert(Group { obstacle, transitions: Vec::new() });
            group.transitions.push(id);
        }
        let mut groups: Vec<Group> = groups.into_values().collect();
        groups.sort_by_key(|group| Reverse(group.obstacle));
        groups
    }

    fn failed_test(&self, id: TransitionId, obstacle: Obstacle) -> Option<&Test> {
        let Obstacle::Argument(position) = obstacle else { return None };
        Some(&self.machine.transition(id).tests[position])
    }

    fn reason(
        &self,
        group: &Group,
        is_first: bool,
        locate: impl Fn(TransitionId) -> Option<Source>,
    ) -> String {
        let place = |id: TransitionId| match locate(id) {
            Some(source) => format!("at {source}"),
            None => format!("to {}", word(&self.machine.state_name(self.machine.transition(id).to))),
        };
        let (first, count) = (group.transitions[0], group.transitions.len());
        let own = if is_first { "its transition" } else { "another" };
        if count == 1 {
            return format!("{own} {} {}", place(first), self.obstacle(first, group.obstacle));
        }
        let mut places: Vec<String> =
            group.transitions.iter().take(MAX_LOCATED).map(|&id| place(id)).collect();
        places = Vec::from_iter(IndexSet::<String>::from_iter(places));
        let such_as = if count > MAX_LOCATED { ", such as those" } else { "" };
        let all = format!(
            "{count} {}transitions{such_as} {}",
            if is_first { "" } else { "other " },
            listed(&places)
        );
        let all = if count > MAX_LOCATED { all + "," } else { all };
        if let Some(need) = self.one_of(group) {
            return format!("its {all} need{need}");
        }
        let reasons: IndexSet<String> =
            group.transitions.iter().map(|&id| self.obstacle(id, group.obstacle)).collect();
        match Vec::from_iter(reasons).as_slice() {
            [only] => format!("each of its {all} {only}"),
            reasons => {
                let rest = if reasons.len() > MAX_REASONS { "; and so on" } else { "" };
                let shown = reasons[..reasons.len().min(MAX_REASONS)].join("; another ");
                format!("of its {all}, one {shown}{rest}")
            }
        }
    }

    /// What a group needs together, if each of its transitions asks for one register or each for one constant.
    fn one_of(&self, group: &Group) -> Option<String> {
        let Obstacle::Argument(position) = group.obstacle else { return None };
        let term = |&id: &TransitionId| match self.failed_test(id, group.obstacle)? {
            Test::Equals(term @ (Term::Register(_) | Term::Constant(_))) => Some(*term),
            _ => None,
        };
        let terms: IndexSet<Term> = group.transitions.iter().map(term).collect::<Option<_>>()?;
        let name = self.names.spell(self.letter.names[position]);
        let role = if self.letter.names.len() == 1 {
            String::new()
        } else {
            format!(" as argument {}", position + 1)
        };
        let registers: Vec<RegisterId> = terms.iter().filter_map(|term| term.register()).collect();
        if terms.len() == 1 {
            return None;
        } else if registers.is_empty() {
            let constants =
                terms.iter().filter_map(|&term| self.value(term)).map(|name| self.names.spell(name));
            return Some(format!("{role} one of {}, and get {name}", listed(&ranges(constants))));
        }
        let all_empty = registers.iter().all(|register| self.from.registers[register.index()].is_none());
        let fact =
            if all_empty { "which are all empty".into() } else { format!("and {name} is in none of them") };
        Some(format!("{role} the name in one of the {}, {fact}", self.registers(registers.into_iter())))
    }

    fn obstacle(&self, id: TransitionId, obstacle: Obstacle) -> String {
        let transition = self.machine.transition(id);
        match obstacle {
            Obstacle::Argument(position) => self.test(&transition.tests[position], position),
            Obstacle::Guard => {
                let mut facts = Facts::new();
                if let Some(guard) = &transition.guard {
                    self.decisive_facts(guard, &mut facts);
                }
                let facts =
                    Vec::from_iter(facts.into_iter().map(|(fact, instead)| match instead.is_empty() {
                        true => fact,
                        false => format!("{fact} (not {})", Vec::from_iter(instead).join(" or ")),
                    }));
                let because = if facts.is_empty() { "" } else { ", because " };
                format!("has a `when` condition that is false{because}{}", listed(&facts))
            }
            Obstacle::PushesEmpty(_) => "would push an empty register".into(),
            Obstacle::EmptyStack => "pops, and the stack is empty".into(),
            Obstacle::FrameTag | Obstacle::FrameField(_) => {
                let tags = &self.machine.signature.stack_tags;
                let top = self.from.stack.top().map_or(String::new(), |frame| {
                    let names: Vec<_> = frame.names.iter().map(|&name| self.names.spell(name)).collect();
                    applied(&word(&tags[frame.tag.index()].name), &names)
                });
                match (obstacle, transition.stack.as_deref()) {
                    (Obstacle::FrameTag, Some(StackAction::Pop { tag, .. })) => {
                        format!("pops {}, and the top of the stack is {top}", word(&tags[tag.index()].name))
                    }
                    _ => format!("pops other names than those of {top}, the top of the stack"),
                }
            }
        }
    }

    fn test(&self, test: &Test, position: usize) -> String {
        let name = self.letter.names[position];
        let spelled = self.names.spell(name);
        let repeated = self.letter.names[..position].contains(&name);
        let (need, fact) = match test {
            Test::Any => ("any name".into(), format!("gets {spelled}")),
            Test::New | Test::Fresh if repeated => {
                ("a name not yet in this letter".into(), format!("{spelled} is there twice"))
            }
            Test::New => ("a name that is in no register".into(), self.whereabouts(name)),
            Test::Fresh => {
                let fact = match self.names.first_step(name) {
                    Some(step) => format!("{spelled} was seen at step {step}"),
                    None => format!("{spelled} was known from the start"),
                };
                ("a name never seen before".into(), fact)
            }
            Test::Equals(term) => {
                let need = match (*term, self.value(*term)) {
                    (Term::Register(register), None) => {
                        return format!(
                            "needs the name in register {}, which is empty",
                            self.register(register)
                        );
                    }
                    (Term::Register(register), Some(held)) => {
                        format!(
                            "{}, the name in register {}",
                            self.names.spell(held),
                            self.register(register)
                        )
                    }
                    (Term::Argument(_), Some(earlier)) => format!("{} again", self.names.spell(earlier)),
                    (_, Some(constant)) => self.names.spell(constant),
                    (_, None) => return "asks for #, which no name is".into(),
                };
                (need, format!("gets {spelled}"))
            }
            Test::Exactly(set) if set.iter().next().is_none() => {
                ("a name that is in no register".into(), self.whereabouts(name))
            }
            Test::Exactly(set) => (
                format!("a name that is in {} and no other", self.registers(set.iter())),
                self.whereabouts(name),
            ),
        };
        match self.letter.names.len() {
            1 => format!("needs {need}, and {fact}"),
            _ => format!("needs as argument {} {need}, and {fact}", position + 1),
        }
    }

    /// Collects the equalities and differences that give `guard` its truth value.
    fn decisive_facts(&self, guard: &Guard, facts: &mut Facts) {
        let holds = |guard: &Guard| guard.holds(&mut |a, b| self.value(a) == self.value(b));
        match guard {
            Guard::Equal(a, b) => {
                let (fact, instead) = self.comparison(*a, *b);
                facts.entry(fact).or_default().extend(instead);
            }
            Guard::Not(inner) => self.decisive_facts(inner, facts),
            Guard::All(parts) | Guard::Any(parts) => {
                let truth = holds(guard);
                let one_is_enough = truth == matches!(guard, Guard::Any(_));
                let agreeing = parts.iter().filter(|part| holds(part) == truth);
                for part in agreeing.take(if one_is_enough { 1 } else { parts.len() }) {
                    self.decisive_facts(part, facts);
                }
            }
        }
    }

    /// A fact, and the name that a filled register was compared with in vain.
    fn comparison(&self, a: Term, b: Term) -> (String, Option<String>) {
        let shown = |term| self.value(term).map_or("empty".into(), |name| self.names.spell(name));
        let content = |register| match self.value(Term::Register(register)) {
            Some(name) => format!("register {} holds {}", self.register(register), self.names.spell(name)),
            None => format!("register {} is empty", self.register(register)),
        };
        let equal = self.value(a) == self.value(b);
        let fact = match (a, b) {
            (Term::Register(a), Term::Register(b)) => format!("{} while {}", content(a), content(b)),
            (Term::Register(register), other) | (other, Term::Register(register)) => {
                let names_differ = !equal && self.value(a).and(self.value(b)).is_some();
                return (content(register), names_differ.then(|| shown(other)));
            }
            (Term::Argument(a), Term::Argument(b)) if equal => {
                format!("arguments {} and {} are the same name", a.min(b) + 1, a.max(b) + 1)
            }
            (Term::Argument(position), other) | (other, Term::Argument(position)) if equal => {
                format!("argument {} is {}", position + 1, shown(other))
            }
            _ => format!("{} is {}{}", shown(a), if equal { "" } else { "not " }, shown(b)),
        };
        (fact, None)
    }

    fn holders(&self, name: Name) -> impl Iterator<Item = RegisterId> + '_ {
        let holders = self.from.registers.iter().enumerate().filter(move |(_, held)| **held == Some(name));
        holders.map(|(index, _)| RegisterId::new(index))
    }

    fn whereabouts(&self, name: Name) -> String {
        format!("{} is in {}", self.names.spell(name), self.registers(self.holders(name)))
    }

    fn registers(&self, registers: impl Iterator<Item = RegisterId>) -> String {
        let spelled: Vec<String> = registers.map(|register| self.register(register)).collect();
        match spelled.len() {
            0 => "no register".into(),
            1 => format!("register {}", spelled[0]),
            _ => format!("registers {}", listed(&ranges(spelled))),
        }
    }

    fn register(&self, register: RegisterId) -> String {
        word(&self.machine.signature.registers[register.index()])
    }

    fn value(&self, term: Term) -> Option<Name> {
        self.machine.value(term, &self.from.registers, &self.letter.names)
    }
}
