//! The scanner must agree with the grammar on real models.

use std::fs;
use std::path::{Path, PathBuf};

use rac_frontend::{FileId, Loader};
use rac_grammar::{TokenKind, lex};
use rac_ide::{Analysis, SemanticKind, SymbolKind};

struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        fs::read(path)
    }
}

fn small_models(path: PathBuf) -> Vec<PathBuf> {
    let is_small = path.metadata().is_ok_and(|metadata| metadata.len() < 10_000);
    match fs::read_dir(&path) {
        Ok(entries) => entries.flatten().flat_map(|entry| small_models(entry.path())).collect(),
        Err(_) => Vec::from_iter((is_small && path.extension() == Some("ra".as_ref())).then_some(path)),
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_word_of_a_correct_model_is_resolved() {
    let models = small_models(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/conformance"));
    assert!(!models.is_empty(), "../shared/conformance is missing");
    for path in models {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let analysis = Analysis::new(&path, &text, &Disk, &Default::default()).expect("nothing cancels it");
        if analysis.compilation().has_errors() {
            continue;
        }
        let (text, known) = (&analysis.compilation().sources[FileId::ROOT].text, analysis.semantic_tokens());
        for word in
            lex(text).iter().filter(|token| matches!(token.kind, TokenKind::Identifier | TokenKind::Name))
        {
            let is_resolved = match known.iter().find(|token| token.span == word.span).map(|token| token.kind)
            {
                // A word in a check may use a tag that no transition has.
                Some(SemanticKind::Symbol(kind)) if kind != SymbolKind::Tag => {
                    analysis.definition(word.span.start).is_some()
                        && analysis.hover(word.span.start).is_some()
                }
                kind => kind.is_some(),
            };
            assert!(is_resolved, "{}: `{}` at {:?}", path.display(), &text[word.span.range()], word.span);
        }
    }
}
