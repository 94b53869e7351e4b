//! The formatter's style, and what it must preserve.

use std::path::Path;

use rac_grammar::{MAX_NESTING, TokenKind, format, lex, parse};

/// Every construct, and keywords as states and tags.
const SAMPLE: &str = r#"import "lib.ra" as Lib;

automaton Empty {}
automaton A(n, m) : VPDFRA(M#0) {
  registers r[1..n+1], "é x";
  states in, when[0..n], q', 0;
  initial with[0] with r[1] = 'a[1], r[2] = #;
  final;
  final do[1], on[2];

  for i in -1..(n - 1) * 2 {
    if !(i == -m) && (i % 2 < 1 || i - -1 >= n) {
      when[i-1] -> do[(i + 1) % n] on push(new r[i], fresh, any ?x, {r[1], r[2]} _, {})
        push pop(x, #);
      on → on[1] on on() when !!(r[1] == #) || ('k != x) do r[1..2] := r[2..3] pop push(_, new _);
    }
  }
}

check "title": not A(1, n + 1) at at[1] with r[1] = '"a b" <= B history 'a, 'b;
check A accepts [push[1]('a, 'b), accepts, is()];
check A is empty;

const N = 2 * 3;
automaton Quiet {
  of -> hide when x not in r[1..N] && x in r[1] do r[1] := #;
  if N > 1 {
    part -> system;
  } else if N {
    else -> const on rename;
  } else {}
}
system Whole(n) {
  for i in 1..n {
    part of[i] = n + 1 of A(i, 2) at q rename part as of[1..2], hide as rename;
  }
  hide hide, of[1..n];
  rename rename as hide;
}
check Whole(N) <~~ Quiet;
"#;

const WRAPPED: &str = r#"automaton A {
  registers first_register, second_register, third_register, fourth_register, fifth_register,
    sixth_register;
  waiting -> serving on request(?client, ?token)
    when client != first_register && token != second_register
      || client == third_register && token == fourth_register
    do first_register := client, second_register := token, third_register := #,
      fourth_register := client
    push frame(client);
  a_state_with_a_very_long_name_indeed[1] -> another_state_with_a_very_long_name_indeed[2]
    on a_long_tag(first_register);
}
check "a title that leaves no room for the claim that follows it on the same line":
  Specification(3) ~ Implementation(3);
check Specification(3) at waiting with first_register = 'first, second_register = 'second
  !~ Implementation(3) at waiting with first_register = 'second;
"#;

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

fn tokens(text: &str) -> Vec<(TokenKind, &str)> {
    lex(text).iter().map(|token| (token.kind, text[token.span.range()].trim_end())).collect()
}

#[test]
fn spaces_and_wraps_whatever_the_layout_was() {
    for expected in [SAMPLE, WRAPPED] {
        assert_formats(expected, expected);
        let words: Vec<_> = tokens(expected).into_iter().map(|(_, word)| word).collect();
        for separator in [" ", "\n\t"] {
            assert_formats(&words.join(separator), &expected.replace("\n\n", "\n"));
        }
    }
}

#[test]
fn keeps_single_blank_lines_between_statements() {
    assert_formats(
        "\n\n// a\n\n\n\nautomaton A {\n\ninitial\n\nq;\n\n\nfinal;\n\n// b\n\n}\n\n\n// c  \n\n",
        "// a\n\nautomaton A {\n  initial q;\n\n  final;\n\n  // b\n}\n\n// c\n",
    );
    assert_formats(" \n\n", "");
    assert_formats("// only", "// only\n");
}

#[test]
fn aligns_runs_of_trailing_comments() {
    let text = "\
automaton A {
registers é; // one
             // and more
initial start;// two
// alone
final;       // three
}
automaton B { // empty
} // end
";
    let expected = "\
automaton A {
  registers é;     // one
                   // and more
  initial start;   // two
  // alone
  final;   // three
}
automaton B {   // empty
}               // end
";
    assert_formats(text, expected);
}

#[test]
fn keeps_comments_inside_a_transition() {
    let text = "automaton A { p -> q on t(?x) // read\nwhen x != a\n// store\ndo a := x, // first\nb := #; }";
    let expected = "\
automaton A {
  p -> q on t(?x)   // read
    when x != a
    // store
    do a := x,   // first
      b := #;
}
";
    assert_formats(text, expected);
}

#[test]
fn keeps_line_ends_and_the_byte_order_mark() {
    for end in ["\r\n", "\r"] {
        let convert = |text: &str| format!("\u{feff}{}", text.replace('\n', end));
        assert_formats(&convert("// a\n\n\ncheck A~B; // b"), &convert("// a\n\ncheck A ~ B;   // b\n"));
    }
    assert_formats("// a\r\n// b\n", "// a\r\n// b\r\n");
}

#[test]
fn gives_the_syntax_errors_of_a_bad_file() {
    for text in ["check A ~ B", "automaton A {", "}", "/* a */", "initial q;", "check \"a: A ~ B;"] {
        assert_eq!(format(text), Err(parse(text).errors));
    }
}

#[test]
fn survives_deep_and_long_statements() {
    let depth = MAX_NESTING - 1;
    let guard = format!("{}a == b{}", "a == b || a != b && (".repeat(depth), ")".repeat(depth));
    assert_preserves(&format!("automaton A {{ p -> q on t when {guard}; }}"));
    assert_preserves(&format!("automaton A {{ registers {}a; }}", "a,".repeat(20_000)));
}

#[track_caller]
fn assert_preserves(text: &str) {
    let formatted = format(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    assert_eq!(tokens(&formatted), tokens(text), "in\n{text}");
    assert_eq!(format(&formatted).as_ref(), Ok(&formatted), "in\n{text}");
    assert!(formatted.lines().all(|line| line == line.trim_end()), "in\n{text}");
}

/// Rewrites `text` with random white space between its tokens, and adds comments.
fn scramble(text: &str, seed: u64) -> String {
    const SPACES: [&str; 8] = [" ", " ", "   ", "\t", "\n", "\r\n  ", "\n\n\n", "\u{a0}"];
    let mut state = seed;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let rarity = [2, 8, 50][seed as usize % 3];
    let mut scrambled = String::new();
    for (index, (kind, word)) in tokens(text).into_iter().enumerate() {
        scrambled += word;
        scrambled += if kind.is_comment() { "\n" } else { SPACES[below(SPACES.len())] };
        while below(rarity) == 0 {
            scrambled += &format!("// {index} é; }} \" \n{}", SPACES[below(SPACES.len())]);
        }
    }
    scrambled
}

#[test]
fn scrambled_files_keep_their_tokens_and_comments() {
    for seed in 0..300 {
        assert_preserves(&scramble(SAMPLE, seed));
        assert_preserves(&scramble(WRAPPED, seed));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn conformance_files_keep_their_tokens_and_comments() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/conformance");
    let entries =
        [folder.join("errors"), folder].map(|folder| folder.read_dir().expect("../shared has the folder"));
    let mut formatted = 0;
    for entry in entries.into_iter().flatten() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "ra") {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        if parse(&text).errors.is_empty() {
            assert_preserves(&text);
            assert_preserves(&scramble(&text, 2));
            formatted += 1;
        }
    }
    assert!(formatted > 0);
}
