//! States, registers and the other symbols.

use rac_frontend::{FileId, Location};
use rac_grammar::ast::{self, StatementKind};
use rac_grammar::counted;
use rac_ir::{StateId, TransitionId};
use rustc_hash::FxHashSet;

use crate::reader::Mention;
use crate::scanner::Slot;
use crate::search::Search;
use crate::text::{code, code_block, listed, name_at, one_line, quote, stem};
use crate::{Access, Analysis, StateOfInstance, SymbolKind, tree};

impl Analysis {
    pub(super) fn describe_symbol(&self, mention: &Mention, states: &[StateOfInstance]) -> Option<String> {
        let owner = mention.owner?;
        let whole = one_line(self.written(self.index(FileId::ROOT).with_indices(mention.span).0));
        let title = format!("{} {}", mention.kind.noun(), code(&whole));
        let of_owner = || format!("{title} of {}", code(self.automaton_name(owner)));
        let declaration_at = |word: rac_frontend::Span| {
            let statement = tree::around(self.statements(FileId::ROOT), word.start).last()?;
            Some(code_block(&one_line(self.written(tree::head(statement)))))
        };
        let declaration = || declaration_at(owner.span);
        let paragraphs = match mention.kind {
            SymbolKind::Automaton => {
                let body = self.body_of(owner)?;
                return Some(self.describe_automaton(body, &self.instances_at(body, mention.span.start)));
            }
            SymbolKind::State => [of_owner(), self.state_facts(states)],
            SymbolKind::Register => [of_owner(), self.register_facts(mention, owner)?],
            SymbolKind::Tag | SymbolKind::StackTag => [title, self.tag_facts(mention)?],
            SymbolKind::Part => [of_owner(), declaration_at(mention.span)?],
            SymbolKind::Constant => {
                let statement = tree::around(self.statements(owner.file), owner.span.start).last()?;
                [title, code_block(&one_line(&self.text(owner.file)[statement.span.range()]))]
            }
            SymbolKind::Name => {
                [title, "Two names are the same exactly when they are spelled the same.".into()]
            }
            SymbolKind::Variable => [title, format!("A name of the letter, bound in\n{}", declaration()?)],
            SymbolKind::Parameter | SymbolKind::LoopVariable => {
                [title, format!("An integer at compile time, declared in\n{}", declaration()?)]
            }
        };
        Some(paragraphs.join("\n\n").trim_end().into())
    }

    /// The states that a mention stands for, in every turn of its loops and in every instance.
    pub(super) fn states_of(&self, mention: &Mention) -> Vec<StateOfInstance> {
        let Some(body) = mention.owner.filter(|_| mention.kind == SymbolKind::State) else {
            return Vec::new();
        };
        let (text, offset) = (self.text(FileId::ROOT), mention.span.start);
        let statement = tree::around(self.statements(FileId::ROOT), offset).last();
        let listed = statement.and_then(|statement| match &statement.kind {
            StatementKind::States(items) | StatementKind::Final(items) => {
                items.iter().find(|item| item.word.span == mention.span)
            }
            _ => None,
        });
        let starts: FxHashSet<_> =
            self.processes_at(offset).map(|side| (&side.automaton.name, side.start.state)).collect();
        let mut states = Vec::new();
        for instance in self.instances_at(body, offset) {
            let rac_frontend::Instance { automaton, origins, .. } = &self.compilation.automata[instance];
            let mut add = |state| states.push(StateOfInstance { instance, state });
            let all = (0..automaton.states.len()).map(StateId::new);
            match mention.slot {
                Slot::InitialState => add(automaton.initial.state),
                Slot::At => all.filter(|&state| starts.contains(&(&automaton.name, state))).for_each(add),
                Slot::From | Slot::To => {
                    for (id, transition) in automaton.transitions.iter().enumerate() {
                        if origins.get(TransitionId::new(id)).span.contains(mention.span) {
                            add(if mention.slot == Slot::From { transition.from } else { transition.to });
                        }
                    }
                }
                _ => {
                    let is_listed = |name: &str| listed.is_some_and(|item| may_spell(item, text, name));
                    all.filter(|state| is_listed(&automaton.states[state.index()].name)).for_each(add)
                }
            }
        }
        states.sort();
        states.dedup();
        states
    }

