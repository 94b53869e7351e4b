//! From the elements of a file to an automaton.

use rac_ir::{
    Assignment, Automaton, Definition, RegisterId, StackEffect, Start, State, StateId, Tag, TagId, Term,
    Test, Transition,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Scope, positions, unquoted};
use super::syntax::{Edge, File, Symbol};
use super::{Direction, FRESH, Loaded, guard, untype, value};
use crate::builder::Word;
use crate::{ReadError, Span, quoted};

pub fn model(name: &str, file: &File) -> Result<Loaded, ReadError> {
    let locations = positions(file.locations.iter().map(|location| &location.name), "location")?;
    let initial = initial(file)?;
    let locate = |word: &Word| {
        locations.get(&*word.text).copied().ok_or_else(|| {
            ReadError::new(word.span.clone(), format!("the location {} is not declared", quoted(&word.text)))
        })
    };
    let ends: Vec<[usize; 2]> = file
        .edges
        .iter()
        .map(|edge| Ok([locate(&edge.from)?, locate(&edge.to)?]))
        .collect::<Result<_, _>>()?;
    let symbols = symbols(file, &ends, initial)?;

    let mut scope = Scope::new(file)?;
    let (mut tags, mut tag_ids) = (Vec::new(), FxHashMap::default());
    let mut transitions = Vec::with_capacity(ends.len());
    for ((edge, [from, to]), (direction, symbol)) in file.edges.iter().zip(ends).zip(symbols) {
        let action = transition(edge, direction, symbol, &mut scope)?;
        let (name, arity) = (&*edge.symbol.text, action.tests.len() as u32);
        let tag = *tag_ids.entry(name).or_insert_with(|| {
            tags.push(Tag { name: name.into(), arity, effect: StackEffect::None });
            TagId::new(tags.len() - 1)
        });
        let earlier = tags[tag.index()].arity;
        if earlier != arity {
            let message = format!("{} has arity {arity} here, and {earlier} before", quoted(name));
            return Err(ReadError::new(edge.symbol.span.clone(), message)
                .help("an input and an output of one name are one tag, which has one arity"));
        }
        transitions.push(Transition { from: StateId::new(from), to: StateId::new(to), tag, ..action });
    }
    let (constants, values) = scope.finish();
    let mut definition = Definition {
        name: name.into(),
        registers: file.variables.iter().map(|variable| variable.name.text.to_string()).collect(),
        states: file
            .locations
            .iter()
            .map(|l| State { name: l.name.text.to_string(), accepting: true })
            .collect(),
        tags,
        stack_tags: Vec::new(),
        constants,
        initial: Start {
            state: StateId::new(initial),
            registers: file.variables.iter().map(|variable| variable.spelling.clone()).collect(),
        },
        transitions,
    };
    if definition.uses_fresh() {
        hold_unmentioned_constants(file, &mut definition);
    }
    untype::drop_needless_types(&mut definition, &values);
    let automaton = Automaton::new(definition, None).map_err(|violations| {
        ReadError::new(file.root.clone(), format!("this automaton cannot be built: {}", violations[0]))
    })?;
    Ok(Loaded {
        automaton,
        transition_spans: file.edges.iter().map(|edge| edge.span.clone()).collect(),
        initial_span: file.locations[initial].name.span.clone(),
        warnings: file.warnings.iter().cloned().chain(ignored_finality(file)).collect(),
    })
}

/// RALib does not read `final`, which is worth a word if the marks would make some location reject.
fn ignored_finality(file: &File) -> Option<ReadError> {
    let (_, place) = file.locations.iter().find_map(|location| location.finality.clone())?;
    let unmarked = file.locations.iter().find(|location| !matches!(location.finality, Some((true, _))))?;
    let message = format!("`final` is ignored, as in RALib: {} accepts too", quoted(&unmarked.name.text));
    Some(
        ReadError::new(place, message)
            .help("for states that reject, convert with `--emit ra` and add `final`"),
    )
}

