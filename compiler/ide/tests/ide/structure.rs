use rac_ide::{OutlineItem, SemanticKind};

use crate::{open, unmarked};

#[test]
fn outline() {
    fn show(items: &[OutlineItem]) -> String {
        let one = |item: &OutlineItem| {
            let detail = item.detail.as_ref().map(|detail| format!(" ({detail})")).unwrap_or_default();
            let children = if item.children.is_empty() {
                String::new()
            } else {
                format!(" {{{}}}", show(&item.children))
            };
            format!("{}{detail}{children}", item.name)
        };
        items.iter().map(one).collect::<Vec<_>>().join("; ")
    }
    let (_, analysis, _) = open(
        "import \"x\" as X; automaton A(n) : RA(SF) { registers a; initial p; oops; for i in 1..n { p -> q on t(a); } }\n\
         check \"same\": A(1) ~ X; check \"\": X // why\n is empty;",
    );
    assert_eq!(
        show(&analysis.outline()),
        "X (\"x\"); A ((n) : RA(SF)) {a (register); p (initial); for i in 1..n {p -> q (on t(a))}}; same (A(1) ~ X); X is empty"
    );
}

#[test]
fn folds() {
    let source = "import \"a\";\nimport \"b\";\n// one\r\n// two\n\n// alone\nautomaton A {\n if 1 { }\n p -> q\n on t;\n oops";
    let (_, analysis, _) = open(source);
    let folds: Vec<_> = analysis
        .folds()
        .iter()
        .map(|fold| format!("{:?} {}", fold.kind, &source[fold.span.range()]))
        .collect();
    assert_eq!(
        folds,
        [
            "Imports import \"a\";\nimport \"b\";",
            "Comment // one\r\n// two",
            "Block {\n if 1 { }\n p -> q\n on t;\n oops",
            "Statement p -> q\n on t;"
        ]
    );
}

#[test]
fn semantic_tokens() {
    let marked = "automaton‹Keyword› A‹Automaton›(n‹Parameter›) : RA‹Class›(S‹Class›#‹Class›) { // é‹Comment›\n\
        in‹State› -> 0‹State› on‹Keyword› push‹Tag›(?x‹Variable›, r‹Register›[n‹Parameter› - 1‹Number›], 'k‹Name›) \
        push‹Keyword› on‹StackTag›(x‹Variable› }\n\
        check‹Keyword› \"c\"‹String›: A‹Automaton› is‹Keyword› empty‹Keyword›;";
    let (mut fixture, analysis, _) = open(&unmarked(marked));
    let label = |kind| {
        if let SemanticKind::Symbol(symbol) = kind { format!("{symbol:?}") } else { format!("{kind:?}") }
    };
    let marks = analysis
        .semantic_tokens()
        .iter()
        .map(|token| ("main.ra".into(), token.span, label(token.kind)))
        .collect();
    assert_eq!(fixture.mark(marks), marked);
}

/// Each hint is also written, which must cause no error.
#[test]
fn inlay_hints() {
    for marked in [
        "automaton A‹: RA(S#0)› { registers a; initial p; p -> p on t(new a); }",
        "automaton A : RA(M#) { initial p; } automaton Unused(n) { initial p; }",
        "automaton A(n)‹: FRA(M#0)› { registers r[1..n]; initial p; p -> p on t(any r[1], fresh); } check A(1) ~ A(2);",
        "automaton A‹: RA(M#0)› { registers a, b; initial p; } check A with a = 'x, b = 'x is empty;",
        // The copy is legal while `b` is never empty, but not under `#0`.
        "automaton A(n)‹: RA(M#)› { registers a, b; if n { initial p with a = 'x, b = 'y; p -> p on t do a := b; } \
         if !n { initial p; } } check A(0) ~ A(1);",
    ] {
        let (mut fixture, analysis, _) = open(&unmarked(marked));
        let hints = analysis.inlay_hints();
        let marks = hints
            .iter()
            .map(|hint| ("main.ra".into(), rac_frontend::Span::at(hint.offset), hint.label.clone()))
            .collect();
        assert_eq!(open(&unmarked(marked)).0.mark(marks), marked);
        fixture
            .apply("main.ra".as_ref(), &hints.into_iter().filter_map(|hint| hint.edit).collect::<Vec<_>>());
        let written = fixture.analyse(0);
        assert!(
            !written.compilation().has_errors() && written.inlay_hints().is_empty(),
            "{}",
            fixture.show()
        );
    }
}
