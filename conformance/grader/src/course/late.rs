//! The course's rule for late work.

use std::collections::BTreeMap;

use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp, civil};
use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::value::Datetime;

use super::Mistake;
use super::file::Amount;

const SECONDS_IN_A_DAY: u64 = 24 * 60 * 60;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LateTable {
    due: Option<Spanned<Datetime>>,
    percent_per_day: Amount,
    most_percent: Option<Amount>,
    #[serde(default)]
    grace_minutes: u32,
    #[serde(default)]
    extensions: BTreeMap<String, Spanned<Datetime>>,
}

pub(crate) struct LateRule {
    /// With the offset in which a time that has none of its own is read.
    due: Option<(Timestamp, Offset)>,
    percent_per_day: f64,
    most_percent: f64,
    grace: SignedDuration,
    /// Students' own due dates, by id.
    pub(crate) extensions: BTreeMap<String, Timestamp>,
}

/// What a platform tells of when a submission came in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Arrival {
    #[default]
    Unknown,
    OnTime,
    /// Late, but not by how much: all that Canvas's download says.
    Late,
    LateBy(SignedDuration),
    At(Timestamp),
    /// By a clock whose time zone is not given.
    AtLocal(civil::DateTime),
}

/// What lateness costs one student.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Penalty {
    /// Days that were begun.
    pub(crate) days: u64,
    /// The part of the points earned that is taken off.
    pub(crate) percent: f64,
}

impl LateRule {
    pub(super) fn validate(table: Spanned<LateTable>) -> Result<LateRule, Mistake> {
        let late = table.get_ref();
        let most_percent = late.most_percent.map_or(100.0, |most| most.0);
        if late.percent_per_day.0 > 100.0 || most_percent > 100.0 {
            return Err(Mistake::at(&table, "a late penalty is at most 100 percent"));
        }
        if late.due.is_none() && !late.extensions.is_empty() {
            return Err(Mistake::at(&table, "`extensions` need `due`"));
        }
        let mut extensions = BTreeMap::new();
        for (id, due) in &late.extensions {
            extensions.insert(id.clone(), moment(due)?.0);
        }
        Ok(LateRule {
            due: late.due.as_ref().map(moment).transpose()?,
            percent_per_day: late.percent_per_day.0,
            most_percent,
            grace: SignedDuration::from_mins(late.grace_minutes.into()),
            extensions,
        })
    }

    /// The penalty for one student, if there is any. It fails if the time given cannot be compared with the due date.
    pub(crate) fn penalty(&self, id: &str, arrival: Arrival) -> anyhow::Result<Option<Penalty>> {
        let extension = self.extensions.get(id).copied();
        let extra_time = match (extension, self.due) {
            (Some(own), Some((due, _))) => own.duration_since(due),
            _ => SignedDuration::ZERO,
        };
        let delay = match (arrival, self.due) {
            (Arrival::Unknown | Arrival::OnTime, _) => return Ok(None),
            // The benefit of the doubt: within an extension, or else within the first day.
            (Arrival::Late, _) => return Ok(extension.is_none().then(|| self.after(1))),
            (Arrival::LateBy(delay), _) => delay,
            (Arrival::At(time), Some((due, _))) => time.duration_since(due),
            (Arrival::AtLocal(time), Some((due, offset))) => offset.to_timestamp(time)?.duration_since(due),
            (Arrival::At(_) | Arrival::AtLocal(_), None) => {
                anyhow::bail!("the course's [late] rule needs `due`, to compare with the times of submission")
            }
        };
        let delay = delay.saturating_sub(extra_time).saturating_sub(self.grace);
        let seconds = u64::try_from(delay.as_secs()).unwrap_or(0);
        Ok((seconds > 0).then(|| self.after(seconds.div_ceil(SECONDS_IN_A_DAY))))
    }

    fn after(&self, days: u64) -> Penalty {
        Penalty { days, percent: (self.percent_per_day * days as f64).min(self.most_percent) }
    }
}

fn moment(written: &Spanned<Datetime>) -> Result<(Timestamp, Offset), Mistake> {
    let incomplete =
        || Mistake::at(written, "give a date, a time and an offset, as in 2026-12-01T23:59:00-08:00");
    let offset = match written.get_ref().offset.ok_or_else(incomplete)? {
        toml::value::Offset::Z => Offset::UTC,
        toml::value::Offset::Custom { minutes } => {
            Offset::from_seconds(i32::from(minutes) * 60).map_err(|_| incomplete())?
        }
    };
    Ok((written.get_ref().to_string().parse().map_err(|_| incomplete())?, offset))
}
