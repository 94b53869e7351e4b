//! The settings that an editor can change.

use std::time::Duration;

use rac_budget::Budget;
use serde::Deserialize;
use serde_json::Value;

/// When checks run by themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Trigger {
    Save,
    Change,
    Manual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub time: Duration,
    /// In bytes.
    pub memory: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub trigger: Trigger,
    pub limits: Limits,
}

impl Settings {
    pub fn new(budget: &Budget) -> Self {
        Self { trigger: Trigger::Save, limits: Limits { time: budget.time, memory: budget.memory } }
    }

    pub fn are_in(json: &Value) -> bool {
        section(json).is_object()
    }

    /// Takes the settings that `json` holds, and gives a complaint for each one that is not valid.
    pub fn update(&mut self, json: &Value) -> Vec<String> {
        let checks = section(json);
        let mut complaints = Vec::new();
        let mut read = |name: &str, expected: &str, take: &mut dyn FnMut(&Value) -> Option<()>| {
            let value = &checks[name];
            if !value.is_null() && take(value).is_none() {
                complaints.push(format!("`rac.checks.{name}` must be {expected}, but is {value}"));
            }
        };
        read("run", "\"save\", \"change\" or \"manual\"", &mut |value| {
            Trigger::deserialize(value).ok().map(|trigger| self.trigger = trigger)
        });
        read("timeout", "a positive number of seconds", &mut |value| {
            let seconds = value.as_f64().filter(|&seconds| seconds > 0.0)?;
            self.limits.time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
            Some(())
        });
        read("memory", "a number of MiB, at least 1", &mut |value| {
            let mebibytes = value.as_f64().filter(|&mebibytes| mebibytes >= 1.0)?;
            self.limits.memory = (mebibytes as usize).saturating_mul(1 << 20);
            Some(())
        });
        complaints
    }
}

fn section(json: &Value) -> &Value {
    &json.get("rac").unwrap_or(json)["checks"]
}