/// No constant is ever fresh. One that no transition mentions gets into the history through a register.
fn hold_unmentioned_constants(file: &File, definition: &mut Definition) {
    let starting = file.variables.iter().filter_map(|variable| variable.spelling.as_ref());
    let mut known: FxHashSet<&String> = definition.constants.iter().chain(starting).collect();
    for constant in &file.constants {
        if constant.spelling.as_ref().is_some_and(|spelling| known.insert(spelling)) {
            definition.registers.push(constant.name.text.to_string());
            definition.initial.registers.push(constant.spelling.clone());
        }
    }
}

fn initial(file: &File) -> Result<usize, ReadError> {
    let mut marked = file.locations.iter().enumerate().filter(|(_, location)| location.initial);
    match (marked.next(), marked.next()) {
        (Some((position, _)), None) => Ok(position),
        (None, _) => Err(ReadError::new(file.root.clone(), "no location is initial")
            .help("give one `<location>` the attribute `initial=\"true\"`")),
        (Some((_, first)), Some((_, second))) => {
            Err(ReadError::new(second.name.span.clone(), "this is a second initial location")
                .help(format!("an automaton has one, and {} is initial too", quoted(&first.name.text))))
        }
    }
}

/// The direction of each edge, and its symbol, which an alphabet without outputs may lack.
fn symbols<'a>(
    file: &'a File<'a>,
    ends: &[[usize; 2]],
    initial: usize,
) -> Result<Vec<(Direction, Option<&'a Symbol<'a>>)>, ReadError> {
    let [inputs, outputs] = &file.symbols;
    let input_positions = positions(inputs.iter().map(|symbol| &symbol.name), "input")?;
    let output_positions = positions(outputs.iter().map(|symbol| &symbol.name), "output")?;
    let mut alternation = None;
    let mut symbols = Vec::with_capacity(ends.len());
    for (edge, &[from, _]) in file.edges.iter().zip(ends) {
        let name = &*edge.symbol.text;
        let input = input_positions.get(name).map(|&position| &inputs[position]);
        let output = output_positions.get(name).map(|&position| &outputs[position]);
        let mut turn = || alternation.get_or_insert_with(|| turns(file.locations.len(), ends, initial))[from];
        let error = |fault| ReadError::new(edge.symbol.span.clone(), format!("{} {fault}", quoted(name)));
        let direction = match (input, output) {
            (Some(_), None) => Direction::Input,
            (None, Some(_)) => Direction::Output,
            (Some(_), Some(_)) => turn().ok_or_else(|| {
                error("may be an input or an output here")
                    .help("it is declared as both, and inputs and outputs do not alternate at this location")
            })?,
            (None, None) if outputs.is_empty() && turn() == Some(Direction::Output) => Direction::Output,
            (None, None) => return Err(error("is not in the alphabet")),
        };
        symbols.push((direction, [input, output][direction as usize]));
    }
    Ok(symbols)
}

/// What comes next at each location, if all paths from the initial one agree. An unreachable location goes by
/// the transitions that lead from it.
fn turns(locations: usize, ends: &[[usize; 2]], initial: usize) -> Vec<Option<Direction>> {
    let (mut successors, mut predecessors) = (vec![Vec::new(); locations], vec![Vec::new(); locations]);
    for &[from, to] in ends {
        successors[from].push(to);
        predecessors[to].push(from);
    }
    let mut possible = vec![[false; 2]; locations];
    let mut pending = vec![(initial, Direction::Input)];
    let mut settled = Vec::new();
    while let Some((location, turn)) = pending.pop() {
        if !std::mem::replace(&mut possible[location][turn as usize], true) {
            pending.extend(successors[location].iter().map(|&next| (next, turn.opposite())));
            settled.push((location, turn));
        }
    }
    while let Some((location, turn)) = settled.pop() {
        for &neighbour in predecessors[location].iter().chain(&successors[location]) {
            if possible[neighbour] == [false; 2] {
                possible[neighbour][turn.opposite() as usize] = true;
                settled.push((neighbour, turn.opposite()));
            }
        }
    }
    let turn = |possible: [bool; 2]| match possible {
        [true, true] => None,
        [false, true] => Some(Direction::Output),
        [_, false] => Some(Direction::Input),
    };
    possible.into_iter().map(turn).collect()
}

