//! Small files that ask for too much.

/// A guard that is false, and whose refutation takes a time exponential in `holes`.
pub fn pigeonhole(holes: usize) -> String {
    let each = |count: usize, part: &dyn Fn(usize) -> String, joint| {
        (0..count).map(part).collect::<Vec<_>>().join(joint)
    };
    let letter = each(holes + 1, &|p| format!("?p{p}"), ", ");
    let housed =
        each(holes + 1, &|p| format!("({})", each(holes, &|h| format!("p{p} == r[{h}]"), " || ")), " && ");
    let apart = each(holes, &|p| each(p + 1, &|q| format!("p{} != p{q}", p + 1), " && "), " && ");
    format!(
        "registers r[0..{holes}]; initial q; q -> q on t({letter}) when {housed} && {apart} do r[0] := r[1];"
    )
}

/// Each with a part of its error.
pub fn sources() -> Vec<(String, &'static str)> {
    let automaton = |body: &str| format!("automaton A {{ initial q; {body} }} check A ~ A;");
    let long = "x".repeat(20_000);
    let sum = "+0".repeat(1000);
    vec![
        (automaton("registers r[0..100000];"), "at most 100000 registers"),
        (automaton("q -> q on t('k[0..10000]);"), "at most 10000 names"),
        (automaton("final p[1..100000][1..100000];"), "more than 10000000 items"),
        (automaton("for i in 0..9223372036854775807 { }"), "iterations"),
        (automaton(&format!("for {long} in 1..1000000 {{ if {long} && 0 {{ }} }}")), "steps"),
        (
            automaton("registers r[1..99999]; for i in 1..99 { q -> q on t({r[1], r[99999]} r[1..9999]); }"),
            "1024 MiB",
        ),
        (
            format!(
                "automaton A(n) {{ initial q; final {long}[1..1000]; }} for n in 1..999 {{ check A(n) is empty; }}"
            ),
            "1024 MiB",
        ),
        (format!("automaton A {{ initial q; }} check A accepts [t('{long}[1..100000])];"), "1024 MiB"),
        (automaton(&format!("q -> q[{}] on t;", "(".repeat(100_000))), "nested more than"),
        ("if 1 {".repeat(100_000), "nested more than"),
        (automaton(&format!("q -> q[1 / (0{sum})] on t;")), "division by zero"),
        (automaton("q -> q[9223372036854775807 + 1] on t;"), "64-bit"),
        (automaton(&"q -> q on t(r);".repeat(5000)), "only the first 1000"),
        (";".repeat(1 << 17), "only the first 1000"),
        ("}".repeat(1 << 17), "only the first 1000"),
        ("/**/;".repeat(1 << 17), "only the first 1000"),
        ("system S(n) { part p = S(n + 1); } check S(0) is empty;".into(), "100 systems deep"),
        (
            "system S(n) { if n { part p = S(n - 1); part q = S(n - 1); } } check S(60) is empty;".into(),
            "100000 parts",
        ),
        ("import \"model.ra\";".into(), "import cycle"),
        ("import \"/dev/zero\";".into(), "not a regular file"),
        ("import \"pipe\";".into(), "not a regular file"),
        ("import \"huge.ra\";".into(), "larger than 1 GiB"),
    ]
}

/// A JSON automaton with these registers, one tag and these transitions.
pub fn json(registers: usize, transitions: &str) -> String {
    let registers: Vec<_> = (0..registers).map(|index| format!("r{index}")).collect();
    format!(
        r#"{{"format": "rac-automaton", "version": 1, "name": "A", "registers": {registers:?},
        "states": [{{"name": "q", "accepting": true}}], "constants": [], "stack_tags": [], "tags": [{{"name": "t", "arity": 0}}],
        "initial": {{"state": "q", "registers": {{}}}}, "transitions": [{transitions}]}}"#
    )
}

pub fn foreign() -> Vec<(String, &'static str)> {
    let rabit = |registers: usize, transitions: usize| {
        let available: String = (1..=registers).map(|number| format!(",{number}")).collect();
        format!("{{p,q}}{{p}}{{(p{available})(q)}}{{{}}}{{}}", "(p,t,1,K,q)".repeat(transitions))
    };
    let erase = r#"{"from": "q", "to": "q", "tag": "t", "tests": [], "erase": [{"first": "r0", "last": "r0"}, "r99999"]}"#;
    vec![
        (rabit(100_001, 1), "at most 100000 registers"),
        (rabit(100_000, 200_000), "1024 MiB"),
        (json(100_001, ""), "at most 100000 registers"),
        (json(100_000, &[erase; 25_000].join(",")), "sets of registers"),
        (json(1, &format!("{}{}", "[".repeat(100_000), "]".repeat(100_000))), "nest more than"),
        (format!("<dra>{}", "<states>".repeat(100_000)), "states"),
    ]
}
