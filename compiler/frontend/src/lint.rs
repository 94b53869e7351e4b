//! Warnings. A piece of source gets one only if it deserves it in every iteration of every instance.

use rac_grammar::ast::StatementKind;
use rac_grammar::{Span, counted, quote_label, quote_register};
use rac_ir::{Definition, RegisterSet, StackAction, StateId, Term, Test, Transition, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::{Mentions, stem};
use crate::program::{Body, Program};
use crate::report::Report;
use crate::template::{Expansion, Template};
use crate::{Code, Diagnostic, FileId};

pub(crate) fn run(program: &Program, file: FileId, report: &mut Report) {
    let mut by_body = vec![Some(Vec::new()); program.bodies.len()];
    for ((body, _), expansion) in &program.expansions {
        match (expansion, &mut by_body[*body]) {
            (Ok(expansion), Some(all)) => all.push(expansion),
            (_, all) => *all = None,
        }
    }
    for (body, expansions) in program.bodies.iter().zip(by_body) {
        if let (Body::Source(template), Some(expansions)) = (body, expansions)
            && template.file == file
            && !expansions.is_empty()
        {
            let text = program.files.text(file);
            let linter =
                Linter { file, text, unexpanded: unexpanded_words(template, &expansions, text), expansions };
            linter.unreachable_states(report);
            linter.dead_transitions(report);
            linter.unused_registers(report);
        }
    }
}

/// The words of the transitions that these instances skip. Other parameters may give them a use.
fn unexpanded_words(template: &Template, expansions: &[&Expansion], text: &str) -> Mentions {
    let mut words = Mentions::default();
    if !template.parameters.is_empty() {
        let expanded: FxHashSet<_> =
            expansions.iter().flat_map(|e| &e.sites.transitions).map(|site| site.span).collect();
        template.syntax.body.walk(&mut |statement| {
            if matches!(statement.kind, StatementKind::Transition(_)) && !expanded.contains(&statement.span) {
                words.add(&text[statement.span.range()]);
            }
        });
    }
    words
}

struct Linter<'a> {
    file: FileId,
    text: &'a str,
    /// All the instances of one automaton.
    expansions: Vec<&'a Expansion<'a>>,
    unexpanded: Mentions,
}

/// One expansion of a piece of source: its span, its instance, and its index among that instance's things.
type Finding = (Span, usize, usize);

impl<'a> Linter<'a> {
    /// The first finding at each span of which no expansion is `fine`, in the order of the text.
    fn unanimous<I: Iterator<Item = (Span, usize)>>(
        &self,
        things: impl Fn(&'a Expansion) -> I,
        fine: impl Fn(usize, usize) -> bool,
    ) -> Vec<Finding> {
        let all = || {
            (self.expansions.iter().enumerate())
                .flat_map(|(e, expansion)| things(expansion).map(move |(span, thing)| (span, e, thing)))
        };
        let mut suspects = FxHashMap::default();
        for finding in all().filter(|&(_, expansion, thing)| !fine(expansion, thing)) {
            suspects.entry(finding.0).or_insert(finding);
        }
        if !suspects.is_empty() {
            for (span, ..) in all().filter(|&(_, expansion, thing)| fine(expansion, thing)) {
                suspects.remove(&span);
            }
        }
        let mut findings: Vec<_> = suspects.into_values().collect();
        findings.sort();
        findings
    }

    fn unreachable_states(&self, report: &mut Report) {
        let graphs: Vec<_> =
            self.expansions.iter().map(|expansion| Reach::new(expansion, &self.unexpanded)).collect();
        let mentions = |expansion: &'a Expansion| {
            let transitions =
                expansion.sites.transitions.iter().zip(&expansion.instance.automaton.transitions);
            let ends = transitions
                .flat_map(|(site, t)| [(site.syntax.from.span, t.from), (site.syntax.to.span, t.to)]);
            expansion.sites.states.iter().copied().chain(ends).map(|(span, state)| (span, state.index()))
        };
        let mut told = FxHashSet::default();
        for (span, expansion, state) in
            self.unanimous(mentions, |expansion, state| graphs[expansion].reachable[state])
        {
            let states = &self.expansions[expansion].instance.automaton.states;
            let (graph, name) = (&graphs[expansion], &states[state].name);
            let Some(&behind) = graph.islands.get(&state).filter(|_| told.insert(name)) else { continue };
            let (location, written) = (self.file.at(span), &self.text[span.range()]);
            let mut warning = Diagnostic::new(
                Code::UnreachableState,
                location,
                format!("the state `{written}` is unreachable"),
            )
            .caption("no path leads here from a starting state");
            if behind > 0 {
                warning = warning.note(format!("this cuts off {} too", counted(behind, "other state")));
            }
            if stem(name) == name {
                let reachable = states
                    .iter()
                    .zip(&graph.reachable)
                    .map(|(state, &yes)| if yes { &*state.name } else { "" });
                warning = warning.did_you_mean(
                    location,
                    report.suggest(name, reachable).filter(|_| name.len() > 3).map(quote_label),
                );
            }
            report.add(warning);
        }
    }

