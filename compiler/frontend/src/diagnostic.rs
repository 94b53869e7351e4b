//! Errors and warnings as plain data.

use crate::{Code, Location, Severity};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// One line that makes sense alone.
    pub message: String,
    pub location: Location,
    /// A few words to write under `location`.
    pub caption: Option<String>,
    /// Other places that matter, perhaps in other files.
    pub labels: Vec<Label>,
    /// Facts: a concrete case, or the instance in which this happens.
    pub notes: Vec<String>,
    /// The ways out, one each.
    pub help: Vec<String>,
    /// The ways out that an editor can apply, best first. `help` mentions them too.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// They do not overlap.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub location: Location,
    pub replacement: String,
}

impl Diagnostic {
    pub fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self {
            severity: code.severity(),
            code,
            message: message.into(),
            location,
            caption: None,
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = Some(caption.into());
        self
    }

    pub(crate) fn label(mut self, location: Location, message: impl Into<String>) -> Self {
        self.labels.push(Label { location, message: message.into() });
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub(crate) fn fix(
        mut self,
        title: impl Into<String>,
        location: Location,
        text: impl Into<String>,
    ) -> Self {
        self.fixes
            .push(Fix { title: title.into(), edits: vec![Edit { location, replacement: text.into() }] });
        self
    }

    /// Offers `spelling` in place of the word at `location`.
    pub(crate) fn did_you_mean(self, location: Location, spelling: Option<impl AsRef<str>>) -> Self {
        let Some(spelling) = spelling.as_ref().map(AsRef::as_ref) else { return self };
        self.help(format!("did you mean `{spelling}`?")).fix(
            format!("Change to `{spelling}`"),
            location,
            spelling,
        )
    }
}
