//! What the features answer, as plain data.

use rac_frontend::{Diagnostic, Fix, Instance, Location, SourceFile, Span};
use rac_ir::StateId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub replacement: String,
}

/// What a word names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Automaton,
    State,
    Register,
    Tag,
    StackTag,
    /// Bound by `?x`.
    Variable,
    Parameter,
    LoopVariable,
    /// Declared by `const`.
    Constant,
    Part,
    /// `'alice`.
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declaration,
    Read,
    /// A register is stored in or assigned.
    Write,
}

#[derive(Clone, Copy, Debug)]
pub struct QuickFix<'a> {
    pub diagnostic: &'a Diagnostic,
    pub fix: &'a Fix,
    /// The best fix of its diagnostic.
    pub preferred: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The text that an item replaces. It lies on one line and contains the cursor.
    pub span: Span,
    /// Best first, and not filtered by what has been typed.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// Also the text to filter by.
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// Markdown.
    pub documentation: Option<String>,
    /// What to insert if there is no snippet, or the editor takes none.
    pub text: String,
    /// In TextMate syntax, with `$1` and `${1:default}`.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Class,
    Symbol(SymbolKind),
    File,
    Folder,
}

/// One thing in a folder, for completing the path of an import.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FolderEntry {
    pub name: String,
    pub is_folder: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// More paragraphs may be appended after a blank line.
    pub markdown: String,
    /// The states that the word stands for: several if it is in a loop or has several instances.
    pub states: Vec<StateOfInstance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StateOfInstance {
    /// An index into `Compilation::automata`.
    pub instance: usize,
    pub state: StateId,
}

/// Where the word at `origin` is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub origin: Span,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference<'a> {
    pub file: &'a SourceFile,
    pub span: Span,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub span: Span,
    pub access: Access,
}

/// The word that a rename would change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renamable {
    pub span: Span,
    /// Without quotes or indices.
    pub placeholder: String,
}

#[derive(Clone, Debug)]
pub struct FileEdits<'a> {
    pub file: &'a SourceFile,
    /// In the order of the text, and not overlapping.
    pub edits: Vec<TextEdit>,
}

/// Why a rename is refused, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RenameError(pub String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineItem {
    /// Never blank.
    pub name: String,
    pub detail: Option<String>,
    pub kind: OutlineKind,
    pub span: Span,
    /// The part of `span` to reveal.
    pub selection: Span,
    pub children: Vec<OutlineItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineKind {
    Import,
    Automaton,
    Register,
    State,
    Transition,
    Check,
    Constant,
    Part,
    /// `hide` or `rename`.
    Wiring,
    /// `for`, `if` or `else`.
    Block,
}

/// Text on several lines. A block's fold includes its braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Block,
    /// One statement that takes several lines.
    Statement,
    Comment,
    Imports,
}

/// It lies on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    pub kind: SemanticKind,
    /// `Read` for all but symbols.
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    Keyword,
    Class,
    Symbol(SymbolKind),
    Number,
    String,
    Comment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: u32,
    /// `: RA(S#0)`, to be shown with a space before it.
    pub label: String,
    /// Markdown.
    pub tooltip: String,
    /// Writes the hint into the text. A system cannot be given a class.
    pub edit: Option<TextEdit>,
}

/// The automaton that the cursor is in, or that it names.
#[derive(Clone, Debug)]
pub struct AutomatonAt<'a> {
    pub name: &'a str,
    /// The name in the declaration.
    pub location: Location,
    /// Empty if it has errors, or has parameters and no check uses it. In a check, only those of that side.
    pub instances: Vec<&'a Instance>,
}
