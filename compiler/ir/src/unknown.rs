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
    /// No play or word of this many letters refutes the claim.
    pub depth: Option<usize>,
}

impl Progress {
    pub fn new(engine: &'static str) -> Self {
        Self { engine, explored: 0, depth: None }
    }

    pub fn reach(&mut self, explored: usize, depth: usize) {
        (self.explored, self.depth) = (explored, self.depth.max(Some(depth)));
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
        if let Some(obstacle) = obstacle {
            write!(f, "{obstacle}; ")?;
        }
        if let Some(depth) = progress.iter().filter_map(|each| each.depth).max() {
            write!(f, "no proof was found, and no difference within {depth} letters, before ")?;
        }
        let sizes: Vec<String> =
            progress.iter().map(|each| format!("{} {}", each.engine, each.explored)).collect();
        write!(f, "{limit} (positions explored: {})", sizes.join(", "))
    }
}
