//! Random automata with awkward names come back from each form as they were.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use rac_budget::{Budget, Meter};
use rac_formats::{json, source, write_dra};
use rac_generators::{Shape, random_definition, seeds, stack_free_classes};
use rac_ir::{Automaton, Claim, Class, Definition, Problem, Process, Relation, StackAction, Test, Verdict};

#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "a\"b", "<x>&amp;", "back\\", "\\n", "100%", "two\nlines", "c\rr", "on", "final", "for", "with", "new", "push",
    "_", "#", "x", "x'", "7", "007", "r[1]", "r[2]", "r[3]", "r[-1]", "r[01]", "r[1..2]", "é→", "// c", "]]>", "{", "'q",
];
/// XML has no value like these.
const BLANK: &[&str] = &["", " a ", "\u{1}"];

struct NoFiles;

impl rac_frontend::Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

fn rename<'a>(names: impl Iterator<Item = &'a mut String>, pool: &[&str], random: &mut Rng) {
    let mut pool = pool.to_vec();
    random.shuffle(&mut pool);
    names.zip(pool).for_each(|(name, awkward)| *name = awkward.into());
}

fn random(seed: u64, stack: bool) -> (Definition, Class, Rng) {
    let mut random = Rng::with_seed(seed);
    let class = Class { stack, ..random.choice(Vec::from_iter(stack_free_classes())).unwrap() };
    let shape = Shape { general: true, rejecting: random.bool(), registers: 3, ..Shape::small(class) };
    let mut definition = random_definition(shape, &mut random);
    let pool = [AWKWARD, BLANK].concat();
    let Definition { name, registers, states, tags, stack_tags, constants, initial, .. } = &mut definition;
    rename([name].into_iter(), &pool, &mut random);
    rename(registers.iter_mut(), &pool, &mut random);
    rename(states.iter_mut().map(|state| &mut state.name), &pool, &mut random);
    rename(tags.iter_mut().map(|tag| &mut tag.name), AWKWARD, &mut random);
    rename(stack_tags.iter_mut().map(|tag| &mut tag.name), &pool, &mut random);
    rename(constants.iter_mut(), &pool, &mut random);
    let suffix = random.choice(&pool).unwrap();
    initial.registers.iter_mut().flatten().for_each(|name| name.push_str(suffix));
    (definition, class, random)
}

fn load(text: &str) -> Arc<Automaton> {
    let compilation = rac_frontend::select(Path::new("model"), text.as_bytes(), None, &NoFiles);
    assert!(!compilation.has_errors(), "{text}\n{:?}", compilation.diagnostics);
    compilation.automata[0].automaton.clone()
}

/// Whether the solver proves them bisimilar within its steps. It must not refute that.
fn is_proved(original: Automaton, text: &str, seed: u64) -> bool {
    let [left, right] = [Arc::new(original), load(text)].map(Process::initial);
    let problem =
        Problem { claim: Claim::Related { relation: Relation::Bisimilar, left, right }, history: vec![] };
    let mut meter = Meter::new(&Budget { time: Duration::from_secs(60), ..Budget::default() });
    let verdict = meter.within(1 << 20, |meter| Ok(rac_solver::solve(&problem, meter).verdict));
    assert!(!matches!(verdict, Ok(Some(Verdict::False(_)))), "seed {seed}:\n{text}");
    matches!(verdict, Ok(Some(Verdict::True(_))))
}

fn mostly(cases: u64, is_proved: impl FnMut(&u64) -> bool) {
    let (proved, all) = (seeds(cases).filter(is_proved).count(), seeds(cases).count());
    assert!(proved * 4 >= all * 3, "only {proved} of {all} were proved");
}

fn validator(schema: &str) -> impl Fn(&str) -> bool {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:rac:automaton", serde_json::from_str(schema).unwrap()).unwrap();
    let schema = compiler.compile("urn:rac:automaton", &mut schemas).unwrap();
    move |text| schemas.validate(&serde_json::from_str(text).unwrap(), schema).is_ok()
}

#[test]
fn json_is_exact_and_follows_its_schema() {
    let is_valid = validator(include_str!("../../docs/schema/automaton-1.schema.json"));
    let silent = json::write(&load("automaton A { initial q; q -> q; }"));
    assert!(
        !is_valid(&silent) && validator(include_str!("../../docs/schema/automaton-2.schema.json"))(&silent)
    );
    for seed in seeds(300) {
        let (definition, class, _) = random(seed, seed % 2 == 0);
        let automaton = Automaton::new(definition, Some(class)).unwrap();
        let text = json::write(&automaton);
        assert!(is_valid(&text), "{text}");
        assert_eq!(*load(&text), automaton);
    }
    let run =
        json::write(&load("automaton A { registers r[1..9]; initial q; q -> q on t do r[2..8] := #; }"));
    assert!(run.contains("\"first\"") && is_valid(&run));
    for (old, new) in [("\"first\"", "\"from\""), ("\"version\": 1", "\"version\": 2"), ("RA(", "DFA(")] {
        assert!(!is_valid(&run.replace(old, new)), "{new}");
    }
}

fn through_source(seed: u64, stack: bool) -> bool {
    let (mut definition, class, _) = random(seed, stack);
    // Only JSON can store a popped name that it compares with a term.
    definition.transitions.retain(|transition| match transition.stack.as_deref() {
        Some(StackAction::Pop { fields, .. }) => {
            !fields.iter().any(|field| matches!(field.test, Test::Equals(_)) && field.store.is_some())
        }
        _ => true,
    });
    let automaton = Automaton::new(definition, Some(class)).unwrap();
    let text = source::write(&automaton).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!(rac_grammar::format(&text).unwrap(), text);
    is_proved(automaton, &text, seed)
}

#[test]
fn source_is_bisimilar() {
    mostly(500, |&seed| through_source(seed, false));
}

#[test]
fn source_with_a_stack_is_bisimilar() {
    mostly(200, |&seed| through_source(seed, true));
}

#[test]
fn dra_is_bisimilar() {
    mostly(500, |&seed| {
        let (mut definition, class, mut random) = random(seed, false);
        definition.transitions.retain(|transition| transition.tests.len() == 1);
        definition.states.iter_mut().for_each(|state| state.accepting = true);
        definition.constants.iter_mut().for_each(|name| *name = random.u8(..5).to_string());
        definition.initial.registers.iter_mut().flatten().for_each(|name| *name = name[1..2].into());
        let automaton = Automaton::new(definition, Some(class)).unwrap();
        let text = write_dra(&automaton, None).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        is_proved(automaton, &text, seed)
    });
}
