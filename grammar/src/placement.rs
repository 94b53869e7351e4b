//! Reports statements that are well formed but stand in the wrong place.

use crate::SyntaxError;
use crate::ast::{Statement, StatementKind as Kind};

#[derive(Clone, Copy, PartialEq)]
enum Place {
    File,
    AroundChecks,
    Automaton,
    System,
}

pub(crate) fn check(statements: &[Statement], errors: &mut Vec<SyntaxError>) {
    check_in(Place::File, statements, errors);
}

fn check_in(place: Place, statements: &[Statement], errors: &mut Vec<SyntaxError>) {
    // A stray `}` puts a whole run of statements in the wrong place. Outside automata, the first one tells.
    let mut follows_misplaced = false;
    let mut follows_condition = false;
    for statement in statements {
        let may_be_else = std::mem::replace(
            &mut follows_condition,
            matches!(statement.kind, Kind::If { condition: Some(_), .. } | Kind::Error { .. }),
        );
        let complaint = match (&statement.kind, place) {
            (Kind::Error { .. }, _) => continue,
            (Kind::If { is_else: true, .. }, _) if !may_be_else => Some("this `else` follows no `if`"),
            (Kind::For(_) | Kind::If { .. }, _) => None,
            (Kind::Import { .. } | Kind::Automaton(_) | Kind::Const { .. }, Place::File) => None,
            (Kind::Import { .. }, _) => Some("an import must be at the top level of the file"),
            (Kind::Const { .. }, _) => Some("a `const` must be at the top level of the file"),
            (Kind::Automaton(inner), _) if inner.is_system => {
                Some("a system must be at the top level of the file")
            }
            (Kind::Automaton(_), _) => Some("an automaton must be at the top level of the file"),
            (Kind::Part(_) | Kind::Hide(_) | Kind::Rename(_), Place::System) => None,
            (Kind::Part(_) | Kind::Hide(_) | Kind::Rename(_), _) => {
                Some("this statement must be inside a system")
            }
            (Kind::Check(_), Place::Automaton) => Some("a check cannot be inside an automaton"),
            (Kind::Check(_), Place::System) => Some("a check cannot be inside a system"),
            (Kind::Check(_), _) | (_, Place::Automaton) => None,
            (Kind::Transition(_), _) => Some("a transition must be inside an automaton"),
            _ => Some("this declaration must be inside an automaton"),
        };
        if let Some(complaint) = complaint.filter(|_| !follows_misplaced) {
            errors.push(SyntaxError::new(statement.span, complaint));
        }
        follows_misplaced = complaint.is_some() && place == Place::File;
        let inside = match (&statement.kind, place) {
            (Kind::Automaton(inner), _) if inner.is_system => Place::System,
            (Kind::Automaton(_), _) | (_, Place::Automaton) => Place::Automaton,
            (_, Place::System) => Place::System,
            _ => Place::AroundChecks,
        };
        check_in(inside, statement.children(), errors);
    }
}
