//! A system as one automaton, for the commands that need its transitions listed.

use rac_budget::{Budget, Meter};
use rac_frontend::{Code, Diagnostic, Instance};
use rac_ir::{Process, Unknown};
use rac_systems::Flat;

/// What `list` makes of `instance` within `budget`.
pub fn listed(
    instance: &Instance,
    list: fn(&Process, &mut Meter) -> Result<Flat, Unknown>,
    budget: &Budget,
) -> Result<Instance, Box<Diagnostic>> {
    match list(&Process::initial(instance.automaton.clone()), &mut Meter::new(budget)) {
        Ok(Flat { automaton, sites }) => Ok(Instance {
            automaton,
            origins: instance.origins.flattened(sites),
            location: instance.location,
            available: None,
        }),
        Err(reason) => {
            let mut error = Diagnostic::new(
                Code::Limit,
                instance.location,
                format!("cannot flatten `{}`: {reason}", instance.automaton.name),
            );
            error.help.extend(
                matches!(reason, Unknown::Exhausted(_))
                    .then(|| "use smaller parameters, or raise `--timeout` and `--memory`".into()),
            );
            Err(Box::new(error))
        }
    }
}