    fn dead_transitions(&self, report: &mut Report) {
        let dead_in_every_class = |expansion: &&Expansion| {
            let mut dead = FxHashSet::from_iter(expansion.instance.automaton.dead_transitions());
            for loosened in &expansion.loosened {
                dead = loosened.dead_transitions().into_iter().filter(|id| dead.contains(id)).collect();
            }
            dead
        };
        let dead: Vec<_> = self.expansions.iter().map(dead_in_every_class).collect();
        let transitions =
            |expansion: &'a Expansion| expansion.sites.transitions.iter().map(|site| site.span).zip(0..);
        for (span, expansion, _) in
            self.unanimous(transitions, |e, id| !dead[e].contains(&TransitionId::new(id)))
        {
            let class = self.expansions[expansion].instance.automaton.class();
            let warning =
                Diagnostic::new(Code::DeadTransition, self.file.at(span), "this transition can never fire");
            report.add(warning.note(format!(
                "its conditions fail on every letter, whatever {class} lets the registers hold"
            )));
        }
    }

    fn unused_registers(&self, report: &mut Report) {
        let used: Vec<_> = self.expansions.iter().map(|expansion| used_registers(expansion)).collect();
        let name = |expansion: usize, register: usize| {
            &self.expansions[expansion].instance.automaton.registers[register]
        };
        let registers = |expansion: &'a Expansion| expansion.sites.registers.iter().copied().zip(0..);
        let fine =
            |e: usize, register: usize| used[e][register] || self.unexpanded.include(name(e, register));
        for (span, expansion, register) in self.unanimous(registers, fine) {
            let name = name(expansion, register);
            let shown =
                if stem(name) == name { quote_register(name) } else { self.text[span.range()].into() };
            let warning = Diagnostic::new(
                Code::UnusedRegister,
                self.file.at(span),
                format!("the register `{shown}` is never used"),
            );
            report.add(warning.caption("no transition mentions it"));
        }
    }
}

/// Which states the arrows lead to, whatever their conditions.
struct Reach {
    reachable: Vec<bool>,
    /// One state of each unreachable part, with the number of others behind it.
    islands: FxHashMap<usize, usize>,
}

impl Reach {
    fn new(expansion: &Expansion, unexpanded: &Mentions) -> Self {
        let automaton: &Definition = &expansion.instance.automaton;
        let states = 0..automaton.states.len();
        // The transitions that leave a state are a linked list.
        let mut first = vec![None; states.len()];
        let next: Vec<_> =
            (0u32..).zip(&automaton.transitions).map(|(id, t)| first[t.from.index()].replace(id)).collect();
        let flood = |seen: &mut [bool], mut pending: Vec<usize>| {
            let mut reached = 0;
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut seen[state], true) {
                    reached += 1;
                    let outgoing = std::iter::successors(first[state], |&id| next[id as usize]);
                    pending.extend(outgoing.map(|id| automaton.transitions[id as usize].to.index()));
                }
            }
            reached
        };
        let starts = expansion.entries.iter().copied().chain([automaton.initial.state]).map(StateId::index);
        let excused = states.clone().filter(|&state| unexpanded.include(&automaton.states[state].name));
        let mut reachable = vec![false; states.len()];
        flood(&mut reachable, starts.chain(excused).collect());

        let mut entered = vec![false; states.len()];
        automaton.transitions.iter().filter(|t| t.from != t.to).for_each(|t| entered[t.to.index()] = true);
        let (mut seen, mut islands) = (reachable.clone(), FxHashMap::default());
        for state in states.clone().filter(|&state| !entered[state]).chain(states) {
            if !seen[state] {
                islands.insert(state, flood(&mut seen, vec![state]) - 1);
            }
        }
        Self { reachable, islands }
    }
}

/// A register that starts filled counts as used if it can make a `new` or a `{...}` test fail.
fn used_registers(expansion: &Expansion) -> Vec<bool> {
    let automaton = &expansion.instance.automaton;
    let mut used = vec![false; automaton.registers.len()];
    let mut tests_all = false;
    for transition in &automaton.transitions {
        tests_all |= mark_registers(transition, &mut used);
    }
    let may_start_filled =
        |register: usize| expansion.restarted || automaton.initial.registers[register].is_some();
    used.iter().enumerate().map(|(register, &used)| used || tests_all && may_start_filled(register)).collect()
}

/// Marks the registers that `transition` mentions, and says whether it looks at the others too.
fn mark_registers(transition: &Transition, used: &mut [bool]) -> bool {
    let (values, fields) = match transition.stack.as_deref() {
        Some(StackAction::Push { values, .. }) => (&values[..], &[][..]),
        Some(StackAction::Pop { fields, .. }) => (&[][..], &fields[..]),
        None => (&[][..], &[][..]),
    };
    let tests = || transition.tests.iter().chain(fields.iter().map(|field| &field.test));
    let mut mark_set = |set: &RegisterSet| set.iter().for_each(|register| used[register.index()] = true);
    mark_set(&transition.erased);
    for test in tests() {
        if let Test::Exactly(set) = test {
            mark_set(set);
        }
    }
    let mut mark = |term| {
        if let Term::Register(register) = term {
            used[register.index()] = true;
        }
    };
    tests()
        .filter_map(|test| if let Test::Equals(term) = test { Some(*term) } else { None })
        .for_each(&mut mark);
    transition.guard.iter().for_each(|guard| guard.for_each_term(&mut mark));
    transition.assignments.iter().flat_map(|a| [Term::Register(a.register), a.value]).for_each(&mut mark);
    values
        .iter()
        .copied()
        .chain(fields.iter().filter_map(|field| field.store.map(Term::Register)))
        .for_each(mark);
    tests().any(|test| matches!(test, Test::New | Test::Exactly(_)))
}
