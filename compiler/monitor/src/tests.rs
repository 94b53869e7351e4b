use std::sync::Arc;

use fastrand::Rng;
use rac_generators::{Shape, random_definition, seeds, stack_free_classes};
use rac_ir::{Automaton, Class};
use rac_verify::{number_word, read_word};

use super::*;

/// How many letters the reference takes, and whether it accepts.
fn reference(process: &Process, word: &[SpelledLetter]) -> (u64, bool) {
    let problem = Problem { claim: Claim::Empty(process.clone()), history: Vec::new() };
    let arena = Arena::new(&problem);
    let meter = &mut Meter::new(&Budget { time: std::time::Duration::MAX, ..Budget::default() });
    let reading = read_word(&arena, Side::Left, &number_word(&arena, word), meter).unwrap();
    (reading.run.len() as u64, reading.accepted)
}

/// Random letters soon get stuck, so each gets several tries.
fn long_word(process: &Process, random: &mut Rng) -> Vec<SpelledLetter> {
    let automaton = &process.automaton;
    let mut word = Vec::new();
    for _ in 0..random.usize(..if automaton.uses_stack() { 20 } else { 60 }) {
        let tag = random.choice(&automaton.tags).unwrap();
        let mut name = || match random.u8(..8) {
            0 => "k".into(),
            1 => format!("odd \"{}\\", random.u8(..2)),
            2 | 3 => format!("d[{}]", random.i8(-9..9)),
            _ => format!("n{}", random.u8(..4)),
        };
        word.push(SpelledLetter { tag: tag.name.clone(), names: (0..tag.arity).map(|_| name()).collect() });
        if reference(process, &word).0 < word.len() as u64 && random.u8(..40) != 0 {
            word.pop();
        }
    }
    word
}

/// A table as the csv crate writes it, and the options that read it.
fn table(process: &Process, word: &[SpelledLetter], random: &mut Rng) -> (String, LogOptions) {
    let tags = &process.automaton.tags;
    let columns = |arity| Vec::from_iter((0..arity).map(|column| format!("name {column}")));
    let mut writer = (csv::WriterBuilder::new().flexible(true))
        .delimiter(random.choice(*b",;\t").unwrap())
        .terminator(random.choice([csv::Terminator::CRLF, csv::Terminator::Any(b'\n')]).unwrap())
        .quote_style(random.choice([csv::QuoteStyle::Always, csv::QuoteStyle::Necessary]).unwrap())
        .from_writer(Vec::new());
    let widest = columns(tags.iter().map(|tag| tag.arity).max().unwrap());
    writer.write_record([vec!["a\nnote".into(), "event".into()], widest].concat()).unwrap();
    for letter in word {
        let note = String::from_iter(
            (0..random.u8(..6)).map(|_| random.choice(['"', '\n', ',', ';', '\t', ' ', '/', 'é']).unwrap()),
        );
        writer.write_record([&note, &letter.tag].into_iter().chain(&letter.names)).unwrap();
    }
    let names =
        tags.iter().map(|tag| format!("{}={}", tag.name, columns(tag.arity).join(",")).parse().unwrap());
    let options =
        LogOptions { tag_field: Some("event".into()), names: names.collect(), ..LogOptions::default() };
    (String::from_utf8(writer.into_inner().unwrap()).unwrap(), options)
}

fn written(word: &[SpelledLetter], random: &mut Rng) -> String {
    if random.bool() {
        return word.iter().map(|letter| serde_json::to_string(letter).unwrap() + "\n").collect();
    }
    let letter =
        |letter| in_source_syntax(letter) + random.choice([" ", ", ", "\r\n", " // note\n"]).unwrap();
    word.iter().map(letter).collect()
}

/// In these tests names are forgotten at the earliest chance, so a wrongly forgotten one would show.
#[test]
fn a_log_fares_as_the_whole_word_does() {
    let mut endings = [0; 3];
    for seed in seeds(25) {
        for class in stack_free_classes().flat_map(|class| [class, Class { stack: true, ..class }]) {
            let random = &mut Rng::with_seed(seed);
            let shape = Shape { general: true, rejecting: true, ..Shape::small(class) };
            let automaton = Automaton::new(random_definition(shape, random), Some(class)).unwrap();
            let process = Process::initial(Arc::new(automaton));
            let word = long_word(&process, random);
            let (log, options) = match random.u8(..3) {
                0 => table(&process, &word, random),
                _ => (written(&word, random), LogOptions::default()),
            };
            let report = run_log(&process, log.as_bytes(), &options, &Budget::default(), &|_| None).unwrap();
            let ending = match &report.ending {
                Ending::Accepted => 0,
                Ending::Rejected => 1,
                Ending::Stuck(stuck) if !stuck.reasons.is_empty() => 2,
                other => panic!("seed {seed}, {class}: {other:?}"),
            };
            assert_eq!((report.letters, ending == 0), reference(&process, &word), "seed {seed}, {class}");
            assert_eq!(ending == 2, report.letters < word.len() as u64, "seed {seed}, {class}");
            endings[ending] += 1;
        }
    }
    assert!(seeds(25).count() < 25 || endings.iter().all(|&count| count > 20), "{endings:?}");
}

#[test]
fn an_alarm_comes_at_the_shortest_accepted_prefix() {
    let options = LogOptions { alarm: true, ..LogOptions::default() };
    let mut alarms = 0;
    for (seed, class) in seeds(25).flat_map(|seed| stack_free_classes().map(move |class| (seed, class))) {
        let random = &mut Rng::with_seed(seed);
        let shape = Shape { general: true, rejecting: true, ..Shape::small(class) };
        let mut definition = random_definition(shape, random);
        definition.states[definition.initial.state.index()].accepting = false;
        let process = Process::initial(Arc::new(Automaton::new(definition, Some(class)).unwrap()));
        let word = long_word(&process, random);
        let shortest = (0..=word.len()).find(|&length| reference(&process, &word[..length]).1);
        let report =
            run_log(&process, written(&word, random).as_bytes(), &options, &Budget::default(), &|_| None);
        let alarm = report.ok().filter(|report| matches!(report.ending, Ending::Alarm(_)));
        assert_eq!(alarm.map(|report| report.letters as usize), shortest, "seed {seed}, {class}");
        alarms += usize::from(shortest.is_some());
    }
    assert!(seeds(25).count() < 25 || alarms > 20, "{alarms}");
}

#[test]
fn forgotten_names_give_back_their_room_and_their_numbers() {
    let mut table = NameTable::new(3);
    let kept = table.intern("kept", 1).unwrap();
    for step in 2..10_000 {
        table.intern(&format!("name {step}"), step);
        if step % 10 == 0 {
            table.keep_only([Name(0), kept].into_iter());
        }
    }
    assert!(table.end() <= 14 && table.weight() < 400, "{} {}", table.end(), table.weight());
    assert_eq!(table.intern("kept", 7), Some(kept));
    assert_eq!(table.describe(kept), Some(("kept".into(), 1)));
}
