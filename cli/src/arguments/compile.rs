//! The arguments of `rac compile`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(after_help = "Exit status: 0 success; 2 an error in the input or the call.")]
pub struct Request {
    /// Models in any format, folders to search for them, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// What to write
    #[arg(long, value_enum, value_name = "FORM")]
    pub emit: Form,
    /// A file, or a folder that will mirror the inputs [default: standard output]
    #[arg(long, short, value_name = "FILE|DIR")]
    pub output: Option<PathBuf>,
    /// Only this automaton, such as Lock or 'Stack(3)'
    #[arg(long, value_name = "NAME")]
    pub automaton: Option<String>,
    /// How pictures label transitions
    #[arg(long, value_enum, value_name = "STYLE", default_value_t = Labels::Source)]
    pub labels: Labels,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// The expanded and checked automaton
    Json,
    /// Readable source
    Ra,
    /// The XML of DEQ and RABiT
    Dra,
    /// The XML of RALib and the Automata Wiki
    Ralib,
    /// The Aldebaran format of CADP and mCRL2, for an automaton without names
    Aut,
    /// A graph for Graphviz
    Dot,
    /// A finished picture
    Svg,
    /// A LaTeX document with a picture
    Tikz,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Labels {
    /// As in .ra source
    Source,
    /// As t, X, i, Z, where that can say it
    Paper,
}

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Form::Json => "json",
            Form::Ra => "ra",
            Form::Dra | Form::Ralib => "xml",
            Form::Aut => "aut",
            Form::Dot => "dot",
            Form::Svg => "svg",
            Form::Tikz => "tex",
        }
    }
}
