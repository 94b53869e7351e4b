//! Measures `rac` as whole processes, alone and beside other tools, and prints Markdown tables.
//!
//! It knows `rac` only by its command line, and the other tools only by the commands that it is given.

mod floor;
mod growth;
#[cfg(unix)]
mod launcher;
mod machine;
mod measure;
mod models;
mod pairs;
mod peers;
mod process;
mod processes;
mod systems;
mod table;
mod tools;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use rac_generators::families::Model;
use tempfile::TempDir;

use measure::Outcome;
use table::Block;
use tools::{Peer, Rac};

/// Measure rac, and print the tables of docs/performance.md
#[derive(Parser)]
struct Options {
    /// Run these .ra files, or those in these folders, instead of the sections; every check should pass
    files: Vec<PathBuf>,
    /// Run only these sections
    #[arg(long, value_delimiter = ',', value_name = "SECTIONS")]
    only: Vec<Section>,
    /// The binary to measure [default: build the release one]
    #[arg(long, value_name = "PATH")]
    rac: Option<PathBuf>,
    /// The command that starts DEQ
    #[arg(long, value_name = "COMMAND")]
    deq: Option<String>,
    /// The command that starts RABiT, without its mode
    #[arg(long, value_name = "COMMAND")]
    rabit: Option<String>,
    /// The command that starts pisim22
    #[arg(long, value_name = "COMMAND")]
    pisim22: Option<String>,
    /// A program on the merc crates that takes `strong` or `weak` and two .aut files, and prints true or false
    #[arg(long, value_name = "COMMAND")]
    merc: Option<String>,
    /// Rewrite the tables of this page in place
    #[arg(long, value_name = "PAGE")]
    update: Option<PathBuf>,
    /// Write the pairs and models to this folder, and measure nothing
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["files", "only", "update"])]
    export: Option<PathBuf>,
    /// The time after which a process is stopped
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    limit: u64,
    /// The seed of the renamings and the formulas
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    Peers,
    Floor,
    Models,
    Growth,
    Systems,
    Processes,
    FrontEnd,
}

/// What every section needs.
struct Bench {
    rac: Rac,
    seed: u64,
}

impl Bench {
    /// A folder for one measurement's input, so that the large ones are never on disk together.
    fn folder(&self) -> Result<TempDir> {
        TempDir::with_prefix("rac-bench-").context("cannot make a temporary folder")
    }

    fn check(&self, model: &Model) -> Result<Outcome> {
        self.with_file(model, |file| self.rac.check(file, model.holds))
    }

