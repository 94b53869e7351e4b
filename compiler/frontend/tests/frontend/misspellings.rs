//! Warnings of misspelt tags and constants, and silence about those that are meant.

use crate::{check, check_files, compile};

/// The source after the first fix of its only diagnostic, which must leave none.
#[track_caller]
fn fixed(source: &str) -> String {
    let diagnostics = compile(source).diagnostics;
    let [warning] = &diagnostics[..] else { panic!("{source}: {diagnostics:#?}") };
    assert!(warning.help[0].starts_with("did you mean"), "{warning:#?}");
    let mut fixed = source.to_owned();
    for edit in warning.fixes[0].edits.iter().rev() {
        fixed.replace_range(edit.location.span.range(), &edit.replacement);
    }
    assert_eq!(compile(&fixed).diagnostics, [], "{fixed}");
    fixed
}

#[test]
fn each_kind_of_slip_is_fixed_in_each_place() {
    let sources = [
        "automaton A { initial q; q -> q on reset(any); } check not A accepts [@('a)];",
        "automaton A(n) { initial q; q -> q on reset[n]; } for n in 1..3 { check A(n) accepts [@[n]]; }",
        "automaton B { initial q; q -> p on @; p -> q on @; } \
         automaton C { initial q; q -> p on reset; p -> r on reset; r -> q on reset; } check B !~ C;",
        "automaton A { initial q; q -> q on reset; } automaton B { initial q; q -> q on @; } check B <= A;",
        "automaton A { registers r; initial q; q -> q on t do r := 'reset; q -> q on u when r == '@; }",
        "automaton A { registers r; initial q with r = 'reset; q -> q on u when !('@ != r); }",
        "automaton A(n) { initial q; for i in 1..n { q -> q on t push F('reset[i]); q -> q on u pop F('@[i]); } }",
        "automaton A { registers r; initial q; q -> q on u when r == '@; } check A with r = 'reset is empty;",
        "automaton A { initial q; q -> q on t('reset); } automaton B { initial q; q -> q on t('@); } check A !~ B;",
    ];
    for source in sources {
        for slip in ["rest", "rseet", "resett", "resat", "Reset", "RESET", "eset", "erset", "res3t"] {
            assert_eq!(fixed(&source.replace('@', slip)), source.replace('@', "reset"));
        }
    }
}

#[test]
fn a_word_is_warned_of_the_tags_that_no_instance_could_have() {
    let compilation = check(
        "automaton A(n, faulty) { initial q; for i in 1..n { q -> q on set[i]; } if faulty { q -> q on crash; } }
         automaton B { initial q; q -> q on set[1]; q -> q on set[2]; }
         check not A(1, 0) accepts [set[2], crash];
         for i in 1..3 { check B accepts [set[i]]; }
         check not A(1, 0) accepts [set]; //~ W0004
         check not B accepts [set[3]]; //~ W0004
         for i in 1..3 { check not B accepts [launch[i]]; } //~ W0004",
    );
    assert!(compilation.diagnostics.iter().all(|warning| warning.fixes.is_empty()));
    assert_eq!(compilation.diagnostics[1].notes, ["of that name it has `set[1]`, `set[2]`"]);
}

#[test]
fn a_slip_is_found_beside_the_right_spelling() {
    check(
        "automaton A { initial q; q -> q on close; q -> q on cmd('admin); }
         automaton B { initial q; q -> p on close; q -> q on cmd('admin); p -> p on cmd('admin);
           p -> q on clsoe; //~ W0005
           p -> q on cmd('admn); } //~ W0006
         check A !~ B;
         check not B <= A;",
    );
}

#[test]
fn words_that_are_meant_to_differ_are_left_alone() {
    let series = [
        ("set[1]", "set[2]"),
        ("key1", "key2"),
        ("key", "key2"),
        ("a", "b"),
        ("in_a", "in_b"),
        ("sendA", "sendB"),
    ];
    let opposites = [("lock", "unlock"), ("enqueue", "dequeue"), ("login", "logout"), ("step", "step'")];
    for (one, other) in series.into_iter().chain(opposites) {
        check(&format!(
            "automaton A {{ initial q; q -> q on {one}; }} automaton B {{ initial q; q -> q on {other}; }} check A !~ B;
             automaton C {{ registers r; initial q with r = '{one}; q -> q on t when r == '{other}; }}"
        ));
    }
    for (one, other) in [("get", "set"), ("req", "res"), ("ack", "nack"), ("lock", "block")] {
        check(&format!(
            "automaton A {{ initial q; q -> q on {one}('{one}); }}
             automaton B {{ initial q; q -> q on {one}('{one}); q -> q on {other}('{other}); }} check A <= B;"
        ));
    }
    check(
        "automaton Twice { registers r; initial q with r = 'live; q -> q on t('love); q -> q on u('love, r); }
         automaton Stored { registers r; initial q with r = 'live; q -> q on t when r != 'love do r := 'love; }
         automaton Given { registers r; initial q with r = 'live; q -> q on t('love); q -> q on u when r == 'life; }
         automaton Unrelated { initial q; q -> q on t('lives); }
         check Given with r = 'life accepts [t('love)];",
    );
}

#[test]
fn a_clash_between_imports_is_told_at_the_check() {
    let library = "automaton A { initial q; q -> q on send; }
         automaton B { registers r; initial q with r = 'live; q -> q on sned when r == 'lvie; }";
    let compilation =
        check_files(&[("main.ra", "import \"lib.ra\"; check A !~ B; //~ W0005"), ("lib.ra", library)]);
    assert!(compilation.diagnostics[0].fixes.is_empty());
    let own = "import \"lib.ra\";\nautomaton C { initial q; q -> q on sent; } //~ W0005\ncheck C !~ A;";
    check_files(&[("main.ra", own), ("lib.ra", library)]);
}

#[test]
fn one_slip_is_found_among_thousands_of_words() {
    let random = &mut fastrand::Rng::with_seed(1);
    let words = Vec::from_iter((0..5000).map(|_| String::from_iter((0..12).map(|_| random.lowercase()))));
    let body = String::from_iter(words.iter().map(|word| format!("q -> q on {word}('{word});\n")));
    let slip = format!("{}x{}", &words[7][..1], &words[7][1..]);
    check(&format!(
        "automaton A {{ initial q; {body} }}
         automaton B {{ initial q; {body} q -> q on {slip}('{slip}); }} //~ W0005 W0006
         check A <= B;"
    ));
}
