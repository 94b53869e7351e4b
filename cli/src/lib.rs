//! Compiles `.ra` files of register automata and runs their checks, as `rac check` does.
//!
//! ```
//! use std::time::Duration;
//!
//! use rac::{Budget, Outcome};
//!
//! #[global_allocator]
//! static ALLOCATOR: rac::Allocator = rac::Allocator::new();
//!
//! let model = "
//!     automaton Unique { registers last; initial q; q -> q on ticket(fresh last); }
//!     automaton NotLast { registers last; initial q; q -> q on ticket(new last); }
//!     check Unique <~ NotLast;
//!     check Unique ~ NotLast;
//! ";
//! let compilation = rac::compile_text("tickets.ra", model);
//! for diagnostic in compilation.diagnostics() {
//!     eprintln!("{diagnostic}");
//! }
//! assert!(!compilation.has_errors());
//!
//! let budget = Budget::default().with_time(Duration::from_secs(60));
//! let reports: Vec<_> = compilation.checks().iter().map(|check| check.run(&budget)).collect();
//! assert_eq!(reports[0].outcome(), Outcome::Pass);
//! assert_eq!(reports[1].outcome(), Outcome::Fail);
//! assert!(reports[1].explanation().contains("Unique cannot follow"));
//! ```
//!
//! # Features
//!
//! The default feature, `cli`, builds the `rac` binary with its language server. The library is the same without
//! it, and then needs neither tokio, tower-lsp, clap nor notify:
//!
//! ```toml
//! [dependencies]
//! rac = { version = "0.1", default-features = false }
//! ```
//!
//! # Memory
//!
//! The memory limit of a [`Budget`] works only in a program whose global allocator is [`Allocator`], as above.
//! With any other, a check is limited by its time alone.
//!
//! # Stability
//!
//! This is the one supported Rust API of rac, and later releases keep it working. The `rac-*` crates behind it are
//! internal, and none of their types shows here. Messages and explanations are for people, and their wording may
//! change. The library knows nothing of arguments or terminals, and prints no results.

#![deny(missing_docs)]

mod disk;
mod library;

pub use library::budget::{Allocator, Budget};
pub use library::check::{Check, Outcome, Report};
pub use library::compilation::{Compilation, compile_file, compile_text};
pub use library::diagnostic::{Diagnostic, Place, Severity};
