//! The `rac` binary: arguments, files and reports. It knows nothing of how a claim is decided.
//!
//! Imports point one way: from `commands` to `output`, and from both to `arguments`.

mod arguments;
mod atomic;
mod call_error;
mod codes;
mod commands;
mod disk;
mod evidence;
mod files;
mod flat;
mod interrupt;
mod memory;
mod output;
mod parallel;
mod progress;
mod status;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use commands::{check, compile, explain, fmt, manual, run, symmetry, verify};
use status::Status;

#[global_allocator]
static ALLOCATOR: memory::Allocator = memory::Allocator;

fn main() -> ExitCode {
    memory::adapt_to_cap();
    let Arguments { command, options } = Arguments::parse();
    if let Some(refusal) = command.refusal(options.format) {
        output::complain(refusal);
        return Status::Error.into();
    }
    match command {
        Command::Check(checking) => check::check(&checking, &options).into(),
        Command::Compare(comparison) => check::compare(&comparison, &options).into(),
        Command::Compile(request) => compile::run(&request, &options).into(),
        Command::Run(request) => run::run(&request, &options).into(),
        Command::Verify { paths, formula } => verify::run(&paths, formula, &options).into(),
        Command::Symmetry { file, automaton } => symmetry::run(&file, automaton.as_deref(), &options).into(),
        Command::Fmt { paths, check } => fmt::run(&paths, check, &options).into(),
        Command::Explain { code } => explain::run(code.as_deref()).into(),
        Command::Completions { shell } => manual::completions(shell).into(),
        Command::Man { command, output } => manual::man(command.as_deref(), output.as_deref()).into(),
        Command::Lsp { .. } => match rac_lsp::serve(options.budget(), options.jobs()) {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(error) => {
                output::complain(format_args!("cannot start the language server: {error}"));
                Status::Error.into()
            }
        },
    }
}