    fn with_file<T>(&self, model: &Model, work: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let folder = self.folder()?;
        let file = folder.path().join("model.ra");
        fs::write(&file, &model.source)?;
        work(&file)
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let result = match arguments.split_first() {
        #[cfg(unix)]
        Some((role, rest)) if role == process::LAUNCH => launcher::launch(rest),
        Some((role, rest)) if role == floor::TOKENISE => floor::tokenise(rest),
        _ => run(Options::parse()),
    };
    result.inspect_err(|error| eprintln!("{error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(options: Options) -> Result<()> {
    if let Some(folder) = &options.export {
        return export(folder, options.seed);
    }
    ensure!(cfg!(unix), "measuring needs a Unix system, such as WSL; only --export works here");
    let limit = Duration::from_secs(options.limit);
    let peer = |name, command: &Option<String>| {
        command.as_ref().map(|command| Peer::new(name, command, limit)).transpose()
    };
    let (rabit, pisim, merc) =
        (peer("RABiT", &options.rabit)?, peer("pisim22", &options.pisim22)?, peer("merc", &options.merc)?);
    let peers =
        Vec::from_iter(peer("DEQ", &options.deq)?.into_iter().chain(rabit.iter().flat_map(Peer::modes)));
    let files = source_files(&options.files)?;
    let sections = sections(&options, &peers)?;
    let publish = |block: &Block| -> Result<()> {
        println!("{}", block.text);
        let Some(page) = &options.update else { return Ok(()) };
        let update = || anyhow::Ok(fs::write(page, block.placed_in(&fs::read_to_string(page)?)?)?);
        update().with_context(|| format!("cannot update {}", page.display()))
    };
    if !sections.is_empty() {
        publish(&machine::describe())?;
    }
    let binary = options.rac.clone().map_or_else(build_rac, Ok)?;
    let bench = Bench { rac: Rac::new(binary, limit), seed: options.seed };
    for section in sections {
        let blocks = match section {
            Section::Peers => peers::beside_peers(&bench, &peers),
            Section::Floor => peers::beside_floor(&bench),
            Section::Models => models::generated(&bench),
            Section::Growth => growth::families(&bench),
            Section::Systems => systems::growth(&bench),
            Section::Processes => {
                let pisim = pisim.iter().map(|pisim| processes::beside_pisim(&bench, pisim));
                let rabit = rabit.iter().map(|rabit| processes::beside_rabit(&bench, rabit));
                let merc = merc.iter().map(|merc| processes::beside_merc(&bench, merc));
                pisim.chain(rabit).chain(merc).collect()
            }
            Section::FrontEnd => growth::front_end(&bench),
        };
        blocks?.iter().try_for_each(publish)?;
    }
    if !files.is_empty() {
        println!("{}", models::given(&bench, &files)?.text);
    }
    ensure!(!bench.rac.has_erred(), "rac gave a verdict other than the expected one");
    Ok(())
}

fn sections(options: &Options, peers: &[Peer]) -> Result<Vec<Section>> {
    let mut sections = options.only.clone();
    ensure!(!sections.contains(&Section::Peers) || !peers.is_empty(), "`peers` needs --deq or --rabit");
    let has_rival = options.rabit.is_some() || options.pisim22.is_some() || options.merc.is_some();
    ensure!(
        has_rival || !sections.contains(&Section::Processes),
        "`processes` needs --pisim22, --rabit or --merc"
    );
    if sections.is_empty() && options.files.is_empty() {
        sections.extend(Section::value_variants());
        sections.retain(|&section| section != Section::Peers || !peers.is_empty());
    }
    let is_optimised = !cfg!(debug_assertions);
    ensure!(is_optimised || !sections.contains(&Section::Floor), "the floor needs `cargo run --release`");
    Ok(sections)
}

fn source_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_file() {
            files.push(path.clone());
            continue;
        }
        let entries = fs::read_dir(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut found = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        found.retain(|file| file.extension().is_some_and(|extension| extension == "ra"));
        ensure!(!found.is_empty(), "{} has no .ra file", path.display());
        found.sort();
        files.extend(found);
    }
    Ok(files)
}

/// Builds the release binary, and returns the path that Cargo gives for it.
fn build_rac() -> Result<PathBuf> {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package=rac", "--message-format=json-render-diagnostics"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()
        .context("cannot start cargo")?;
    ensure!(build.status.success(), "rac does not build");
    serde_json::Deserializer::from_slice(&build.stdout)
        .into_iter::<serde_json::Value>()
        .map_while(Result::ok)
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo named no binary")
}

/// Writes the inputs, and prints the command that checks each.
fn export(folder: &Path, seed: u64) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for pair in pairs::STANDARD.iter().chain(&pairs::LARGE) {
        let files = pair.write(folder, seed)?;
        println!("rac compare {} {} --from '{}'", files.left.display(), files.right.display(), files.start);
    }
    for kind in models::KINDS.iter().chain(&models::EVERYDAY) {
        for (equal, verdict) in [(true, "same"), (false, "different")] {
            let file = folder.join(format!("{}-{verdict}.ra", kind.name.replace(' ', "-")));
            fs::write(&file, (kind.make)(kind.size, equal, seed).source)?;
            println!("rac check {}", file.display());
        }
    }
    Ok(())
}
