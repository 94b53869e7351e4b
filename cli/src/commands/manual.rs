//! `rac completions` and `rac man`, both made from the definition of the command line.

use std::fs;
use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments::Arguments;
use crate::output;
use crate::status::Status;
use crate::{atomic, codes};

pub fn completions(shell: Shell) -> Status {
    let codes = codes::all().into_iter().map(|entry| PossibleValue::new(entry.code));
    let mut command = Arguments::command().mut_subcommand("explain", |explain| {
        explain.mut_arg("code", |code| code.value_parser(PossibleValuesParser::new(codes)))
    });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rac", &mut script);
    output::answer(Ok(script))
}

pub fn man(name: Option<&str>, folder: Option<&Path>) -> Status {
    let mut root = Arguments::command().disable_help_subcommand(true);
    root.build();
    output::answer(match (name, folder) {
        (_, Some(folder)) => write_pages(&root, folder).map(|()| Vec::new()),
        (None, None) => Ok(page(&root).1),
        (Some(name), None) => (root.find_subcommand(name).map(|command| page(command).1))
            .ok_or_else(|| format!("there is no command `{name}`; `rac --help` lists them")),
    })
}

/// The name of the file, and its contents.
fn page(command: &Command) -> (String, Vec<u8>) {
    let (man, mut text) =
        (Man::new(command.clone()).source(concat!("rac ", env!("CARGO_PKG_VERSION"))), Vec::new());
    man.render(&mut text).expect("writing to memory cannot fail");
    (man.get_filename(), text)
}

fn write_pages(root: &Command, folder: &Path) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
    [root].into_iter().chain(root.get_subcommands()).map(page).try_for_each(|(name, text)| {
        let path = folder.join(name);
        atomic::write(&path, &text).map_err(|error| format!("cannot write {}: {error}", path.display()))
    })
}
