//! The documentation shows what the binary does, and its links lead somewhere.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use support::{Folder, root};

fn events(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES)
}

/// The language and the text of each fenced block of a page.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let (mut blocks, mut open) = (Vec::new(), None);
    for event in events(&text) {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))), _) => {
                open = Some((language.to_string(), String::new()));
            }
            (Event::Text(text), Some((_, block))) => block.push_str(&text),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

fn trimmed(text: &str) -> String {
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// An `ra` block is a whole file, named by its first comment. A `console` block is one command and its output.
#[test]
fn the_tutorial_shows_the_real_output() {
    let folder = Folder::with(&[]);
    let mut statuses = Vec::new();
    for (language, text) in blocks("docs/tutorial.md") {
        let (first, rest) = text.split_once('\n').unwrap();
        match language.as_str() {
            "ra" => fs::write(folder.path(first.strip_prefix("// ").unwrap()), &text).unwrap(),
            "console" => {
                let run = folder.rac(&first.strip_prefix("$ rac ").unwrap().split(' ').collect::<Vec<_>>());
                assert_eq!(trimmed(&(run.untimed() + &run.stderr)), rest, "{first}");
                statuses.push(run.status);
            }
            other => panic!("the tutorial has a `{other}` block, which nothing runs"),
        }
    }
    assert_eq!(statuses, [0, 2, 1, 0, 0, 0, 0, 1, 0]);
}

#[test]
fn the_checks_of_the_language_reference_pass() {
    let mut examples = ["docs/language.md", "docs/systems.md", "docs/processes.md"].map(blocks).concat();
    examples.retain(|(language, _)| language == "ra");
    assert!(!examples.is_empty());
    for (_, example) in examples {
        let run = support::check(&example, &["--deny", "warnings"]);
        assert!(run.status == 0 && run.stdout.contains(" passed"), "{example}\n{run:?}");
    }
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(text: &str) -> Vec<String> {
    let (mut anchors, mut heading) = (Vec::new(), None);
    for event in events(text) {
        match (event, &mut heading) {
            (Event::Start(Tag::Heading { .. }), _) => heading = Some(String::new()),
            (Event::Text(text) | Event::Code(text), Some(heading)) => {
                let kept = text.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
                heading.push_str(&kept.collect::<String>().to_lowercase().replace(' ', "-"));
            }
            (Event::End(TagEnd::Heading(_)), _) => anchors.extend(heading.take()),
            _ => {}
        }
    }
    anchors
}

fn links(page: &Path) -> Vec<String> {
    let mut links = Vec::new();
    for event in events(&fs::read_to_string(page).unwrap()) {
        match event {
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                links.push(dest_url.to_string())
            }
            Event::Html(html) => {
                let values = ["src=\"", "srcset=\""].into_iter().flat_map(|start| html.split(start).skip(1));
                links.extend(values.filter_map(|value| value.split('"').next()).map(String::from));
            }
            _ => {}
        }
    }
    links.retain(|link| !link.contains("://"));
    links
}

fn pages(folder: &str) -> Vec<PathBuf> {
    let files = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in ["", "docs", "editors", "editors/vscode"].into_iter().flat_map(pages) {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|each| each == anchor);
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_to_every_page() {
    let linked: Vec<_> = links(&root().join("README.md")).iter().map(|link| root().join(link)).collect();
    for page in pages("docs") {
        assert!(linked.contains(&page), "{}", page.display());
    }
}
