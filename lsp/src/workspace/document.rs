//! An open document, and the snapshots of it that workers get.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rac_budget::Cancellation;
use rac_check::fault::catch_panic;
use rac_frontend::disk::identity;
use tower_lsp::lsp_types::{Diagnostic, Range};

use crate::analysis::{Analysis, Interest};
use crate::buffers::{Buffer, Buffers};
use crate::checks::{Board, ChecksParams, Status};
use crate::inputs::Inputs;
use crate::uri::path_of;

/// A document and all other buffers at one moment. Whoever needs it first compiles it.
pub(crate) struct Revision {
    pub buffer: Buffer,
    pub version: i32,
    buffers: Arc<Buffers>,
    cancellation: Cancellation,
    analysis: OnceLock<Result<Arc<Analysis>, String>>,
}

impl Revision {
    pub fn new(buffer: Buffer, version: i32, buffers: Arc<Buffers>, interest: &Interest) -> Self {
        Self { buffer, version, buffers, cancellation: interest.0.clone(), analysis: OnceLock::new() }
    }

    /// Blocks. The error is the message of a panic in the compiler, or says that nobody wants the result.
    pub fn analysis(&self) -> Result<Arc<Analysis>, String> {
        let compile = || Analysis::new(&self.buffer, &self.buffers, &self.cancellation);
        self.analysis.get_or_init(|| catch_panic(compile)?.ok_or_else(|| "cancelled".into())).clone()
    }
}

/// A compiled revision with the state of its checks.
pub(crate) struct View {
    pub revision: Arc<Revision>,
    pub statuses: Vec<Status>,
    /// The checks of any document whose steps are shown, since their transitions may be in this one.
    pub stepped: Vec<Status>,
    /// The document was edited between the request and this view.
    pub overtaken: bool,
}

pub(super) struct Document {
    pub identity: PathBuf,
    pub buffer: Buffer,
    pub version: i32,
    /// Made when it is first needed after a change.
    pub revision: Option<Arc<Revision>>,
    /// Earlier revisions. Freeing a large tree takes milliseconds, so a worker does it after the next compilation.
    pub discarded: Vec<Arc<Revision>>,
    /// Shared with the requests that still need `revision`.
    pub interest: Arc<Interest>,
    /// The errors and warnings of `revision`, once it is compiled.
    pub errors: Option<Arc<[Diagnostic]>>,
    /// What the last compilation read or missed.
    pub inputs: Arc<Inputs>,
    /// Some revision is being compiled. The next one waits, so a burst of edits costs two compilations.
    pub compiling: bool,
    /// The checks are to run once it is compiled.
    pub due: bool,
    pub board: Board,
    /// Work to do once it is compiled.
    pub waiting: Vec<super::Event>,
    pub shown: Shown,
    /// How often the client has been told of its checks.
    pub reports: u64,
}

/// What the client has been told of the present revision.
#[derive(Default)]
pub(super) struct Shown {
    pub diagnostics: Option<Vec<Diagnostic>>,
    pub checks: Option<ChecksParams>,
    pub outdated: bool,
    pub rendering: bool,
}

impl Document {
    pub fn new(buffer: Buffer, version: i32) -> Self {
        Self {
            identity: identity(&path_of(&buffer.uri)),
            buffer,
            version,
            revision: None,
            discarded: Vec::new(),
            interest: Arc::default(),
            errors: None,
            inputs: Arc::default(),
            compiling: false,
            due: false,
            board: Board::default(),
            waiting: Vec::new(),
            shown: Shown::default(),
            reports: 0,
        }
    }

    /// Applies an edit to `range`, or to everything.
    pub fn replace(&mut self, range: Option<Range>, new: &str) {
        self.buffer.out_of_step &= range.is_some();
        self.board.follow(&Arc::make_mut(&mut self.buffer.text).replace(range, new));
    }

    pub fn uses(&self, identity: &Path) -> bool {
        self.identity == identity || self.inputs.include(identity)
    }

    pub fn is_at(&self, revision: &Arc<Revision>) -> bool {
        self.revision.as_ref().is_some_and(|own| Arc::ptr_eq(own, revision))
    }

    pub fn invalidate(&mut self) {
        self.discarded.extend(self.revision.take());
        (self.errors, self.shown) = (None, Shown::default());
        self.interest = Arc::default();
        self.board.doubt();
    }
}
