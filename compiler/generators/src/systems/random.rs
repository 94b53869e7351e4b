//! Source for two systems that are nearly the same.

use fastrand::Rng;

/// Each with its arity. The last three are usually hidden.
const TAGS: [(&str, usize); 7] = [("s", 0), ("t", 1), ("u", 1), ("v", 2), ("k", 0), ("h", 1), ("g", 2)];
const FIRST_HIDDEN: usize = 4;

#[derive(Clone)]
struct Edge {
    from: String,
    to: String,
    tag: Option<&'static str>,
    /// From the arguments on.
    rest: String,
}

#[derive(Clone)]
struct Part {
    header: String,
    edges: Vec<Edge>,
}

fn pick<'a>(options: &[&'a str], random: &mut Rng) -> &'a str {
    options[random.usize(..options.len())]
}

fn edge(from: usize, states: usize, registers: &[&str], may_stack: bool, random: &mut Rng) -> Edge {
    let (from, to) = (format!("q{from}"), format!("q{}", random.usize(..states)));
    let (tag, arity) = match random.usize(..10) {
        0 | 1 => (None, 0),
        2 if may_stack => (Some(pick(&["call", "back"], random)), 1),
        _ => {
            let (tag, arity) = TAGS[[0, 1, 1, 2, 3, 4, 4, 5, 5, 5, 6][random.usize(..11)]];
            (Some(tag), arity)
        }
    };
    let (mut terms, mut arguments) =
        (Vec::from_iter(registers.iter().map(|&name| name.to_owned())), Vec::new());
    for variable in &["x", "y"][..arity] {
        arguments.push(match random.usize(..12) {
            0..4 if !terms.is_empty() => terms[random.usize(..terms.len())].clone(),
            4 => "'c".into(),
            choice => {
                terms.push((*variable).into());
                let set = format!("{{{}}}", registers.first().unwrap_or(&""));
                format!("{} ?{variable}", ["fresh", "new", "any", "any", "fresh", "any", &set][choice % 7])
            }
        });
    }
    let mut rest = if arity == 0 { String::new() } else { format!("({})", arguments.join(", ")) };
    let term = |random: &mut Rng| {
        terms
            .get(random.usize(..=terms.len()))
            .map_or_else(|| pick(&["#", "#", "'c"], random).into(), String::clone)
    };
    if random.usize(..4) == 0 && !terms.is_empty() {
        rest += &format!(
            " when {} {} {}",
            terms[random.usize(..terms.len())],
            pick(&["==", "!="], random),
            term(random)
        );
    }
    let mut writes = Vec::new();
    for register in registers {
        let newest = terms[registers.len()..].last().filter(|_| random.bool()).cloned();
        writes.extend(
            newest
                .or_else(|| (random.usize(..4) == 0).then(|| term(random)))
                .map(|value| format!("{register} := {value}")),
        );
    }
    if !writes.is_empty() {
        rest += &format!(" do {}", writes.join(", "));
    }
    let register = registers.first().copied();
    match tag {
        Some("call") => rest += &format!(" push F({})", register.unwrap_or("'c")),
        Some("back") => {
            rest += &format!(
                " pop F({})",
                register.map_or("_", |_| pick(&["a", "any a", "new a", "{} a", "{a}", "'c"], random))
            )
        }
        _ => {}
    }
    Edge { from, to, tag, rest }
}

fn part(may_stack: bool, random: &mut Rng) -> Part {
    let (states, registers) = (random.usize(1..=3), &["a", "b"][..[0, 1, 1, 1, 2][random.usize(..5)]]);
    let mut header =
        if registers.is_empty() { String::new() } else { format!("registers {}; ", registers.join(", ")) };
    header += &format!(
        "initial q0{};",
        if !registers.is_empty() && random.bool() {
            pick(&[" with a = 'm", " with a = 'n", " with a = 'c"], random)
        } else {
            ""
        }
    );
    if random.usize(..4) == 0 {
        header += &format!(" final q{};", random.usize(..states));
    }
    // States with one transition make steps confluent.
    let sources = Vec::from_iter((0..states).chain((0..random.usize(..4)).map(|_| random.usize(..states))));
    let mut edges =
        Vec::from_iter(sources.into_iter().map(|from| edge(from, states, registers, may_stack, random)));
    if random.usize(..4) == 0 {
        // A step that commutes with the others: the same transitions again after it.
        let tag = random.bool().then_some("k");
        let later = edges.iter().map(|edge| Edge {
            from: format!("{}'", edge.from),
            to: format!("{}'", edge.to),
            ..edge.clone()
        });
        let across = (0..states).map(|state| Edge {
            from: format!("q{state}"),
            to: format!("q{state}'"),
            tag,
            rest: String::new(),
        });
        let mut more = Vec::from_iter(later.chain(across));
        if random.usize(..3) == 0 {
            more.swap_remove(random.usize(..more.len()));
        }
        edges.extend(more);
    }
    Part { header, edges }
}