/// The tests, guard and assignments of `edge`.
fn transition<'a>(
    edge: &'a Edge<'a>,
    direction: Direction,
    symbol: Option<&'a Symbol<'a>>,
    scope: &mut Scope<'a>,
) -> Result<Transition, ReadError> {
    let declared = symbol.map_or(&[][..], |symbol| &symbol.parameters);
    let (words, span): (Vec<&str>, _) = match &edge.parameters {
        Some(list) if list.text.trim().is_empty() => (Vec::new(), &list.span),
        Some(list) => (list.text.split(',').map(str::trim).collect(), &list.span),
        None => (declared.iter().map(|parameter| parameter.name.as_str()).collect(), &edge.symbol.span),
    };
    let arity = if symbol.is_some() { declared.len() } else { words.len() };
    // As in RALib, an input may leave its last parameters unnamed.
    if words.len() > arity || (words.len() < arity && direction == Direction::Output) {
        let (symbol, listed) = (quoted(&edge.symbol.text), words.len());
        return Err(ReadError::new(
            span.clone(),
            format!("{symbol} has arity {arity}, and this lists {listed}"),
        ));
    }
    let type_at =
        |position: usize| declared.get(position).map_or(value::PLAIN_TYPE, |p| p.type_name.as_str());
    scope.parameters.clear();
    if direction == Direction::Input {
        for (position, &word) in words.iter().enumerate() {
            if scope.parameters.insert(unquoted(word), (position as u32, type_at(position))).is_some() {
                return Err(ReadError::new(
                    span.clone(),
                    format!("two parameters are called {}", quoted(word)),
                ));
            }
        }
    }
    let guard = edge.guard.as_ref().map(|written| guard::parse(written, scope)).transpose()?;
    let mut transition = Transition { guard: guard.map(Box::new), ..Transition::default() };
    let mut values = assigned_values(edge, scope)?;
    match direction {
        Direction::Input => transition.tests.resize(arity, Test::Any),
        Direction::Output => {
            for (position, word) in words.into_iter().enumerate() {
                let term = scope.resolve(word, type_at(position), span)?;
                transition.tests.push(output_test(term, position, &mut values));
            }
        }
    }
    for [target, written] in &edge.assignments {
        let (register, _) = variable(target, scope)?;
        let value = values[&register].ok_or_else(|| hidden_fresh(&written.span, target))?;
        transition.assignments.push(Assignment { register, value });
    }
    Ok(transition)
}

/// What each assigned variable gets, or `None` for a fresh name that has no place in the letter yet.
type Values = FxHashMap<RegisterId, Option<Term>>;

fn assigned_values(edge: &Edge, scope: &mut Scope) -> Result<Values, ReadError> {
    let mut values = Values::default();
    for [target, written] in &edge.assignments {
        let (register, type_name) = variable(target, scope)?;
        let value = (written.text != FRESH).then(|| scope.resolve(&written.text, type_name, &written.span));
        if values.insert(register, value.transpose()?).is_some() {
            let message = format!("{} is assigned twice", quoted(&target.text));
            return Err(ReadError::new(target.span.clone(), message).help("the assignments happen at once"));
        }
    }
    Ok(values)
}

/// An output shows `term` as it is after the assignments.
fn output_test(term: Term, position: usize, values: &mut Values) -> Test {
    let Term::Register(register) = term else { return Test::Equals(term) };
    match values.get_mut(&register) {
        None => Test::Equals(term),
        Some(Some(value)) => Test::Equals(*value),
        Some(fresh) => {
            *fresh = Some(Term::Argument(position as u32));
            Test::Fresh
        }
    }
}

fn variable<'a>(word: &Word, scope: &Scope<'a>) -> Result<(RegisterId, &'a str), ReadError> {
    scope.variable(&word.text).ok_or_else(|| {
        ReadError::new(word.span.clone(), format!("{} is not a variable", quoted(&word.text)))
            .help("only a `<variable>` of `<globals>` can be assigned")
    })
}

fn hidden_fresh(span: &Span, target: &Word) -> ReadError {
    let target = quoted(&target.text);
    ReadError::new(span.clone(), format!("{target} gets a fresh name that this transition does not output"))
        .help(format!("a name comes only from a letter: assign `{FRESH}` on the output that lists {target}"))
}
