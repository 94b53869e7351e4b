//! Where a path leads when it has symbolic links in it.

use std::path::{Component, Path, PathBuf};

/// As on Linux. A cycle of links ends here.
const MAX_LINKS: usize = 40;

/// Resolves the links in an absolute `path` as the operating system does, but also for a file that is not there.
/// `read_link` is asked about every entry on the way, and gives the target of those that are links.
pub fn follow_links(path: &Path, mut read_link: impl FnMut(&Path) -> Option<PathBuf>) -> PathBuf {
    let (mut reached, mut rest, mut links) = (PathBuf::new(), path.to_owned(), 0);
    loop {
        let mut components = rest.components();
        let Some(first) = components.next() else { return reached };
        let mut after = components.as_path().to_owned();
        match first {
            Component::CurDir => {}
            Component::ParentDir => drop(reached.pop()),
            Component::Prefix(_) | Component::RootDir => reached.push(first),
            Component::Normal(name) => {
                reached.push(name);
                if let Some(target) = read_link(&reached).filter(|_| links < MAX_LINKS) {
                    reached.pop();
                    (after, links) = (target.join(after), links + 1);
                }
            }
        }
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_are_followed_before_the_dots_after_them() {
        let links = [("/a/near", "../b/c"), ("/a/far", "/a/near/d"), ("/loop", "loop")];
        let read_link = |path: &Path| Some(links.iter().find(|link| Path::new(link.0) == path)?.1.into());
        for (path, expected) in [
            ("/a/./x.ra", "/a/x.ra"),
            ("/a/near/../x.ra", "/b/x.ra"),
            ("/a/far/x.ra", "/b/c/d/x.ra"),
            ("/../a/gone/../far", "/b/c/d"),
            ("/loop/x.ra", "/loop/x.ra"),
        ] {
            assert_eq!(follow_links(Path::new(path), read_link), Path::new(expected));
        }
    }
}