/// A change that often keeps weak bisimilarity, and often does not.
fn vary(part: &mut Part, random: &mut Rng) {
    let index = random.usize(..part.edges.len());
    let (edge, pause) = (part.edges[index].clone(), format!("w{}", part.edges.len()));
    let silent =
        |from: &str, to: &str| Edge { from: from.into(), to: to.into(), tag: None, rest: String::new() };
    match random.usize(..10) {
        0..3 => {
            part.edges.push(silent(&pause, &edge.to));
            part.edges[index].to = pause;
        }
        3 => part.edges.push(silent(&edge.from, &edge.to)),
        4 => part.edges[index].to = edge.from,
        5 | 6 => part.edges.push(silent(&edge.from, "q0")),
        7 => part.edges.push(silent(&edge.to, &pause)),
        8 => part.edges.push(Edge { to: pause, ..edge }),
        _ => part.edges[index].to = pause,
    }
}

/// The body of a system of `members`, each an automaton with its tags, and the tags that the system has.
fn compose(
    members: Vec<(String, Vec<&'static str>)>,
    hiding: usize,
    random: &mut Rng,
) -> (String, Vec<&'static str>) {
    let (mut body, mut all) = (String::new(), Vec::new());
    for (index, (automaton, mut tags)) in members.into_iter().enumerate() {
        let copies = if random.usize(..6) == 0 && !tags.contains(&"call") && !tags.contains(&"back") {
            "2 of "
        } else {
            ""
        };
        let mut renaming = "";
        if tags.contains(&"t") && random.usize(..5) == 0 {
            renaming = pick(&[" rename t as h", " rename t as h, t as t", " rename t as h, t as u"], random);
            tags.retain(|&tag| tag != "t");
            tags.extend(["h", "t", "u"].into_iter().filter(|tag| renaming.contains(&format!("as {tag}"))));
        }
        body += &format!("  part p{index} = {copies}{automaton}{renaming};\n");
        all.extend(tags);
    }
    for (tag, _) in &TAGS[FIRST_HIDDEN..] {
        if all.contains(tag) && random.usize(..4) < hiding {
            body += &format!("  hide {tag};\n");
            all.retain(|known| known != tag);
        }
    }
    if all.contains(&"u") && random.usize(..5) == 0 {
        body += "  rename u as t;\n";
        all.iter_mut().filter(|tag| **tag == "u").for_each(|tag| *tag = "t");
    }
    (body, all)
}

/// Declares the systems `Left` and `Right`. It may hide a name that nobody supplies, which is an error.
pub fn random_systems(with_stack: bool, random: &mut Rng) -> String {
    let left = Vec::from_iter(
        (0..[1, 2, 2, 2, 3, 3][random.usize(..6)]).map(|index| part(with_stack && index == 0, random)),
    );
    let mut right = left.clone();
    for _ in 0..random.usize(1..=2) {
        vary(&mut right[random.usize(..left.len())], random);
    }
    let (mut source, wiring) = (String::new(), random.u64(..));
    for (side, parts) in [("Left", left), ("Right", right)] {
        let (mut members, random) = (Vec::new(), &mut Rng::with_seed(wiring));
        for (index, Part { header, edges }) in parts.iter().enumerate() {
            source += &format!("automaton {side}{index} {{\n  {header}\n");
            for Edge { from, to, tag, rest } in edges {
                source += &format!(
                    "  {from} -> {to}{}{rest};\n",
                    tag.map_or(String::new(), |tag| format!(" on {tag}"))
                );
            }
            source += "}\n";
            members.push((format!("{side}{index}"), edges.iter().filter_map(|edge| edge.tag).collect()));
        }
        if members.len() > 1 && random.usize(..3) == 0 {
            let (body, tags) = compose(members.drain(..random.usize(1..=2)).collect(), 2, random);
            source += &format!("system {side}Inner {{\n{body}}}\n");
            members.push((format!("{side}Inner"), tags));
        }
        source += &format!("system {side} {{\n{}}}\n", compose(members, 4, random).0);
    }
    source
}
