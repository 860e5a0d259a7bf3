//! What goes into a class's results beside the verdicts: names, lateness and adjustments.

use std::collections::BTreeMap;
use std::fs;

use anyhow::Result;
use polyc_harness::text::{excerpt, without_bom, without_crlf};

use crate::class::{Adjustments, Class, Team};
use crate::course::{Arrival, Course, Group, Penalty, Visibility, Work};
use crate::digest::Digest;
use crate::exam::{Exam, Task, Test};
use crate::options::Options;
use crate::results::{self, GroupInfo, Listing, Marks, Results};
use crate::shard::Shard;
use crate::wording::list_with_verb;

/// Bytes of a test's source and input that feedback shows. The kit has the whole.
const SOURCE_BYTES: usize = 6000;
const INPUT_BYTES: usize = 1000;

pub(crate) struct Register<'a> {
    class: &'a Class,
    penalties: BTreeMap<&'a str, Penalty>,
    adjustments: Option<Adjustments>,
    warnings: Vec<String>,
}

impl<'a> Register<'a> {
    pub(crate) fn new(
        course: &Course,
        class: &'a Class,
        adjustments: Option<Adjustments>,
        options: &Options,
    ) -> Result<Self> {
        let mut warnings = class.warnings.clone();
        warnings.extend(adjustments.as_ref().and_then(|adjustments| adjustments.warning.clone()));
        let mut register = Register { class, penalties: BTreeMap::new(), adjustments, warnings };
        // One submission by itself says nothing of when it came, or of who else is in the class.
        if !options.single {
            register.note_lateness(course)?;
            register.note_unknown_ids(course);
        }
        Ok(register)
    }

    pub(crate) fn is_a_class(&self) -> bool {
        self.class.teams.len() > 1
    }

    fn note_lateness(&mut self, course: &Course) -> Result<()> {
        let teams = self.class.teams.iter().filter(|team| team.submission.is_some());
        let students: Vec<_> = teams.flat_map(|team| &team.members).collect();
        let ids_where = |test: fn(Arrival) -> bool| -> Vec<&str> {
            students.iter().filter(|student| test(student.arrival)).map(|student| &*student.id).collect()
        };
        let mut warn = |ids: Vec<&str>, text: &str| {
            if !ids.is_empty() {
                self.warnings.push(format!("{} {text}", list_with_verb(&ids, "is", "are")));
            }
        };
        let Some(rule) = &course.late else {
            let late = ids_where(|arrival| matches!(arrival, Arrival::Late | Arrival::LateBy(_)));
            warn(late, "late, at no cost: the course has no [late] rule");
            return Ok(());
        };
        let advice = "A column `submitted` in the roster can give the times";
        let late = ids_where(|arrival| arrival == Arrival::Late);
        warn(late, &format!("late, and the download does not say by how much: one day is assumed. {advice}"));
        let unknown = ids_where(|arrival| arrival == Arrival::Unknown);
        warn(unknown, &format!("taken to be on time, since nothing tells when the work came in. {advice}"));
        for student in students {
            if let Some(penalty) = rule.penalty(&student.id, student.arrival)? {
                self.penalties.insert(&student.id, penalty);
            }
        }
        Ok(())
    }

    fn note_unknown_ids(&mut self, course: &Course) {
        let ids = self.class.ids();
        let is_unknown = |id: &&String| !ids.contains(&id.as_str());
        for id in course.overrides.keys().filter(is_unknown) {
            self.warnings.push(format!("[override.{id}] matches no submission"));
        }
        for id in course.late.iter().flat_map(|rule| rule.extensions.keys()).filter(is_unknown) {
            self.warnings.push(format!("the extension for `{id}` matches no student"));
        }
    }

    /// The results of this class on this exam, with nobody's marks in them yet.
    pub(crate) fn blank_results(&self, exam: &Exam, shard: Option<Shard>) -> Results {
        let course = exam.course;
        let info = |group: &Group| GroupInfo {
            name: group.name.clone(),
            points: group.points,
            visibility: group.visibility,
        };
        let groups: Vec<GroupInfo> = course.groups.iter().map(info).collect();
        let scoring = |test: &Test| {
            (test.digest, test.points, test.group.speed, test.pace().map(|pace| pace.instructions))
        };
        let tests: Vec<_> = exam.tests.iter().chain(&exam.controls).map(scoring).collect();

        let mut course_digest = Digest::of(&(exam.digest, &course.overrides, &groups, &tests));
        if !self.penalties.is_empty() || self.adjustments.is_some() {
            let adjustments = self.adjustments.as_ref().map(|adjustments| &adjustments.by_id);
            course_digest = Digest::of(&(course_digest, &self.penalties, adjustments));
        }
        Results {
            version: results::VERSION,
            course: course.name.clone(),
            isolation: exam.sandbox.isolation(),
            weakness: exam.sandbox.weakness(),
            shard,
            course_digest,
            roster_digest: Digest::of(&self.class.ids()),
            tests_digest: Some(Digest::of(&tests)),
            groups,
            listings: exam.tests.iter().filter_map(listing).collect(),
            worksheet: self.class.worksheet.clone(),
            warnings: [self.warnings.clone(), exam.warnings()].concat(),
            submissions: Vec::new(),
        }
    }

    /// A copy of the team's marks for each member.
    pub(crate) fn for_each_member(&self, team: &Team, marks: Marks) -> Vec<Marks> {
        let copies = std::iter::repeat_n(marks, team.members.len());
        let mut all = Vec::new();
        for (member, mut marks) in team.members.iter().zip(copies) {
            marks.id = member.id.clone();
            marks.name = member.name.clone();
            marks.partners =
                team.members.iter().map(|other| other.id.clone()).filter(|id| *id != member.id).collect();
            marks.late = self.penalties.get(&*member.id).copied();
            marks.add_up();
            all.push(marks);
        }
        all
    }

    /// Puts this run's adjustments, if it was given any, in place of all earlier ones.
    pub(crate) fn adjust(&self, results: &mut Results) {
        let Some(adjustments) = &self.adjustments else { return };
        for marks in &mut results.submissions {
            marks.adjustments = adjustments.by_id.get(&marks.id).cloned().unwrap_or_default();
            marks.add_up();
        }
    }
}

fn listing(test: &Test) -> Option<Listing> {
    let Task::Case { case, expected, .. } = &test.task else { return None };
    if test.group.visibility == Visibility::Hidden {
        return None;
    }
    let shown = |text: &[u8], bytes| excerpt(&without_crlf(&without_bom(text)), bytes);
    // Where the student writes the program, a case is only an input.
    let source = match test.group.work {
        Work::Compiler(_) => fs::read(&case.source).ok()?,
        Work::Program(_) | Work::HandedIn(_) => Vec::new(),
    };
    Some(Listing {
        group: test.group.name.clone(),
        name: test.name.clone(),
        source: shown(&source, SOURCE_BYTES),
        input: shown(&expected.input, INPUT_BYTES),
    })
}