    fn state_facts(&self, states: &[StateOfInstance]) -> String {
        let automaton = |of: &StateOfInstance| &self.compilation.automata[of.instance].automaton;
        let show = |of: &StateOfInstance| {
            code(&quote(SymbolKind::State, &automaton(of).states[of.state.index()].name))
        };
        match states {
            [] => String::new(),
            [only] => {
                let automaton = automaton(only);
                let leaving = automaton.transitions.iter().filter(|t| t.from == only.state).count();
                let entering = automaton.transitions.iter().filter(|t| t.to == only.state).count();
                let initial = if automaton.initial.state == only.state { "initial and " } else { "" };
                let accepting = if automaton.states[only.state.index()].accepting { "" } else { "not " };
                format!(
                    "In {}, {} is {initial}{accepting}accepting, with {} out and {entering} in.",
                    code(&automaton.name),
                    show(only),
                    counted(leaving, "transition")
                )
            }
            _ => {
                const MOST_INSTANCES: usize = 8;
                let lines =
                    states.chunk_by(|a, b| a.instance == b.instance).take(MOST_INSTANCES).map(|same| {
                        format!(
                            "\n- in {}: {}",
                            code(&automaton(&same[0]).name),
                            listed(same.iter().map(show))
                        )
                    });
                format!("It stands for {}:{}", counted(states.len(), "state"), lines.collect::<String>())
            }
        }
    }

    fn register_facts(&self, mention: &Mention, body: Location) -> Option<String> {
        let search = Search::new(self, mention, &[])?;
        let mut sentences = Vec::new();
        if let Some((_, automaton)) = self.written_automaton(body) {
            let declared = self.defined_at(mention)?;
            let (family, indices) = self.index(declared.file).with_indices(declared.span);
            if indices > 0 {
                sentences.push(format!(
                    "Declared as {}.",
                    code(&one_line(&self.text(declared.file)[family.range()]))
                ));
            }
            let in_transitions = |access: Access| {
                let inside = search
                    .mentions()
                    .filter(|(file, other)| file.id == body.file && automaton.span.contains(other.span));
                inside
                    .filter(|(_, other)| other.access == access && other.slot != Slot::BoundRegister)
                    .count()
            };
            let (written, read) =
                (counted(in_transitions(Access::Write), "place"), in_transitions(Access::Read));
            sentences.push(format!("Transitions write it in {written} and read it in {read}."));
        }
        let starts: FxHashSet<_> = (self.instances(body))
            .flat_map(|(_, instance)| {
                instance.automaton.registers.iter().zip(&instance.automaton.initial.registers)
            })
            .filter(|(register, _)| stem(register) == search.name)
            .map(|(_, name)| name.as_deref())
            .collect();
        match Vec::from_iter(starts)[..] {
            [None] => sentences.push("It starts empty.".into()),
            [Some(name)] => {
                sentences.push(format!("It starts with {}.", code(&quote(SymbolKind::Name, name))))
            }
            _ => {}
        }
        Some(sentences.join(" "))
    }

    fn tag_facts(&self, mention: &Mention) -> Option<String> {
        let search = Search::new(self, mention, &[])?;
        let mut users: Vec<_> = search
            .mentions()
            .filter(|(_, other)| other.slot != Slot::LetterTag)
            .filter_map(|(_, other)| other.owner)
            .collect();
        users.dedup();
        let mut names: Vec<_> = users.into_iter().map(|body| code(self.automaton_name(body))).collect();
        names.extend(search.foreign_owner(&search.name).map(|file| code(&self.file_name(file.id))));
        Some(if names.is_empty() {
            "No transition uses it.".into()
        } else {
            format!("Used by {}.", listed(names))
        })
    }
}

/// Whether `item` stands for `spelling`, where an index that is not a plain number may have any value.
fn may_spell(item: &ast::Indexed, text: &str, spelling: &str) -> bool {
    let Some(indices) = spelling.strip_prefix(&*item.word.text(text)) else { return false };
    let values: Vec<_> =
        indices.split_terminator(']').map(|index| index.trim_start_matches('[').parse::<i64>()).collect();
    let number = |expr: &ast::Expr| if let ast::ExprKind::Integer(value) = expr.kind { value } else { None };
    let allows = |index: &ast::Index, value: i64| {
        let (first, last) = (number(&index.first), number(index.last.as_ref().unwrap_or(&index.first)));
        first.is_none_or(|first| first <= value) && last.is_none_or(|last| value <= last)
    };
    stem(spelling) == name_at(text, item.word.span)
        && values.len() == item.indices.len()
        && item.indices.iter().zip(values).all(|(index, value)| value.is_ok_and(|value| allows(index, value)))
}
