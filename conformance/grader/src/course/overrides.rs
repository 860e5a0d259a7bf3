//! Commands that replace the course's for one submission: the student's own, or the instructor's.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use polyc_harness::{Placeholder, Recipe, Template};
use serde::{Deserialize, Serialize};

use super::{Build, Course, Group, group, mistake};

/// The file in which a submission overrides the course's commands.
pub(crate) const OVERRIDES_FILE: &str = "polyc.toml";

/// Each table is by group.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Overrides {
    pub(crate) build: Option<Template>,
    #[serde(default)]
    compile: BTreeMap<String, Template>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    link: BTreeMap<String, Template>,
    /// Only where the student's own program is what runs: an interpreter.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    run: BTreeMap<String, Template>,
}

impl Overrides {
    /// Reads a submission's own overrides, which may replace only what the course allows.
    pub(crate) fn of_student(course: &Course, name: &Path, bytes: &[u8]) -> Result<Overrides> {
        let mut overrides: Overrides = mistake::read(name, bytes, Ok)?;
        let name = name.display();
        ensure!(
            overrides.build.is_none() || course.build.overridable,
            "{name}: this course's build command cannot be replaced"
        );
        let names_polyc = overrides.commands().any(|command| command.mentions(Placeholder::Polyc));
        ensure!(
            !(names_polyc && course.hide_polyc),
            "{name}: this course does not let submissions use {{polyc}}"
        );
        // A student's copy of the course may lack the hidden groups, so unknown names are no error.
        for table in overrides.tables_mut() {
            table.retain(|group, _| {
                course.groups.iter().any(|known| known.name == *group && known.overridable)
            });
        }
        overrides.check(&course.groups).map_err(|message| anyhow!("{name}: {message}"))?;

        // Under `env`, a program that does not exist is the command's failure, and not the machine's.
        let under_env = |command: &mut Template| -> Result<()> {
            *command = [&["env".to_owned(), "--".to_owned()], command.words()].concat().try_into()?;
            Ok(())
        };
        overrides.build.iter_mut().try_for_each(under_env)?;
        overrides.tables_mut().into_iter().flat_map(BTreeMap::values_mut).try_for_each(under_env)?;
        Ok(overrides)
    }

    /// Puts `others` in place of these, wherever it has a command.
    pub(crate) fn yield_to(&mut self, others: Overrides) {
        self.build = others.build.or(self.build.take());
        self.compile.extend(others.compile);
        self.link.extend(others.link);
        self.run.extend(others.run);
    }

    /// The group's recipe, as this submission is to be taken through it.
    pub(crate) fn recipe_for(&self, group: &Group) -> Recipe {
        let mut recipe = group.recipe.clone();
        let steps = [
            (&self.compile, &mut recipe.compile),
            (&self.link, &mut recipe.link),
            (&self.run, &mut recipe.run),
        ];
        for (table, step) in steps {
            if let Some(command) = table.get(&group.name) {
                *step = Some(command.clone());
            }
        }
        recipe
    }

    pub(super) fn commands(&self) -> impl Iterator<Item = &Template> {
        self.tables().into_iter().flat_map(BTreeMap::values).chain(&self.build)
    }

    pub(super) fn group_names(&self) -> impl Iterator<Item = &String> {
        self.tables().into_iter().flat_map(BTreeMap::keys)
    }

    pub(super) fn check(&self, groups: &[Group]) -> Result<(), String> {
        self.build.iter().try_for_each(Build::check_placeholders)?;
        for Group { name, recipe, .. } in groups {
            if self.link.contains_key(name) && recipe.link.is_none() {
                return Err(format!("`{name}` has no link step to replace"));
            }
            if self.run.contains_key(name) && recipe.compile.is_some() {
                return Err(format!("`{name}` runs the compiled program itself: replace `compile` instead"));
            }
            for command in self.tables().into_iter().filter_map(|table| table.get(name)) {
                group::check_placeholders(command, recipe.product.is_some())?;
            }
        }
        Ok(())
    }

    fn tables(&self) -> [&BTreeMap<String, Template>; 3] {
        [&self.compile, &self.link, &self.run]
    }

    fn tables_mut(&mut self) -> [&mut BTreeMap<String, Template>; 3] {
        [&mut self.compile, &mut self.link, &mut self.run]
    }
}
