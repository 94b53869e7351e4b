//! Why a claim was not settled, and how far the search went.

use std::fmt;

use rac_budget::Exhausted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    Exhausted(Exhausted),
    /// The search was cut short. `obstacle` says why it might never end, if the claim is undecidable in general.
    Open {
        limit: Exhausted,
        obstacle: Option<&'static str>,
        progress: Vec<Progress>,
    },
    Unsupported(String),
}

/// How far one engine got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progress {
    pub engine: &'static str,
    /// How many positions it holds, of whatever kind it works on.
    pub explored: usize,
    pub growth: Growth,
    /// No play or word of this many letters refutes the claim.
    pub depth: Option<usize>,
    /// The search repeated a name only where a step asked for it, so `depth` speaks of such plays alone.
    pub distinct_names: bool,
}

/// What there was too much of. The later ones say more about the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    Positions,
    /// Conditions on the registers.
    Cases,
    /// Ways in which the registers are equal to each other or to constants.
    EqualityPatterns,
    /// Ways in which the registers are filled or empty.
    Occupancy,
    /// The most runs in one set.
    Runs(usize),
    /// The most frames on a stack.
    Frames(usize),
    /// Combinations of the states of a system's parts.
    Product,
    /// The most π-calculus processes that run side by side.
    Threads(usize),
}

impl Progress {
    pub fn new(engine: &'static str) -> Self {
        Self { engine, explored: 0, growth: Growth::Positions, depth: None, distinct_names: false }
    }

    pub fn reach(&mut self, explored: usize, depth: usize, growth: Growth) {
        (self.explored, self.depth, self.growth) =
            (explored, self.depth.max(Some(depth)), self.growth.max(growth));
    }
}

impl Growth {
    fn noun(self) -> String {
        match self {
            Growth::Positions => "positions".into(),
            Growth::Product => "combined states".into(),
            Growth::Threads(most) => format!("states of up to {most} parallel processes"),
            Growth::Cases => "cases of equalities between registers".into(),
            Growth::EqualityPatterns => "equality patterns".into(),
            Growth::Occupancy => "patterns of occupied slots".into(),
            Growth::Runs(most) => format!("sets of up to {most} runs"),
            Growth::Frames(most) => format!("configurations with up to {most} stack frames"),
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Growth::Positions | Growth::Cases => "smaller parameters",
            Growth::Product => {
                "`n of` for parts that are alike, hiding what the claim does not need, fewer parts"
            }
            Growth::Threads(_) => "a bound on how many processes run at once, fewer of them",
            Growth::EqualityPatterns => "`new` or `fresh` for names that never repeat, smaller parameters",
            Growth::Occupancy => "treating all slots alike (so that they can be interchanged), fewer slots",
            Growth::Runs(_) => {
                "a deterministic right side, `<~` or `~` in place of the claim about languages"
            }
            Growth::Frames(_) => "deterministic automata, a bound on the depth of the stack",
        }
    }
}

impl From<Exhausted> for Unknown {
    fn from(limit: Exhausted) -> Self {
        Self::Exhausted(limit)
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, obstacle, progress) = match self {
            Unknown::Exhausted(limit) => return limit.fmt(f),
            Unknown::Unsupported(reason) => return f.write_str(reason),
            Unknown::Open { limit, obstacle, progress } => (limit, obstacle, progress),
        };
        write!(f, "{limit}.")?;
        if let Some(obstacle) = obstacle {
            write!(f, "\nThis may never end: {obstacle}.")?;
        }
        let depth = |distinct: bool| {
            progress.iter().filter(|each| each.distinct_names == distinct).filter_map(|each| each.depth).max()
        };
        match (
            depth(false).filter(|&all| all > 0),
            depth(true).filter(|&distinct| distinct > depth(false).unwrap_or(0)),
        ) {
            (Some(all), Some(distinct)) => write!(
                f,
                "\nThere is no difference within {}, nor within {distinct} with distinct names.",
                steps(all)
            )?,
            (Some(all), None) => write!(f, "\nThere is no difference within {}.", steps(all))?,
            (None, Some(distinct)) => {
                write!(f, "\nWith distinct names there is no difference within {}.", steps(distinct))?
            }
            (None, None) => {}
        }
        let full: Vec<&Progress> = progress.iter().filter(|each| !each.distinct_names).collect();
        let Some(worst) = full.iter().map(|each| each.growth).max() else { return Ok(()) };
        let grown = Vec::from_iter(
            full.iter().map(|each| format!("{} {} ({})", each.explored, each.growth.noun(), each.engine)),
        );
        let more = if matches!(limit, Exhausted::Memory(_)) { "more memory" } else { "more time" };
        write!(f, "\nThe search grew to {}.\nTry {} or {more}.", grown.join(", "), worst.advice())
    }
}

fn steps(count: usize) -> String {
    if count == 1 { "one step".into() } else { format!("{count} steps") }
}
