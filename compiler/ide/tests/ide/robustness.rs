use rac_budget::Cancellation;
use rac_frontend::{FileId, Span};
use rac_ide::{Analysis, OutlineItem};

use crate::Fixture;

const MODEL: &str = "import \"l/ü\" as L;\r\n// é\nautomaton Ä(n) : VPDRA(M#) { registers r[1..n], \"a b\"; initial in with r[1] = 'k;\n\
    for i in 1..n { in → q[i] on t({r[i]} ?x, _) when !(x ≠ '\"y\") do \"a b\" := # pop F(new r[1]); } final in; }\n\
    check \"😀\": not Ä(2) at in ∼ L history 'k; check L accepts [u('z)]; /* c */";

fn check_outline(items: &[OutlineItem], parent: Span) {
    for item in items {
        assert!(
            parent.contains(item.span) && item.span.contains(item.selection) && !item.name.trim().is_empty(),
            "{item:?}"
        );
        check_outline(&item.children, item.span);
    }
}

fn run_everything(text: &str) {
    let mut fixture = Fixture::new("\n//- l/ü\nautomaton B { initial p; p -> p on u(any); }");
    fixture.files[0].1 = text.into();
    let analysis = fixture.analyse(0);
    let text = &*analysis.compilation().sources[FileId::ROOT].text;
    let slice = |span: Span| text.get(span.range()).unwrap_or_else(|| panic!("{span:?} is not in {text:?}"));
    let is_one_line = |span| !slice(span).contains(['\n', '\r']);

    check_outline(&analysis.outline(), Span::new(0, text.len() as u32));
    assert!(analysis.folds().iter().all(|fold| !is_one_line(fold.span)));
    assert!(analysis.inlay_hints().iter().all(|hint| slice(rac_frontend::Span::at(hint.offset)).is_empty()));
    let tokens = analysis.semantic_tokens();
    assert!(
        tokens.iter().all(|token| is_one_line(token.span))
            && tokens.is_sorted_by(|a, b| a.span.end <= b.span.start)
    );
    for offset in (0..text.len() as u32 + 2).chain([u32::MAX]) {
        let span = analysis.completions(offset, &|folder| fixture.list(folder)).span;
        assert!(
            is_one_line(span) && span.contains(Span::at(text.floor_char_boundary(offset as usize) as u32)),
            "{text:?} {offset}"
        );
        analysis.hover(offset).map(|hover| slice(hover.span));
        analysis.definition(offset).map(|target| analysis.compilation().sources.text(target.location));
        assert!(analysis.highlights(offset).len() <= analysis.references(offset, &[&analysis]).len());
        assert_eq!(analysis.prepare_rename(offset).is_ok(), analysis.rename(offset, "unused", &[]).is_ok());
        analysis.automaton_at(offset);
        analysis.quick_fixes(Span::at(offset));
    }
}

#[test]
fn truncated() {
    for (cut, _) in MODEL.char_indices() {
        run_everything(&MODEL[..cut]);
        run_everything(&MODEL[cut..]);
    }
}

#[test]
fn with_a_token_missing_or_changed() {
    const STRAYS: [&str; 9] = ["{", "}", "[", "(", "\"", "'", "automaton", "->", ";"];
    for (index, token) in rac_grammar::lex(MODEL).into_iter().enumerate() {
        for stray in ["", STRAYS[index % STRAYS.len()]] {
            let mut text = MODEL.to_owned();
            text.replace_range(token.span.range(), stray);
            run_everything(&text);
        }
    }
}

#[test]
fn odd_files() {
    for text in
        [MODEL, crate::FOREIGN, "\u{feff}automaton A {}", "a\0b", "import \"main.ra\" as A; check A ~ A;"]
    {
        run_everything(text);
    }
    run_everything(&"if 1 {".repeat(150));
    run_everything(&format!("automaton A {{ p -> p on t when {}", "!(".repeat(150)));
}

/// Renaming any symbol of a correct file leaves a correct file.
#[test]
fn renames_keep_a_file_correct() {
    let source =
        format!("{}\n//- l/ü\nautomaton B {{ initial p; p -> p on u(any); }}", MODEL.replace("/* c */", ""));
    let analysis = Fixture::new(&source).analyse(0);
    assert!(!analysis.compilation().has_errors(), "{:#?}", analysis.compilation().diagnostics);
    for token in analysis.semantic_tokens() {
        for name in ["other", "on", "with", "check", "two words", "7"] {
            let mut fixture = Fixture::new(&source);
            for change in analysis.rename(token.span.start, name, &[]).unwrap_or_default() {
                fixture.apply(&change.file.path, &change.edits);
            }
            assert!(!fixture.analyse(0).compilation().has_errors(), "{}", fixture.show());
        }
    }
}

#[test]
fn cancellation_stops_a_compile() {
    let cancellation = Cancellation::default();
    cancellation.cancel();
    let text = "automaton A { initial q[0]; for i in 0..50000000 { q[0] -> q[0] on t; } }";
    assert!(Analysis::new("a.ra".as_ref(), text, &Fixture::new(""), &cancellation).is_none());
}
