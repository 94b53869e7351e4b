use rac_frontend::Span;
use rac_ide::TextEdit;

use crate::{open, path};

/// Some fix at the cursor must put `expected` in the fixture, and each must leave it without errors.
#[track_caller]
fn check((source, expected): (&str, &str)) {
    let (_, analysis, offset) = open(source);
    let mut results = Vec::new();
    for quick in analysis.quick_fixes(Span::at(offset)) {
        let (mut fixture, ..) = open(source);
        for edit in quick.fix.edits.iter().rev() {
            let change = TextEdit { span: edit.location.span, replacement: edit.replacement.clone() };
            fixture.apply(&path(&analysis, edit.location.file), &[change]);
        }
        assert!(!fixture.analyse(0).compilation().has_errors(), "{}", fixture.show());
        results.push(fixture.show());
    }
    assert!(results.iter().any(|result| result.contains(expected)), "{results:#?}");
}

#[test]
fn quick_fixes() {
    const SHARES: &str = "automaton A : RA(S#0) { registers a, b; initial q; q -> q on t(any $0a); }";
    [
        (SHARES, "t(?x) when x != b do a := x;"),
        (SHARES, "t(new a);"),
        (SHARES, "RA(M#0)"),
        ("automaton A { registers token; initial q; q -> q on t(new to$0kne); }", "new token"),
        ("automaton Stack { initial q; } check Stak$0 is empty;", "check Stack"),
        ("automaton A { initial q; q -> q on send; } check A accepts [sn$0ed];", "[send]"),
        ("automaton A { registers r; initial q with r = 'live; q -> q on t('lv$0ie); }", "t('live)"),
        (
            "import \"b.ra\"; automaton A { initial q; q -> q on $0sned; } check A ~ B;\n//- b.ra\n\
             automaton B { initial q; q -> q on send; }",
            "on send; } check",
        ),
        (
            "import \"b.ra\"; check $0B(2) is empty;\n//- b.ra\n\
             automaton B(n) : RA(S#0) { registers r[1..n]; initial q; q -> q on t(any r[1]); }",
            "t(new r[1])",
        ),
    ]
    .into_iter()
    .for_each(check);
}

#[test]
fn a_fix_is_offered_beside_a_syntax_error() {
    let (_, analysis, offset) =
        open("automaton A : RA(S#0) { registers a, b; initial q; q -> ;\nq -> q on t(any $0a); }");
    assert_eq!(
        analysis.quick_fixes(Span::at(offset)).iter().map(|fix| fix.preferred).collect::<Vec<_>>(),
        [true, false, false]
    );
    assert!(analysis.quick_fixes(Span::at(0)).is_empty());
}
