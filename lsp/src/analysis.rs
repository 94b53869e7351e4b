//! One compiled version of a document. It never changes, so workers share it freely.

use std::sync::{Arc, OnceLock};

use rac_frontend::{Compilation, FileId, Location};
use rac_ir::Cancellation;
use tower_lsp::lsp_types::{self as lsp, Range, Url};

use crate::buffers::{Buffer, Buffers};
use crate::checks::Key;
use crate::inputs::{Inputs, Recorder};
use crate::text::Text;
use crate::uri::path_of;

pub(crate) struct Analysis {
    pub ide: rac_ide::Analysis,
    /// By check.
    pub keys: Vec<Key>,
    pub inputs: Arc<Inputs>,
    root: Buffer,
    /// By file. The root's are not used.
    uris: Vec<Option<Url>>,
    texts: Vec<OnceLock<Text>>,
}

impl Analysis {
    /// Gives `None` if it was cancelled.
    pub fn new(root: &Buffer, buffers: &Buffers, cancellation: &Cancellation) -> Option<Arc<Self>> {
        let recorder = Recorder::new(buffers);
        let ide = rac_ide::Analysis::new(&path_of(&root.uri), root.text.as_str(), &recorder, cancellation)?;
        let (compilation, inputs) = (ide.compilation(), Arc::new(recorder.finish()));
        let imported =
            compilation.sources.iter().skip(1).map(|(_, file)| buffers.uri(&file.path, [&root.uri]));
        let uris: Vec<_> = [None].into_iter().chain(imported).collect();
        let (keys, texts) = (Key::of_each(&compilation.checks), vec![OnceLock::new(); uris.len()]);
        Some(Arc::new(Self { ide, keys, inputs, root: root.clone(), uris, texts }))
    }

    pub fn compilation(&self) -> &Compilation {
        self.ide.compilation()
    }

    pub fn text(&self) -> &Text {
        &self.root.text
    }

    pub fn uri(&self, file: FileId) -> Option<&Url> {
        if file == FileId::ROOT { Some(&self.root.uri) } else { self.uris[file.index()].as_ref() }
    }

    pub fn range(&self, Location { file, span }: Location) -> Range {
        let imported = || Text::new(&self.compilation().sources[file].text, self.text().encoding);
        if file == FileId::ROOT { self.text() } else { self.texts[file.index()].get_or_init(imported) }
            .range(span)
    }

    pub fn location(&self, location: Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri(location.file)?.clone(), self.range(location)))
    }
}

/// Cancels some work when the last one who wants its result lets go.
#[derive(Default)]
pub(crate) struct Interest(pub Cancellation);

impl Drop for Interest {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
