//! Pairs of π-calculus processes that are bisimilar by construction.

/// `prefix1,prefix2,…` for the numbers of `range`, or nothing.
fn names(prefix: &str, range: impl Iterator<Item = usize>) -> String {
    range.map(|number| format!(",{prefix}{number}")).collect()
}

/// In pifra's syntax: Milner's ring of `n` cyclers, and its specification. They are weakly bisimilar.
pub fn scheduler(n: usize) -> [String; 2] {
    let own = "(start,stop,left,right)";
    let cycler = |i: usize| {
        format!("{}(start{i},stop{i},link{i},link{})", if i == 0 { "Ready" } else { "Idle" }, (i + 1) % n)
    };
    let ring = format!(
        "Idle{own} = left(x).Ready{own}\nReady{own} = start(x).Busy{own}\n\
         Busy{own} = stop(x).right'<right>.Idle{own} + right'<right>.stop(x).Idle{own}\n{}({})\n",
        String::from_iter((0..n).map(|i| format!("$link{i}."))),
        Vec::from_iter((0..n).map(cycler)).join(" | ")
    );
    let mut specification = String::new();
    for (turn, busy) in (0..n).flat_map(|turn| (0..1usize << n).map(move |busy| (turn, busy))) {
        let step = |i: usize| match busy >> i & 1 {
            1 => Some(format!("stop{i}(x).Turn{turn}Busy{}", busy ^ 1 << i)),
            _ => (i == turn).then(|| format!("start{i}(x).Turn{}Busy{}", (i + 1) % n, busy | 1 << i)),
        };
        specification +=
            &format!("Turn{turn}Busy{busy} = {}\n", Vec::from_iter((0..n).filter_map(step)).join(" + "));
    }
    [ring, specification + "Turn0Busy0\n"]
}

/// In pifra's syntax: a chain of `n` cells, and a queue. They are weakly bisimilar.
pub fn buffer(n: usize) -> [String; 2] {
    let link = |i: usize| {
        if i == 0 {
            "put".into()
        } else if i == n {
            "get".into()
        } else {
            format!("link{i}")
        }
    };
    let cells = Vec::from_iter((0..n).map(|i| format!("Cell({},{})", link(i), link(i + 1)))).join(" | ");
    let secrets = String::from_iter((1..n).map(|i| format!("$link{i}.")));
    let holding = |held: std::ops::Range<usize>| format!("Queue{}(i,o{})", held.len(), names("x", held));
    let define = |held: usize| {
        let put = (held < n).then(|| format!("i(x{held}).{}", holding(0..held + 1)));
        let get = (held > 0).then(|| format!("o'<x0>.{}", holding(1..held)));
        format!("{} = {}\n", holding(0..held), Vec::from_iter(put.into_iter().chain(get)).join(" + "))
    };
    [
        format!("Cell(i,o) = i(x).o'<x>.Cell(i,o)\n{secrets}({cells})\n"),
        String::from_iter((0..=n).map(define)) + "Queue0(put,get)\n",
    ]
}

/// In RABiT's syntax: a test of two stores of up to `n` different names, which are strongly bisimilar. They are stacks
/// if `pops`, and otherwise repeat any name that they hold. The right one lists its names and its choices in reverse.
pub fn stores(n: usize, pops: bool) -> String {
    let mut text = String::new();
    for (side, is_reversed) in [('L', false), ('R', true)] {
        let holding = |held: usize| {
            format!(
                "{side}{held}(c{})",
                names("x", (0..held).map(|i| if is_reversed { held - 1 - i } else { i }))
            )
        };
        for held in 0..=n {
            let unheld = String::from_iter((0..held).map(|i| format!("[x{held}#x{i}]")));
            let mut choices = Vec::from_iter(
                (held < n).then(|| format!("c(x{held}).[x{held}#c]{unheld}c<c>.{}", holding(held + 1))),
            );
            let given = if pops { held.saturating_sub(1)..held } else { 0..held };
            choices.extend(given.map(|i| format!("c<x{i}>.{}", holding(held - usize::from(pops)))));
            if is_reversed {
                choices.reverse();
            }
            text += &format!("{} = ({})\n", holding(held), choices.join(" + "));
        }
    }
    text + "TEST L0(c) WITH R0(c)\n"
}
