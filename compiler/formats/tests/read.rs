//! Both formats and start triples, from the outside.

use rac_formats::{Endpoint, Format, Model, StartTriple, read};
use rac_ir::{Automaton, Definition, RegisterId, Term, Test};

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE dra SYSTEM "absent.dtd">
<dra>
  <states>
    <state><id>out</id><available-registers><register>10</register></available-registers></state>
    <state><id>in</id><available-registers><register>10</register><register>0</register></available-registers></state>
  </states>
  <initial-state>out</initial-state>
  <transitions>
    <transition><from>out</from><input>log in</input><op>GFresh</op><register>0</register><to>in</to></transition>
    <transition><from>in</from><input>quit</input><op>Read</op><register>0</register><to>out</to></transition>
  </transitions>
</dra>
"#;

const TEXT: &str = "{out,in}{out}{(out,10)(in,10,0)}{(out,log in,0,G,in)(in,quit,0,K,out)}{}";

fn model(text: &str) -> Model {
    let model = read("M", text).unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!(model.definition.violations(Some(model.class())), []);
    model
}

/// The transitions, much as `.ra` writes them.
fn transitions(definition: &Definition) -> Vec<String> {
    let register = |id: RegisterId| &definition.registers[id.index()];
    let describe = |t: &rac_ir::Transition| {
        let test = match &t.tests[0] {
            Test::Equals(Term::Register(id)) => register(*id).clone(),
            other => format!("{other:?}").to_lowercase(),
        };
        let store: String = t.assignments.iter().map(|a| format!(" {}", register(a.register))).collect();
        let erased: String = t.erased.iter().map(|id| format!(" -{}", register(id))).collect();
        let [from, to] = [t.from, t.to].map(|state| &definition.states[state.index()].name);
        format!("{from} -> {to} on {}({test}{store}){erased}", definition.tags[t.tag.index()].name)
    };
    definition.transitions.iter().map(describe).collect()
}

#[test]
fn both_formats_mean_the_same() {
    let (xml, text) = (model(XML), model(TEXT));
    assert_eq!(xml.definition, text.definition);
    assert_eq!(transitions(&xml.definition), ["out -> in on log in(fresh 0)", "in -> out on quit(0) -0"]);
    assert_eq!(xml.definition.registers, ["0", "10"]);
    assert_eq!(xml.definition.initial.registers, [None, Some("10".into())]);
    assert_eq!(xml.class().to_string(), "FRA(S#)");
    assert_eq!(&TEXT[text.transition_spans[1].clone()], "(in,quit,0,K,out)");
    assert_eq!(&XML[xml.transition_spans[0].clone()], XML.lines().nth(9).unwrap().trim());
    assert_eq!(&XML[xml.initial_span], "out");
}

fn ramc() -> String {
    XML.replace("dra>", "register-automaton>")
}

#[test]
fn ramc_has_final_states_and_may_leave_out_tags_and_registers() {
    assert!(!rac_formats::ralib::is_ralib(&ramc()));
    assert_eq!(model(&ramc().replace("Read", "Known")).definition, model(XML).definition);
    for (finals, listed) in [
        ("<final-state>in</final-state>", "{in}"),
        ("<final-state>out</final-state><final-state>in</final-state>", "{in,out}"),
    ] {
        let xml = ramc().replace("</transitions>", &format!("</transitions>{finals}"));
        assert_eq!(model(&xml).definition, model(&TEXT.replace("{}", listed)).definition);
    }
    let bare = "<register-automaton><transitions>
        <transition><from>q</from><op>LFresh</op><register>1</register><to>q</to></transition></transitions>
        <initial-state>q</initial-state><states><state><id>q</id></state></states></register-automaton>";
    assert!(!rac_formats::ralib::is_ralib(bare));
    assert_eq!(transitions(&model(bare).definition), ["q -> q on untagged(new)"]);
}

#[test]
fn text_between_elements_is_ignored_with_a_warning_unless_it_is_marked_as_a_comment() {
    let places =
        ["<states>", "<state>", "</state>", "</id>", "<register>10</register>", "</op>", "</transitions>"];
    for (text, warned) in
        [("// a &amp; b\n # c", false), ("/* a\n b */", false), ("é &amp; b", true), ("->", true)]
    {
        for place in places {
            let noted = XML.replacen(place, &format!("{place}\n {text}\n"), 1);
            let Model { definition, warnings, .. } = model(&noted);
            assert_eq!(definition, model(XML).definition, "{noted}");
            let shown = Vec::from_iter(warnings.into_iter().map(|warning| &noted[warning.span]));
            assert_eq!(shown, Vec::from_iter(warned.then_some(text)), "{noted}");
        }
    }
}

