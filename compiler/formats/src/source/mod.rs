//! Automata and transitions as `.ra` source.

mod label;
mod lists;
mod order;
mod simplify;

use std::borrow::Cow;

use rac_grammar::{quote_label, quote_name, quote_register};
use rac_ir::{Automaton, ConstantId, Definition, Guard, StackAction, Term, Test, Transition};

pub use label::{SILENT_LABEL, transition_clauses, transition_label};
use lists::paired;
pub use lists::ranges;

use crate::WriteError;

/// Blank lines help only if a state has this many transitions, on average.
const SHORTEST_PARAGRAPH: usize = 3;

/// One formatted `automaton` that means the same. Its name is made an identifier, and registers that are all
/// numbers become `r[1]`, `r[2]` and so on.
pub fn write(automaton: &Automaton) -> Result<String, WriteError> {
    let definition = &*with_named_registers(automaton);
    let mut text = format!("automaton {} : {} {{\n", identifier(&definition.name), automaton.class());
    text += &declarations(definition);
    let state = |id: rac_ir::StateId| quote_label(&definition.states[id.index()].name);
    let paragraphs = order::paragraphs(definition);
    // Without a transition no letter is read, so what counts as seen cannot matter.
    let mut unmentioned = crate::unmentioned_constants(definition);
    let is_spaced = definition.transitions.len() >= SHORTEST_PARAGRAPH * paragraphs.len();
    for (index, paragraph) in paragraphs.into_iter().enumerate() {
        text.extend((index == 0 || is_spaced).then_some('\n'));
        for id in paragraph {
            let transition = &definition.transitions[id.index()];
            if let Some(StackAction::Pop { fields, .. }) = transition.stack.as_deref()
                && fields.iter().any(|field| matches!(field.test, Test::Equals(_)) && field.store.is_some())
            {
                return Err(WriteError::at(
                    id,
                    "source cannot both compare a popped name with a term and store it",
                ));
            }
            let label = if unmentioned.is_empty() {
                transition_label(definition, transition)
            } else {
                text += "// A constant is compared with itself only to be mentioned, which makes it count as seen.\n";
                transition_label(definition, &mentioning(transition, std::mem::take(&mut unmentioned)))
            };
            let label = if definition.is_silent(transition) {
                label[SILENT_LABEL.len()..].into()
            } else {
                format!(" on {label}")
            };
            text += &format!("{} -> {}{label};\n", state(transition.from), state(transition.to));
        }
    }
    text += "}\n";
    rac_grammar::format(&text)
        .map_err(|errors| WriteError::new(format!("its source would not parse: {}", errors[0].message)))
}

/// The same transition, with a condition on each of `constants` that always holds.
fn mentioning(transition: &Transition, constants: Vec<ConstantId>) -> Transition {
    let truths = constants.into_iter().map(Term::Constant).map(|term| Guard::Equal(term, term));
    let conditions = transition.guard.as_deref().cloned().into_iter().chain(truths).collect();
    Transition { guard: Some(Box::new(Guard::All(conditions))), ..transition.clone() }
}

/// The definition with `r[1]` for the register `1`, if all its registers are numbers.
pub fn with_named_registers(definition: &Definition) -> Cow<'_, Definition> {
    let registers = &definition.registers;
    if registers.is_empty() || !registers.iter().all(|name| crate::number(name).is_some()) {
        return Cow::Borrowed(definition);
    }
    let name = |number| if registers.len() == 1 { "r".into() } else { format!("r[{number}]") };
    Cow::Owned(Definition { registers: registers.iter().map(name).collect(), ..definition.clone() })
}

/// A name that can follow `automaton`: `Stack_3` for `Stack(3)`, `LossyQueue` for `lossy-queue`.
pub fn identifier(name: &str) -> String {
    let is_identifier = |word: &str| !word.contains('[') && quote_register(word) == word;
    if is_identifier(name) {
        return name.into();
    }
    let mut joined = String::new();
    let words = name.split(|c: char| c == '_' || c == '\'' || !is_identifier(&format!("A{c}")));
    for mut word in words.map(str::chars) {
        let Some(first) = word.next() else { continue };
        joined.extend((first.is_numeric() && !joined.is_empty()).then_some('_'));
        joined.extend(first.to_uppercase().chain(word));
    }
    if is_identifier(&joined) { joined } else { format!("Model{joined}") }
}

fn declarations(definition: &Definition) -> String {
    let Definition { registers, states, initial, transitions, .. } = definition;
    let register = |name: &String| quote_register(name).into_owned();
    let listed = |wanted: fn(&rac_ir::State) -> bool| {
        let states = states.iter().filter(|state| wanted(state));
        ranges(states.map(|state| quote_label(&state.name).into_owned())).join(", ")
    };
    let all_accept = states.iter().all(|state| state.accepting);
    let mut mentioned: Vec<bool> = states.iter().map(|state| state.accepting && !all_accept).collect();
    let ends = transitions.iter().flat_map(|transition| [transition.from, transition.to]);
    ends.chain([initial.state]).for_each(|state| mentioned[state.index()] = true);

    let mut text = String::new();
    if !registers.is_empty() {
        text += &format!("registers {};\n", ranges(registers.iter().map(register)).join(", "));
    }
    if mentioned.contains(&false) {
        text += &format!("states {};\n", listed(|_| true));
    }
    let filled = registers.iter().zip(&initial.registers);
    let filled = filled.filter_map(|(to, name)| Some((register(to), quote_name(name.as_ref()?))));
    let bindings = paired(filled, "=").join(", ");
    let with = if bindings.is_empty() { "" } else { " with " };
    text += &format!("initial {}{with}{bindings};\n", quote_label(&states[initial.state.index()].name));
    if !all_accept {
        text += &format!("final {};\n", listed(|state| state.accepting));
    }
    text
}
