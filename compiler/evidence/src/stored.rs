//! The JSON of a certificate. Stored files must open in every later release.

use std::borrow::Cow;

use rac_formats::json::{Header, from_text, to_text};
use rac_ir::{Claim, Evidence, Problem, Relation, SpelledLetter};
use serde::{Deserialize, Serialize};

use crate::models::StoredProcess;
use crate::{Certificate, JsonError};

const HEADER: Header = Header { format: "rac-evidence", version: 3 };

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    format: String,
    version: u64,
    title: String,
    holds: bool,
    claim: StoredClaim,
    history: Vec<String>,
    evidence: Cow<'a, Evidence>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredClaim {
    Bisimilar(Box<Sides>),
    Simulated(Box<Sides>),
    Equal(Box<Sides>),
    Included(Box<Sides>),
    Weak(Box<Sides>),
    WeaklySimulated(Box<Sides>),
    DeadlockFree(StoredProcess),
    LivelockFree(StoredProcess),
    Empty(StoredProcess),
    Deterministic(StoredProcess),
    Accepts { process: StoredProcess, word: Vec<SpelledLetter> },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sides {
    left: StoredProcess,
    right: StoredProcess,
}

impl Certificate {
    /// The text of the file. Equal certificates give equal texts, in the first version that can hold them.
    pub fn to_json(&self) -> String {
        to_text(&File {
            format: HEADER.format.into(),
            version: self.evidence.version(),
            title: self.title.clone(),
            holds: self.holds,
            claim: StoredClaim::new(&self.problem.claim),
            history: self.problem.history.clone(),
            evidence: Cow::Borrowed(&self.evidence),
        })
    }

    /// Reads a file and checks its automata against their classes. It does not look at the evidence.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        let File { title, holds, claim, history, evidence, version, .. } = from_text(text, HEADER)?;
        if version < evidence.version() {
            return Err(JsonError::Content(format!("version {version} does not have this kind of evidence")));
        }
        let problem = Problem { claim: claim.load()?, history };
        Ok(Self { title, problem, holds, evidence: evidence.into_owned() })
    }
}

impl StoredClaim {
    fn new(claim: &Claim) -> Self {
        match claim {
            Claim::Related { relation, left, right } => {
                let sides =
                    Box::new(Sides { left: StoredProcess::new(left), right: StoredProcess::new(right) });
                match relation {
                    Relation::Bisimilar => Self::Bisimilar(sides),
                    Relation::SimulatedBy => Self::Simulated(sides),
                    Relation::SameLanguage => Self::Equal(sides),
                    Relation::IncludedIn => Self::Included(sides),
                    Relation::WeaklyBisimilar => Self::Weak(sides),
                    Relation::WeaklySimulatedBy => Self::WeaklySimulated(sides),
                }
            }
            Claim::DeadlockFree(only) => Self::DeadlockFree(StoredProcess::new(only)),
            Claim::LivelockFree(only) => Self::LivelockFree(StoredProcess::new(only)),
            Claim::Empty(only) => Self::Empty(StoredProcess::new(only)),
            Claim::Deterministic(only) => Self::Deterministic(StoredProcess::new(only)),
            Claim::Accepts(only, word) => {
                Self::Accepts { process: StoredProcess::new(only), word: word.clone() }
            }
        }
    }

    fn load(self) -> Result<Claim, JsonError> {
        let (relation, sides) = match self {
            Self::Bisimilar(sides) => (Relation::Bisimilar, sides),
            Self::Simulated(sides) => (Relation::SimulatedBy, sides),
            Self::Equal(sides) => (Relation::SameLanguage, sides),
            Self::Included(sides) => (Relation::IncludedIn, sides),
            Self::Weak(sides) => (Relation::WeaklyBisimilar, sides),
            Self::WeaklySimulated(sides) => (Relation::WeaklySimulatedBy, sides),
            Self::DeadlockFree(only) => return Ok(Claim::DeadlockFree(only.load("the")?)),
            Self::LivelockFree(only) => return Ok(Claim::LivelockFree(only.load("the")?)),
            Self::Empty(only) => return Ok(Claim::Empty(only.load("the")?)),
            Self::Deterministic(only) => return Ok(Claim::Deterministic(only.load("the")?)),
            Self::Accepts { process, word } => return Ok(Claim::Accepts(process.load("the")?, word)),
        };
        Ok(Claim::Related {
            relation,
            left: sides.left.load("the left")?,
            right: sides.right.load("the right")?,
        })
    }
}
