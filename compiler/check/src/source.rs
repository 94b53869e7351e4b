//! Ties the transitions of a check to the text that they came from.

use rac_frontend::{Check, Sources};
use rac_ir::{Side, TransitionId};

use crate::Source;

/// The [`Locate`](crate::Locate) function for a compiled check. With `name_files`, a transition's file is
/// named even if the check is in it, as suits a comparison of two files.
pub fn locate<'a>(
    sources: &'a Sources,
    check: &'a Check,
    name_files: bool,
) -> impl Fn(Side, TransitionId) -> Option<Source> + 'a {
    move |side, transition| {
        let origins = &check.origins[side as usize];
        let location = origins.get(transition);
        let (place, text) = (sources.line_column(location), sources.text(location));
        let one_line =
            || text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
        Some(Source {
            file: sources[location.file].path.display().to_string(),
            line: place.line,
            column: place.column,
            text: origins.statement(sources, transition).or_else(|| (!text.starts_with('<')).then(one_line)),
            beside_check: !name_files && location.file == check.location.file,
        })
    }
}
