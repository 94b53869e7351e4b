//! One compiled version of a document. It never changes, so workers share it freely.

use std::sync::{Arc, OnceLock};

use rac_budget::Cancellation;
use rac_frontend::{Compilation, FileId, Loader, Location};
use tower_lsp::lsp_types::{self as lsp, Range, Url};

use crate::buffers::{Buffer, Buffers};
use crate::checks::Key;
use crate::inputs::{Inputs, Recorder};
use crate::text::Text;
use crate::uri::{self, path_of};

pub(crate) struct Analysis {
    pub ide: rac_ide::Analysis,
    /// By check.
    pub keys: Vec<Key>,
    pub inputs: Arc<Inputs>,
    root: Buffer,
    /// By file. Those of closed files are made on demand, so that an edit does not pay for them.
    uris: Vec<OnceLock<Option<Url>>>,
    texts: Vec<OnceLock<Text>>,
}

impl Analysis {
    /// Gives `None` if it was cancelled.
    pub fn new(root: &Buffer, buffers: &Buffers, cancellation: &Cancellation) -> Option<Arc<Self>> {
        let recorder = Recorder::new(buffers);
        let ide = rac_ide::Analysis::new(&path_of(&root.uri), root.text.as_str(), &recorder, cancellation)?;
        let compilation = ide.compilation();
        let imported =
            compilation.sources.iter().skip(1).map(|(_, file)| buffers.0.get(&recorder.identify(&file.path)));
        let known =
            |open: Option<&Buffer>| open.map_or_else(OnceLock::new, |open| Some(open.uri.clone()).into());
        let uris: Vec<_> = [Some(root)].into_iter().chain(imported).map(known).collect();
        let (keys, texts) = (Key::of_each(&compilation.checks), vec![OnceLock::new(); uris.len()]);
        Some(Arc::new(Self {
            ide,
            keys,
            inputs: Arc::new(recorder.finish()),
            root: root.clone(),
            uris,
            texts,
        }))
    }

    pub fn compilation(&self) -> &Compilation {
        self.ide.compilation()
    }

    pub fn text(&self) -> &Text {
        &self.root.text
    }

    pub fn uri(&self, file: FileId) -> Option<&Url> {
        let closed = || uri::of_path(&self.compilation().sources[file].path, [&self.root.uri]);
        self.uris[file.index()].get_or_init(closed).as_ref()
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
