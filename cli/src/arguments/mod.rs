//! The command line.

mod compile;
mod run;

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use rac_budget::Budget;
use rac_formats::StartTriple;
use rac_frontend::{Code, Severity};
use rac_ir::Relation;

pub use compile::{Form, Labels, Request};
pub use run::Run;

const EXIT_STATUS: &str = "Exit status: 0 all claims hold; 1 a claim fails; 2 an error in the input or the call; \
                           3 none fails but one is unknown.";

const FMT_EXIT_STATUS: &str = "Exit status: 0 success; 1 --check found a file that is not formatted; 2 an error in the input or the call.";

const VERIFY_EXIT_STATUS: &str = "Exit status: 0 all files are valid; 1 one is rejected; 2 one is unreadable or not JSON, \
                                  or an error in the call; 3 none is rejected but the budget ran out.";

const SYMMETRY_EXIT_STATUS: &str =
    "Exit status: 0 success; 2 an error in the input or the call; 3 the symmetry is unknown.";

#[derive(Parser)]
#[command(name = "rac", version, about, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the checks in .ra files
    Check(Checking),
    /// Compare two files of one automaton each, in any format
    Compare(Comparison),
    /// Translate models to JSON, source, other tools' XML or pictures
    Compile(Request),
    /// Stream a log through an automaton
    Run(Run),
    /// Re-check evidence files without the solver
    #[command(after_help = VERIFY_EXIT_STATUS)]
    Verify {
        /// Files written by --evidence, folders to search for .json files, or - for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Show each refuting strategy as a modal formula
        #[arg(long)]
        formula: bool,
    },
    /// Show an automaton's bisimilar states, the registers that matter, and their groups
    #[command(after_help = SYMMETRY_EXIT_STATUS)]
    Symmetry {
        /// A model in any format: .ra, JSON, XML, RABiT's text, π-calculus, DOT or .aut; - for standard input
        file: PathBuf,
        /// Such as Lock or 'Stack(3)'; needed unless the file has one automaton
        automaton: Option<String>,
    },
    /// Format .ra files in place
    #[command(after_help = FMT_EXIT_STATUS)]
    Fmt {
        /// Files, folders to search for .ra files, or - to format standard input to standard output
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing, and list the files that are not formatted
        #[arg(long)]
        check: bool,
    },
    /// Explain an error or a warning, or list the codes
    Explain {
        /// Such as E0301
        code: Option<String>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    Man {
        /// The command whose page to print
        command: Option<String>,
        /// Write all the pages into this folder, such as ~/.local/share/man/man1
        #[arg(long, short, value_name = "DIR", conflicts_with = "command")]
        output: Option<PathBuf>,
    },
    /// Serve an editor on standard input and output
    Lsp {
        /// Accepted for clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

impl Command {
    /// Why the command cannot write `format`, if it cannot.
    pub fn refusal(&self, format: Format) -> Option<String> {
        let is_plain = matches!(
            self,
            Command::Explain { .. } | Command::Completions { .. } | Command::Man { .. } | Command::Lsp { .. }
        );
        match (self, format) {
            (Command::Check(_) | Command::Compare(_), _) | (_, Format::Human) => None,
            (_, Format::Json) => {
                is_plain.then(|| "this command has no JSON output; leave out `--format json`".into())
            }
            _ => Some(format!(
                "`--format {format}` reports checks, so only `rac check` and `rac compare` take it"
            )),
        }
    }
}

#[derive(Args)]
pub struct Checking {
    /// Files, folders to search for .ra files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Run only the checks with this text in their name, or at this FILE:LINE; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub filter: Vec<String>,
    /// Turn all warnings, or those with one code, into errors; may be repeated
    #[arg(long, value_name = "WHAT", value_parser = deniable())]
    pub deny: Vec<String>,
    /// Run again whenever a file or an import changes, until Ctrl-C
    #[arg(long, short)]
    pub watch: bool,
    #[command(flatten)]
    pub grounds: Grounds,
}

fn deniable() -> PossibleValuesParser {
    let warnings = Code::ALL.iter().filter(|code| code.severity() == Severity::Warning);
    PossibleValuesParser::new(["warnings"].into_iter().chain(warnings.map(|code| code.as_str())))
}

#[derive(Args)]
pub struct Comparison {
    /// A model in any format: .ra, JSON, XML, RABiT's text, π-calculus, DOT or .aut; - for standard input
    pub left: PathBuf,
    /// The other model, likewise; leave it out to run the TEST of a π-calculus file
    pub right: Option<PathBuf>,
    /// The start states and the registers that share a name, such as '(p,{(1,2)},q)'
    #[arg(long, value_name = "STARTS")]
    pub from: Option<StartTriple>,
    /// What to claim of the two
    #[arg(long, value_enum, default_value_t = RelationName::Bisimilar)]
    pub relation: RelationName,
    /// Run again whenever a file or an import changes, until Ctrl-C
    #[arg(long, short)]
    pub watch: bool,
    #[command(flatten)]
    pub grounds: Grounds,
}

impl Comparison {
    pub fn paths(&self) -> Vec<PathBuf> {
        [&self.left].into_iter().chain(&self.right).cloned().collect()
    }
}

// What to give besides the verdicts. A doc comment here would replace the commands' own.
#[derive(Args)]
pub struct Grounds {
    /// Write a file for each decided check into this folder, for `rac verify`
    #[arg(long, value_name = "DIR")]
    pub evidence: Option<PathBuf>,
    /// Verify the proof of each true claim before reporting it
    #[arg(long)]
    pub certify: bool,
    /// Show each refuting strategy as a modal formula
    #[arg(long)]
    pub formula: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RelationName {
    /// Or '~': each can match every step of the other
    #[value(alias = "~")]
    Bisimilar,
    /// Or '<~': RIGHT can match every step of LEFT
    #[value(alias = "<~")]
    Simulated,
    /// Or '==': they accept the same words
    #[value(alias = "==")]
    Equal,
    /// Or '<=': RIGHT accepts every word that LEFT does
    #[value(alias = "<=")]
    Included,
    /// Or '~~': bisimilar, silent steps aside
    #[value(alias = "~~")]
    Weak,
    /// Or '<~~': simulated, silent steps aside
    #[value(alias = "<~~")]
    WeaklySimulated,
}

impl RelationName {
    pub fn meaning(self) -> Relation {
        match self {
            RelationName::Bisimilar => Relation::Bisimilar,
            RelationName::Simulated => Relation::SimulatedBy,
            RelationName::Equal => Relation::SameLanguage,
            RelationName::Included => Relation::IncludedIn,
            RelationName::Weak => Relation::WeaklyBisimilar,
            RelationName::WeaklySimulated => Relation::WeaklySimulatedBy,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Options {
    /// How to write the results; sarif, junit and github are for check and compare
    #[arg(long, global = true, value_enum, default_value_t = Format::Human)]
    pub format: Format,
    /// The time that each check may take [default: 10]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The memory that the running checks may use together [default: 2048]
    #[arg(long, global = true, value_name = "MIB", value_parser = positive)]
    memory: Option<usize>,
    /// How many checks run at once [default: the number of cores]
    #[arg(long, short, global = true, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Json,
    Sarif,
    Junit,
    Github,
}

impl Format {
    /// Whether nothing is written until all the results are in.
    pub fn is_document(self) -> bool {
        matches!(self, Format::Json | Format::Sarif | Format::Junit)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| formatter.write_str(value.get_name()))
    }
}

impl Options {
    pub fn budget(&self) -> Budget {
        let default = Budget::default();
        let memory = self.memory.map_or(default.memory, |mib| mib.saturating_mul(1 << 20));
        Budget {
            time: self.timeout.unwrap_or(default.time),
            memory: crate::memory::affordable(memory),
            ..default
        }
    }

    /// Counting the cores reads several files, so ask only when there is work to share.
    pub fn jobs(&self) -> usize {
        self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get))
    }

    pub fn color(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds above 0, such as 30 or 0.5"),
    }
}

fn positive(text: &str) -> Result<usize, &'static str> {
    text.trim().parse().map(NonZeroUsize::get).map_err(|_| "expected a whole number above 0")
}