#[test]
fn formats_are_told_apart_by_content() {
    let is_foreign = |text| Format::of_content(text) == Some(Format::Dra);
    assert!(is_foreign(XML) && is_foreign(TEXT) && is_foreign("\u{feff}\n <dra/>"));
    assert!(!is_foreign("// <dra>\nautomaton A { initial q; }") && !is_foreign(""));
}

#[test]
fn layout_does_not_matter() {
    let initial = "<initial-state>out</initial-state>";
    let variants = [
        format!("\u{feff}{}", XML.replace('\n', "\r\n")),
        XML.replace("<from>", "<from>\n\u{a0} <!-- é -->").replace("</to>", "\t</to ><!-- <to> -->"),
        XML.replace(initial, "").replace("<states>", &format!("{initial}<states>")),
        XML.replace("<op>Read</op>", "").replace("<from>in<", "<op>Stored</op><from>in<"),
        XML.replace("log in", "lo&#x67; <![CDATA[in]]>").replace("<dra>", "<dra version='>'>"),
        XML.replace("SYSTEM \"absent.dtd\"", "[<!ELEMENT dra ANY>]"),
        TEXT.replace(")(", "),\r\n (").replace('}', " }\n").replace(",0", " , 0"),
    ];
    for variant in variants {
        assert_eq!(model(&variant).definition, model(XML).definition, "{variant}");
    }
    assert_eq!(model(&XML.replace("quit", "a &amp; b")).definition.tags[1].name, "a & b");
}

#[test]
fn availability_decides_what_is_stored_and_erased() {
    let model = model("{p,q,r}{p}{(p,1,2)(q,2,3)}{(p,a,1,L,q)(p,b,3,K,q)(q,c,2,L,q)(q,d,4,G,r)}{q}");
    let expected =
        ["p -> q on a(new) -1", "p -> q on b(3) -1", "q -> q on c(new 2)", "q -> r on d(fresh) -2 -3"];
    assert_eq!(transitions(&model.definition), expected);
    assert_eq!(model.definition.states.iter().map(|s| s.accepting).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn errors_have_a_place_and_a_cause() {
    fn check(text: &str, place: &str, message: &str) {
        for text in [text.to_owned(), format!("\u{feff} {text}")] {
            let error = read("M", &text).unwrap_err();
            assert_eq!((&text[error.span], &*error.message), (place, message));
        }
    }
    let xml = |old, new| XML.replacen(old, new, 1);
    check("", "", "this file is empty");
    check("automaton", "a", "this file is in no known format");
    check(&xml("<to>in", "<to> inn "), "inn", "there is no state `inn`");
    check(&xml("<id>in", "<id>out"), "out", "the state `out` is described twice");
    check(&xml("GFresh", "Write"), "Write", "unknown operation `Write`");
    check(&xml(">10<", ">-1<"), "-1", "`-1` is not a register number");
    check(&xml("<op>Read</op>", ""), "<transition>", "this `<transition>` has no `<op>`");
    check(&xml("</op>", "</op><op/>"), "<op/>", "this `<transition>` has a second `<op>`");
    check(&xml("<op>Read</op>", "<op/>"), "<op/>", "this `<op>` has no value");
    check(&xml("<states>", "<states><stat/>"), "<stat/>", "`<stat>` does not belong in `<states>`");
    check(&xml("<register>10</register>", " 10 "), "10", "expected an element, found the text `10`");
    check(&xml("</dra>", "</dra> end"), "end", "expected an element, found the text `end`");
    check(&xml("</states>", "&more;</states>"), "&more;", "unknown entity `&more;`");
    check(&xml("<input>quit</input>", ""), "<transition>", "this `<transition>` has no `<input>`");
    let both = ramc().replace("<input>quit</input>", "").replace("log in", "untagged");
    check(&both, "untagged", "`untagged` is the tag of the transitions without `<input>`");
    check(
        &ramc().replace("<states>", "<final-state>end</final-state><states>"),
        "end",
        "there is no state `end`",
    );
    check(&xml("</from>", ""), "<input>", "`<from>` holds a value, not elements");
    check(
        &xml("</op>", "</po>"),
        "</po>",
        "the XML is not well-formed: expected `</op>`, but `</po>` was found",
    );
    check(&xml("</dra>", ""), "<dra>", "the file ends before this `<dra>` is closed");
    check(&xml("</dra>", "</dra><dra/>"), "<dra/>", "`<dra>` comes after `</dra>`");
    let entity = xml("SYSTEM \"absent.dtd\"", "[<!ENTITY e SYSTEM \"absent.txt\">]").replace("quit", "&e;");
    check(&entity, "&e;", "unknown entity `&e;`");
    check("{p}{q}{}{}{}", "q", "there is no state `q`");
    check("{p,q}{p,q}{}{}{}", ",", "expected `}` after the one initial state, found `,`");
    check("{p}{p}{}{(p,a,1,K)}{}", ")", "expected `,` and the target state, found `)`");
    check("{p}{p}{}{(p,a,1,TAU,p)}{}", "TAU", "unknown operation `TAU`");
    check("{p}{p}{}{}", "", "expected `{` before the final states, found the end");
    check("{p}{p}{}{}{} é", "é", "expected nothing more, found `é`");
}

#[test]
fn damaged_files_give_a_legal_model_or_a_printable_span() {
    let pieces = [
        "<",
        ">",
        "/",
        "&",
        ";",
        "é",
        "\u{feff}",
        "\u{a0}",
        "<!--",
        "<![CDATA[",
        "<?",
        "\"",
        "{",
        "}",
        "(",
        ",",
        " ",
        "",
    ];
    for seed in 0..4000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = [XML, TEXT][rng.usize(..2)].to_owned();
        for _ in 0..rng.u8(1..4) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(start + [0, 0, 1, 9, 999][rng.usize(..5)]);
            text.replace_range(start..end, pieces[rng.usize(..pieces.len())]);
        }
        match read("M", &text) {
            Ok(model) => assert_eq!(model.definition.violations(Some(model.class())), [], "seed {seed}"),
            Err(error) => assert!(text.get(error.span).is_some(), "seed {seed}"),
        }
    }
}

