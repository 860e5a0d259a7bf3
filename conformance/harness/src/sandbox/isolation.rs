//! The degrees of isolation, and what to say when only a weak one works.

use std::fs;

use serde::{Deserialize, Serialize};

/// How well steps are kept from the rest of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Isolation {
    /// Limits alone.
    Limits,
    /// Limits, as a user who owns nothing. It needs root.
    SeparateUser,
    /// Limits, with no network and only the system's folders in sight; under root, as a separate user too.
    Bubblewrap,
}

crate::text::named_by_serde!(Isolation);

impl Isolation {
    /// What it does and does not protect, for a report.
    pub fn describe(self) -> &'static str {
        match self {
            Isolation::Bubblewrap => "bubblewrap: no network, and no sight of tests, submissions or results",
            Isolation::SeparateUser => {
                "resource limits and a separate user: the network and world-readable files are in reach"
            }
            Isolation::Limits => "resource limits only: the network and all of your files are in reach",
        }
    }
}

/// Why bubblewrap is not in use.
#[derive(Debug)]
pub(super) enum Obstacle {
    NotWanted,
    NotInstalled,
    /// What it said when it was tried.
    Refused(String),
}

/// Kernel settings that forbid user namespaces: each with the value that forbids, and one that allows.
const FORBIDDING_SETTINGS: [(&str, &str, &str); 3] = [
    ("kernel.apparmor_restrict_unprivileged_userns", "1", "0"),
    ("kernel.unprivileged_userns_clone", "0", "1"),
    ("user.max_user_namespaces", "0", "15000"),
];

impl Obstacle {
    /// The reason and the cure, on a line each.
    pub(super) fn explain(&self) -> String {
        let (reason, cure) = match self {
            Obstacle::NotWanted => (
                "a weaker isolation than bubblewrap was asked for".to_owned(),
                "leave out --isolation, and `isolation` under [sandbox]".to_owned(),
            ),
            Obstacle::NotInstalled => {
                ("bubblewrap is not installed".to_owned(), "sudo apt-get install bubblewrap".to_owned())
            }
            Obstacle::Refused(complaint) => {
                (format!("bubblewrap was tried, and {complaint}"), cure_for_refusal())
            }
        };
        format!("Reason: {reason}.\nCure: {cure}.")
    }
}

fn cure_for_refusal() -> String {
    for (setting, forbidding, allowing) in FORBIDDING_SETTINGS {
        let value = fs::read_to_string(format!("/proc/sys/{}", setting.replace('.', "/")));
        if value.is_ok_and(|value| value.trim() == forbidding) {
            return format!(
                "allow user namespaces with `sudo sysctl {setting}={allowing}`, or grade as root"
            );
        }
    }
    "grade as root, or allow user namespaces: on Ubuntu 24.04, AppArmor forbids them until \
     `sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`, and a container needs --privileged"
        .to_owned()
}