/// Each side's state and registers, or the error.
fn starts(triple: &str, endpoints: [Endpoint; 2]) -> String {
    let describe = |start: rac_ir::Start| {
        let names: Vec<_> = start.registers.iter().map(|name| name.as_deref().unwrap_or("#")).collect();
        format!("{}: {}", start.state.0, names.join(" "))
    };
    let starts = triple.parse::<StartTriple>().and_then(|triple| triple.starts(endpoints));
    starts.map_or_else(|error| error.to_string(), |starts| starts.map(describe).join(" / "))
}

#[test]
fn a_triple_shares_only_the_names_that_it_pairs() {
    let model = model(TEXT);
    let check = |triple, expected: &str| assert_eq!(starts(triple, [model.endpoint(); 2]), expected);
    check("(out,{},out)", "0: # a10 / 0: # b10");
    check(" ( in , { (0,10), (10,0) } , in ) ", "1: a0 a10 / 1: a10 a0");
    check("(in,{(0,10)},out)", "1: a0 a10 / 0: # a0");
    check("(in,{},of)", "the right automaton has no state `of`; it has `out`, `in`");
    check("(out,{(0,0)},in)", "the left automaton has no register `0` available in state `out`; it has `10`");
    check("(in,{(0,0)(10,0)},in)", "the right register `0` is paired with two registers");
    check(
        "(in,in)",
        "at character 5: expected `{` before the pairs of registers, found `in`; write a start as in `(p,{(1,2)},q)`",
    );
}

#[test]
fn a_triple_fills_the_paired_registers_of_source_and_avoids_its_constants() {
    let model = model(TEXT);
    let definition = Definition { constants: vec!["a0".into()], ..model.definition.clone() };
    let source = Endpoint { definition: &definition, available: None };
    assert_eq!(starts("(out,{(0,10)},out)", [source, model.endpoint()]), "0: aa0 a10 / 0: # aa0");
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_corpus_reads() {
    let corpus = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let folders =
        ["deq", "rabit"].map(|folder| corpus.join(folder).read_dir().expect("../shared has the corpus"));
    for path in folders.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        let model = model(&text);
        let written =
            text.matches("<transition>").count() + text.matches(",K,").count() + text.matches(",L,").count();
        let class = model.class();
        assert_eq!(
            Automaton::new(model.definition, Some(class)).unwrap().transitions.len(),
            written,
            "{path:?}"
        );
    }
}
